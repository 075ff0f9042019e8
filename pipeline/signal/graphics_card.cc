#include "pipeline/signal/graphics_card.h"

#include <utility>

#include "pipeline/base/error.h"
#include "pipeline/base/numbers.h"

namespace flyback {

GraphicsCard::GraphicsCard(Mode mode) : mode_(mode), sync_mode_(std::move(mode)) { reset_clock(); }

int GraphicsCard::lines_in_field() const {
  return mode_.visible_lines() + mode_.v.blank() +
         (mode_.interlaced() && line_.field % 2 == 0 ? 1 : 0);
}

void GraphicsCard::show(const Picture& picture) {
  if (picture.size != mode_.size() && picture.size != Size{mode_.h.active, mode_.v.active} &&
      picture.size != Size{mode_.h.active, mode_.visible_lines()}) {
    throw Error("a picture of {}x{} does not fit mode {}", picture.size.width, picture.size.height,
                mode_.name);
  }
  if (picture.serial != picture_.serial || picture.size != picture_.size) ++pictures_shown_;
  picture_ = picture;
}

void GraphicsCard::switch_size(const Mode& mode) {
  follows_progressive_field_ |= !mode_.interlaced();
  line_.first_of_mode |= update_if_changed(mode_, mode);
  describe_line();
}

void GraphicsCard::next_line() {
  line_.first_of_mode = line_.after_gap_in_sync = false;
  if (++line_.number == lines_in_field()) {
    field_start_s_ += line_.number * mode_.line_ns() * 1e-9;
    line_.number = 0;
    ++line_.field;
    follows_progressive_field_ = false;
    if (next_mode_) {
      line_.first_of_mode = line_.after_gap_in_sync = update_if_changed(mode_, *next_mode_);
      if (line_.first_of_mode) sync_mode_ = mode_;
      next_mode_.reset();
    }
  }
  describe_line();
}

void GraphicsCard::skip(std::int64_t fields) {
  line_.field += fields;
  field_start_s_ += static_cast<double>(fields) * mode_.field_ns() * 1e-9;
  describe_line();
}

void GraphicsCard::reset_clock(Parity first_field) {
  follows_progressive_field_ = false;
  line_.field = first_field == Parity::kBottom && mode_.interlaced() ? 1 : 0;
  field_start_s_ = -mode_.v.first_active() * mode_.line_ns() * 1e-9;
  describe_line();
}

void GraphicsCard::describe_line() {
  // An odd field's V-sync comes in the middle of a line that only an interlaced field before it
  // has.
  const int odd = mode_.interlaced() && line_.field % 2 != 0 && !follows_progressive_field_ ? 1 : 0;
  line_.picture_row = picture_row_of(line_.number);
  line_.vertical_sync = line_.number < mode_.v.sync;
  line_.time_s = field_start_s_ + line_.number * mode_.line_ns() * 1e-9;
  line_.since_vsync_ns = (line_.number + odd / 2.0) * mode_.line_ns();
}

}  // namespace flyback
