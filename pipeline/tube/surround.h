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

class Surround {
 public:
  Surround(const TubeSettings& tube, const Outline& outline, const Viewport& viewport);

  // `first_column` is where a strip starts.
  [[nodiscard]] kernels::BezelRow row(int row, int first_column, float exposure) const;

 private:
  // Columns [glass_begin, glass_end), both multiples of a chunk, are not stored.
  struct Row {
    int glass_begin = 0;
    int glass_end = 0;
    std::size_t stored_at = 0;
  };

  std::vector<Row> rows_;
  LargeVector<std::int32_t> pixels_;
};

}  // namespace flyback
