// The shadow mask, for one channel of one row:
//
//   light += pattern * min(light, (1 - light) / peak)
//
// The pattern's mean is 0, so no light is lost, and its depth shrinks with the headroom that is
// left, so nothing clips.
#pragma once

#include "kernels/rows.h"
#include "kernels/target.h"

namespace flyback::kernels {

// pattern = first_weight * first[i] + second_weight * second[i] + offset
struct MaskParams {
  const float* first = nullptr;
  const float* second = nullptr;
  float first_weight = 0;
  float second_weight = 0;
  float offset = 0;
  float peak = 1;  // The most that the pattern reaches, in any row.
};

using MaskKernel = void (*)(const MaskParams& params, float* light, int count);
MaskKernel mask_kernel(Target target);

}  // namespace flyback::kernels
