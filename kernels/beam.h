// One output row, cut through the swept lines: the vertical half of the deflection warp.
//
// A raster of Gaussian lines is its mean times (1 + m cos(2 pi v) + ...), and the further terms are
// under 2% for any spot that a tube has. So a row at v lines from the top is
//
//   sum over lines k of share(k) * (light[k] + ripple[k] * cos(2 pi (v - 1/2))).
//
// With no harmonics there is nothing to beat against the pixel grid, and the spot's size moves
// light about without changing how much there is.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>

#include "kernels/rows.h"
#include "kernels/target.h"

namespace flyback::kernels {

struct BeamParams {
  Quadratic position{};        // v at each column. Line k covers [k, k + 1).
  float width = 1;             // The widest that the blur gets, in lines.
  Quadratic inverse_width{1};  // At each column.
  float roundness = 0;
  // In blur widths: red lands this far below green, and blue this far above. For a spot only.
  float stray = 0;
  // Line k is at (k & ring_mask) * ring_stride. All that lines_touched() names must be there.
  int ring_mask = 0;
  std::ptrdiff_t ring_stride = 0;
  bool add = false;  // To what the row holds already.
};

struct BeamChannel {
  const float* light = nullptr;
  const float* ripple = nullptr;  // Null, in all channels, for lines without structure.
  float* row = nullptr;
};

struct LineRange {
  int first = 0;
  int last = 0;
};

// The lines that columns [begin, end) take light from.
inline LineRange lines_touched(const BeamParams& params, int begin, int end) {
  const auto left = static_cast<float>(begin);
  const auto right = static_cast<float>(end - 1);
  const float at_left = params.position.at(left);
  const float at_right = params.position.at(right);
  const float bow = params.position.c2 * (right - left) * (right - left) / 4;
  const float top = std::min(at_left, at_right) - std::max(bow, 0.0F) - params.width / 2;
  const float bottom = std::max(at_left, at_right) - std::min(bow, 0.0F) + params.width / 2;
  return {static_cast<int>(std::floor(top)), static_cast<int>(std::floor(bottom))};
}

// One channel, or three that land nearly together.
using BeamKernel = void (*)(const BeamParams& params, std::span<const BeamChannel> channels,
                            int count);
BeamKernel beam_kernel(Target target);

}  // namespace flyback::kernels
