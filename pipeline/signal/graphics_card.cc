#include "pipeline/signal/graphics_card.h"

#include <algorithm>
#include <utility>

#include "pipeline/base/error.h"
#include "pipeline/base/numbers.h"

namespace flyback {
namespace {

double overlap(Interval one, Interval other) {
  return std::max(0.0, std::min(one.end_ns, other.end_ns) - std::max(one.begin_ns, other.begin_ns));
}

}  // namespace

GraphicsCard::GraphicsCard(Mode mode) : mode_(mode), sync_mode_(std::move(mode)) { reset_clock(); }

int GraphicsCard::lines_in_field() const {
  return mode_.visible_lines() + mode_.v.blank() +
         (mode_.interlaced() && line_.field % 2 == 0 ? 1 : 0);
}

void GraphicsCard::show(const Picture& picture) {
  if (picture.size != mode_.size() && picture.size != Size{mode_.h.active, mode_.v.active}) {
    throw Error("a picture of {}x{} does not fit mode {}", picture.size.width, picture.size.height,
                mode_.name);
  }
  if (picture.serial != picture_.serial || picture.size != picture_.size) {
    extents_.assign(static_cast<std::size_t>(picture.size.height), {});
  }
  picture_ = picture;
}

void GraphicsCard::switch_size(const Mode& mode) {
  line_.first_of_mode |= update_if_changed(mode_, mode);
  describe_line();
}

void GraphicsCard::next_line() {
  line_.first_of_mode = line_.after_gap_in_sync = false;
  if (++line_.number == lines_in_field()) {
    field_start_s_ += line_.number * mode_.line_ns() * 1e-9;
    line_.number = 0;
    ++line_.field;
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
  line_.field = first_field == Parity::kBottom && mode_.interlaced() ? 1 : 0;
  field_start_s_ = -mode_.v.first_active() * mode_.line_ns() * 1e-9;
  describe_line();
}

void GraphicsCard::describe_line() {
  const int odd = mode_.interlaced() && line_.field % 2 != 0 ? 1 : 0;
  const int visible = line_.number - mode_.v.first_active();
  line_.picture_row = -1;
  if (visible >= 0 && visible < mode_.visible_lines()) {
    line_.picture_row = mode_.interlaced() ? 2 * visible + odd : visible;
  }
  line_.vertical_sync = line_.number < mode_.v.sync;
  line_.time_s = field_start_s_ + line_.number * mode_.line_ns() * 1e-9;
  line_.since_vsync_ns = (line_.number + odd / 2.0) * mode_.line_ns();
}

Triple GraphicsCard::mean_v(const SignalSettings& signal, Interval pulse) const {
  const double pixel_ns = mode_.pixel_ns();
  const double length_ns = pulse.end_ns - pulse.begin_ns;
  Triple mean = {signal.offset_v, signal.offset_v, signal.offset_v};
  if (signal.sync == SyncKind::kGreen) {
    const double in_sync = overlap(pulse, {0, mode_.h.sync * pixel_ns}) / length_ns;
    mean[1] += kSyncOnGreenV * (line_.vertical_sync ? 1 - in_sync : in_sync);
  }
  if (line_.picture_row < 0) return mean;
  const int first = mode_.h.first_active();
  const int end = std::min(ceil_to_int(pulse.end_ns / pixel_ns) - first, mode_.h.active);
  for (int x = std::max(floor_to_int(pulse.begin_ns / pixel_ns) - first, 0); x < end; ++x) {
    const double share =
        overlap(pulse, {(first + x) * pixel_ns, (first + x + 1) * pixel_ns}) / length_ns;
    const int column = x * picture_.size.width / mode_.h.active;
    for (int c = 0; c < 3; ++c) {
      mean[c] += share * signal.amplitude_v *
                 picture_.row(c, row_in(picture_, mode_, line_))[column] / 255;
    }
  }
  return mean;
}

Interval GraphicsCard::video_above(const SignalSettings& signal, double threshold_v) {
  if (line_.picture_row < 0 || signal.amplitude_v <= threshold_v) return {};
  const int code = static_cast<int>(255 * threshold_v / signal.amplitude_v);
  if (update_if_changed(extent_code_, code)) std::fill(extents_.begin(), extents_.end(), Extent{});

  const int row = row_in(picture_, mode_, line_);
  Extent& extent = extents_[row];
  if (extent.begin < 0) {
    const Rgb<const std::uint8_t*> rows = {picture_.row(0, row), picture_.row(1, row),
                                           picture_.row(2, row)};
    const auto dark = [&](int from, int count) {
      std::uint8_t brightest = 0;
      for (int x = from; x < from + count; ++x) {
        brightest = std::max(std::max(brightest, rows[0][x]), std::max(rows[1][x], rows[2][x]));
      }
      return brightest <= code;
    };
    // In blocks first, which the compiler vectorises: a dark film has many dark rows.
    constexpr int kBlock = 32;
    extent = {0, picture_.size.width};
    while (extent.end - extent.begin >= kBlock && dark(extent.begin, kBlock))
      extent.begin += kBlock;
    while (extent.end > extent.begin && dark(extent.begin, 1)) ++extent.begin;
    while (extent.end - extent.begin >= kBlock && dark(extent.end - kBlock, kBlock))
      extent.end -= kBlock;
    while (extent.end > extent.begin && dark(extent.end - 1, 1)) --extent.end;
  }
  const int repeats = mode_.h.active / picture_.size.width;
  const auto ns_at = [&](int column) {
    return (mode_.h.first_active() + column * repeats) * mode_.pixel_ns();
  };
  return {ns_at(extent.begin), ns_at(extent.end)};
}

}  // namespace flyback
