#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "pipeline/signal/mode.h"

namespace flyback {

// Where the card gets its frame buffer.
class PictureSource {
 public:
  virtual ~PictureSource() = default;
  // Of the mode's size, or with its rows and columns repeated already. Its codes must stay as they
  // are until the next call.
  virtual Picture picture(const Mode& mode) = 0;
};

// Of an interlaced field: whether it has the picture's top row.
enum class Parity { kTop, kBottom };

// A stretch of a line, from the leading edge of H-sync. It may run over either end.
struct Interval {
  double begin_ns = 0;
  double end_ns = 0;
  [[nodiscard]] bool empty() const { return end_ns <= begin_ns; }
  [[nodiscard]] bool holds(double t_ns) const { return t_ns >= begin_ns && t_ns < end_ns; }
};

// One line of the card's output.
struct CardLine {
  std::int64_t field = 0;
  int number = 0;        // In the field.
  int picture_row = -1;  // Counting repeated rows. -1 outside the picture.
  bool vertical_sync = false;
  double time_s = 0;
  double since_vsync_ns = 0;  // An odd interlaced field's lines come half a line late.
  bool first_of_mode = false;
  bool after_gap_in_sync = false;  // A card stops its sync to change mode.
};

// The picture's own row for a line that has one.
inline int row_in(const Picture& picture, const Mode& mode, const CardLine& line) {
  return line.picture_row * picture.size.height / mode.v.active;
}

// Counts out a mode's lines and fields.
class GraphicsCard {
 public:
  static constexpr double kSyncOnGreenV = -0.3;

  explicit GraphicsCard(Mode mode);

  [[nodiscard]] const Mode& mode() const { return mode_; }
  [[nodiscard]] const Picture& picture() const { return picture_; }
  // The line that is about to be sent.
  [[nodiscard]] const CardLine& line() const { return line_; }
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
  CardLine line_;
  double field_start_s_ = 0;
  std::uint64_t pictures_shown_ = 0;
};

}  // namespace flyback
