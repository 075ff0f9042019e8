#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "pipeline/signal/line_timing.h"
#include "pipeline/signal/mode.h"

namespace flyback {
namespace television {
struct Field;
}  // namespace television

// Where the card gets its frame buffer.
class PictureSource {
 public:
  virtual ~PictureSource() = default;
  // Of the mode's size, or with its rows and columns repeated already. Its codes must stay as they
  // are until the next call.
  virtual Picture picture(const Mode& mode) = 0;
  // Null unless the source is a composite signal already. The count changes whenever it does.
  [[nodiscard]] virtual const television::Field* recorded_field() const { return nullptr; }
  [[nodiscard]] virtual std::uint64_t recorded_fields_shown() const { return 0; }
  // The link is about to change. Gives the mode that suits it, and may amend the monitor for that.
  virtual Mode mode_for_link(Settings& /*settings*/, const Mode& present) { return present; }
};

// The picture's own row for a line that has one.
inline int row_in(const Picture& picture, const Mode& mode, const LineTiming& line) {
  return line.picture_row * picture.size.height / mode.v.active;
}

// Counts out a mode's lines and fields.
class GraphicsCard {
 public:
  explicit GraphicsCard(Mode mode);

  [[nodiscard]] const Mode& mode() const { return mode_; }
  [[nodiscard]] const Picture& picture() const { return picture_; }
  // The line that is about to be sent.
  [[nodiscard]] const LineTiming& line() const { return line_; }
  [[nodiscard]] int lines_in_field() const;

  void show(const Picture& picture);
  // Takes effect when this field ends.
  void change_mode(const Mode& mode) { next_mode_ = mode; }
  [[nodiscard]] const Mode& coming_mode() const { return next_mode_ ? *next_mode_ : mode_; }
  // A console changes size between two fields with its sync running on. `mode` must have the sync
  // of the last one for which that was stopped, which is all that a monitor knows of.
  [[nodiscard]] bool can_switch_size() const { return line_.number == 0 && !next_mode_; }
  void switch_size(const Mode& mode);
  [[nodiscard]] const Mode& sync_mode() const { return sync_mode_; }
  void next_line();
  // Jumps ahead by whole fields.
  void skip(std::int64_t fields);
  // Restarts the count: the present field becomes the first, with its first visible line at 0 s.
  void reset_clock(Parity first_field = Parity::kTop);

  // Of a line of this field, by its number; -1 outside the picture.
  [[nodiscard]] int picture_row_of(int number) const {
    const int visible = number - mode_.v.first_active();
    if (visible < 0 || visible >= mode_.visible_lines()) return -1;
    return mode_.interlaced() ? 2 * visible + (line_.field % 2 != 0 ? 1 : 0) : visible;
  }
  // Changes whenever the picture does.
  [[nodiscard]] std::uint64_t pictures_shown() const { return pictures_shown_; }

 private:
  void describe_line();

  Mode mode_;
  Mode sync_mode_;
  bool follows_progressive_field_ = false;
  std::optional<Mode> next_mode_;
  Picture picture_;
  LineTiming line_;
  double field_start_s_ = 0;
  std::uint64_t pictures_shown_ = 0;
};

}  // namespace flyback
