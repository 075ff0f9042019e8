// What lies outside the glass: the bezel, or black. It never changes, so it is drawn once, and only
// for the ends of each row that the face does not cover.
#pragma once

#include <vector>

#include "kernels/kernel_set.h"
#include "pipeline/tube/projection.h"

namespace flyback {

struct Outline {
  Outline(const TubeSettings& tube, Point picture_mm);

  Point face_mm;     // On the face.
  Point monitor_mm;  // In the viewer's plane.
};

// Columns that are drawn together. They start at a multiple of a chunk.
struct StripSpan {
  int first = 0;
  int count = 0;
  bool is_dark = false;  // Beside the monitor.
};

class Surround {
 public:
  Surround(const TubeSettings& tube, const Outline& outline, const Viewport& viewport);

  // From left to right. Those on the monitor are of about one width.
  [[nodiscard]] const std::vector<StripSpan>& strips() const { return strips_; }
  // `first_column` is where a strip starts.
  [[nodiscard]] kernels::BezelRow row(int row, int first_column, float exposure) const;
  // The columns of a strip in which any of the face shows.
  [[nodiscard]] kernels::ColumnRange face_in(int row, int first_column) const;

 private:
  // Columns [glass_begin, glass_end), both multiples of a chunk, are not stored.
  struct Row {
    int glass_begin = 0;
    int glass_end = 0;
    std::size_t stored_at = 0;
    kernels::ColumnRange face;
  };

  void add_strips(int begin, int end, bool is_dark);

  std::vector<StripSpan> strips_;
  std::vector<Row> rows_;
  LargeVector<std::int32_t> pixels_;
};

}  // namespace flyback
