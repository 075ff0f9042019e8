// How the spot and an output pixel together blur the boundary between two samples or two lines.
#pragma once

#include <algorithm>

namespace flyback::kernels {

// The share of the blur that lies past a boundary, when its centre is `widths` blur widths past
// it. Roundness 0 is a box (a pixel alone), 1 a parabola (a spot). The shares of all samples add
// up to exactly 1 wherever the centre is, so a flat field stays flat at any scale.
inline float share_past_edge(float widths, float roundness) {
  const float t = std::clamp(widths, -0.5F, 0.5F);
  return 0.5F + t * (1 + roundness / 2 - 2 * roundness * t * t);
}

// How fast that share grows, for a spot. It moves a blur by a small part of its width for the price
// of a multiplication, which is how slight misconvergence is drawn.
inline float share_slope(float widths) {
  const float t = std::clamp(widths, -0.5F, 0.5F);
  return 1.5F - 6 * t * t;
}

}  // namespace flyback::kernels
