// face.h in fixed point, for FaceOutput::kSrgb.
#pragma once

#include "kernels/face.h"
#include "kernels/fixed/blend.h"

namespace flyback::kernels {

inline constexpr float kFixedCode = 128;  // The dither's unit.
inline constexpr float kDeepestFixedMask = 4;

// The mask's pattern is in this unit, so it may go no further under 0 than its peak is over.
inline float fixed_pattern_unit(float peak) { return kFixedShare / peak; }

// A mask can raise light that is over 1 by as much again, and 16 bits hold under 2.
inline float brightest_fixed_light(float mask_peak) {
  return mask_peak > 0 ? 1.5F : kBrightestFixedLight;
}

inline bool suits_fixed(FaceOutput output, float mask_peak, const GlassRow& glass, float exposure) {
  return output == FaceOutput::kSrgb && mask_peak <= kDeepestFixedMask && glass.glow_share < 0.5F &&
         exposure <= 1;
}

using FixedFaceKernel = void (*)(const FaceParamsOf<Fixed>& params, const Columns& columns,
                                 const StripRgbOf<Fixed>& light, std::uint32_t* pixels);
FixedFaceKernel fixed_face_kernel(Target target);

}  // namespace flyback::kernels
