// The shadow mask, for one row:
//
//   light += pattern * min(light, (1 - light) / peak)
//
// The pattern's mean is 0, so no light is lost, and its depth shrinks with the headroom that is
// left, so nothing clips.
#pragma once

#include "kernels/rows.h"
#include "kernels/target.h"

namespace flyback::kernels {

// `peak` is the most that the pattern reaches, in any row.
using MaskKernel = void (*)(Rgb<const float*> pattern, float peak, Rgb<float*> light, int count);
MaskKernel mask_kernel(Target target);

}  // namespace flyback::kernels
