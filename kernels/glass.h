// The faceplate, for one channel of one row:
//
//   light = light * transmission + glow * glow_share + unlit
#pragma once

#include "kernels/rows.h"
#include "kernels/target.h"

namespace flyback::kernels {

// The blurred picture at a row that lies between two rows of a coarser grid.
struct GlowRows {
  const float* above = nullptr;
  const float* below = nullptr;
  float toward_below = 0;
};

struct GlassParams {
  Quadratic transmission{1};
  GlowRows glow;
  float glow_share = 0;
  float unlit = 0;
};

using GlassKernel = void (*)(const GlassParams& params, float* light, int count);
GlassKernel glass_kernel(Target target);

}  // namespace flyback::kernels
