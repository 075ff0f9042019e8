// Beam currents to linear sRGB light, on top of what still glows:
//
//   light = kept * light + (1 - kept) * max(faintest, matrix * current)
#pragma once

#include "kernels/rows.h"
#include "kernels/target.h"

namespace flyback::kernels {

// Black, as far as anything can show it. An afterglow that decayed to 0 would pass through
// denormals.
inline constexpr float kFaintestLight = 1e-10F;

struct PhosphorParams {
  Rgb<Rgb<float>> light_per_ua{};  // [sRGB channel][gun]
  Rgb<float> kept{};
};

// Returns the most light.
using PhosphorKernel = float (*)(const PhosphorParams& params, Rgb<const float*> current_ua,
                                 Rgb<float*> light, int count);
PhosphorKernel phosphor_kernel(Target target);

}  // namespace flyback::kernels
