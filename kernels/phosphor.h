// Beam currents to linear sRGB light, on top of what still glows:
//
//   light = kept * light + (1 - kept) * max(0, matrix * current)
#pragma once

#include "kernels/rows.h"
#include "kernels/target.h"

namespace flyback::kernels {

// Afterglow below this is dropped, before it can decay into denormals.
inline constexpr float kFaintestLight = 1e-7F;

struct PhosphorParams {
  Rgb<Rgb<float>> light_per_ua{};  // [sRGB channel][gun]
  Rgb<float> kept{};
};

// Returns the most light.
using PhosphorKernel = float (*)(const PhosphorParams& params, Rgb<const float*> current_ua,
                                 Rgb<float*> light, int count);
PhosphorKernel phosphor_kernel(Target target);

}  // namespace flyback::kernels
