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

#include <cmath>

#include "kernels/sweep.h"

namespace flyback::kernels {

struct BeamParams {
  Bowed position{};  // v. Line k covers [k, k + 1).
  float width = 1;   // The widest that the blur gets, in lines.
  Bowed inverse_width{1};
  float roundness = 0;
  // In blur widths: red lands this far below green, and blue this far above. For a spot only.
  float misconvergence = 0;
  int line_count = 0;  // Lines -1 and line_count must be dark; no others outside are read.
  bool has_ripple = false;
  ColumnRange wanted{};  // The other columns may be left as they are.
};

// Line k is at k & mask. All that lines_touched() names must be there.
template <typename Light>
struct LineRingOf {
  const SweptLineOf<Light>* lines = nullptr;
  int mask = 0;
  [[nodiscard]] const SweptLineOf<Light>& operator[](int line) const { return lines[line & mask]; }
};
using LineRing = LineRingOf<float>;

struct LineRange {
  int first = 0;
  int last = 0;
};

// The lines that light comes from, anywhere between two values of x^2, and `spare` lines beyond.
inline LineRange lines_touched(const BeamParams& p, std::array<float, 2> x2, float spare = 0) {
  const auto line_at = [&p](float v) {
    return static_cast<int>(std::clamp(v + 1, 0.0F, static_cast<float>(p.line_count + 1))) - 1;
  };
  const float one = p.position.at(x2[0]);
  const float other = p.position.at(x2[1]);
  return {line_at(std::min(one, other) - p.width / 2 - spare),
          line_at(std::max(one, other) + p.width / 2 + spare)};
}

using BeamKernel = void (*)(const BeamParams& params, const Columns& columns, LineRing ring,
                            int channel, StripRgb& row);
BeamKernel beam_kernel(Target target);

}  // namespace flyback::kernels
