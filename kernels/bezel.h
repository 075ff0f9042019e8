// What surrounds the face, for part of a row:
//
//   light = light * face + shade * tint + glow * sheen
#pragma once

#include "kernels/glass.h"

#include "kernels/rows.h"
#include "kernels/target.h"

namespace flyback::kernels {

// These three start at `begin`; the light and the glow start at 0.
struct BezelParams {
  const float* face = nullptr;   // The share of each pixel that is glass.
  const float* shade = nullptr;  // The plastic, in the room's light.
  const float* sheen = nullptr;  // How much of the picture's light the plastic catches.
  Rgb<float> tint = {1, 1, 1};
  GlowRows glow;
};

using BezelKernel = void (*)(const BezelParams& params, Rgb<float*> light, int begin, int end);
BezelKernel bezel_kernel(Target target);

}  // namespace flyback::kernels
