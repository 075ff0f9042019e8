// The faceplate, for one row:
//
//   light = light * transmission + glow * glow_share + unlit
#pragma once

#include "kernels/rows.h"
#include "kernels/target.h"

namespace flyback::kernels {

// The blurred picture at a row that lies between two rows of a coarser grid.
struct GlowRows {
  Rgb<const float*> above{};
  Rgb<const float*> below{};
  float toward_below = 0;

  [[nodiscard]] float at(std::size_t channel, int i) const {
    return above[channel][i] + toward_below * (below[channel][i] - above[channel][i]);
  }
};

struct GlassParams {
  Quadratic transmission{1};
  GlowRows glow;
  float glow_share = 0;
  float unlit = 0;
};

using GlassKernel = void (*)(const GlassParams& params, Rgb<float*> light, int count);
GlassKernel glass_kernel(Target target);

}  // namespace flyback::kernels
