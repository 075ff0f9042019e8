// A recorder's emphasis or de-emphasis: one zero and one pole, with a gain of 1 at DC, and a clip.
//
//   y[i]   = y[i-1] + (1 - pole) * (in[i-1] - y[i-1]) + jump * (in[i] - in[i-1])
//   out[i] = clamp(y[i])
//
// It starts at rest, as if the input had always been in[0]. The kernel makes that so by writing
// in[0] over the kMaxLanes samples before it.
#pragma once

#include <limits>

#include "kernels/rows.h"
#include "kernels/target.h"

namespace flyback::kernels {

struct TapeShelfParams {
  float jump = 1;  // The first sample of the response to a step of 1.
  float pole = 0;  // From 0 to below 1.
  float lowest = std::numeric_limits<float>::lowest();
  float highest = std::numeric_limits<float>::max();
};

using TapeShelfKernel = void (*)(TapeShelfParams params, float* in, float* out, int count);
TapeShelfKernel tape_shelf_kernel(Target target);

}  // namespace flyback::kernels
