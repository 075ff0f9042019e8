// Where a line lies in its signal.
#pragma once

#include <cstdint>

namespace flyback {

// Of an interlaced field: whether it has the picture's top row.
enum class Parity { kTop, kBottom };

// A stretch of a line, from the leading edge of H-sync. It may run over either end.
struct Interval {
  double begin_ns = 0;
  double end_ns = 0;
  [[nodiscard]] bool empty() const { return end_ns <= begin_ns; }
  [[nodiscard]] bool holds(double t_ns) const { return t_ns >= begin_ns && t_ns < end_ns; }
};

struct LineTiming {
  static constexpr int kBlankLine = -1;

  std::int64_t field = 0;
  int number = 0;                // In the field.
  int picture_row = kBlankLine;  // Counting repeated rows.
  bool vertical_sync = false;
  double time_s = 0;
  double since_vsync_ns = 0;  // An odd interlaced field's lines come half a line late.
  bool first_of_mode = false;
  bool after_gap_in_sync = false;  // A card stops its sync to change mode.
};

}  // namespace flyback
