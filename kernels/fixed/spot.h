// spot.h in fixed point. A distance from a line is a share of `span`, which is a little more than
// any line reaches, so wide spots and fine ones both use all 16 bits.
//
//   Quantity     Is                           1 is
//   height       as in floats                 kFixedLight
//   sharpness    span / (sigma * sqrt(35))    kFixedSharpness
#pragma once

#include "kernels/fixed/blend.h"
#include "kernels/spot.h"

namespace flyback::kernels {

inline constexpr float kFixedSharpness = 0x1p12F;
inline constexpr float kWidestSpan = kFixedShare / kFixedPosition;

// A whole number of them make the widest, so that a position is scaled exactly.
inline int spans_in_widest(float reach, float misconvergence) {
  constexpr float kSpare = 1.15F;  // From 3.5 sigma to 4, where no light is left.
  return static_cast<int>(kWidestSpan / (kSpare * reach + std::abs(misconvergence)));
}

// The steps of sharpness for a sigma of one line.
inline float fixed_sharpness_per_sigma(int spans_in_widest) {
  return kFixedSharpness * kWidestSpan / static_cast<float>(spans_in_widest) /
         std::sqrt(kSupportSquared);
}

struct FixedSpotParams : SpotParams {
  int spans_in_widest = 1;
};

struct FixedSpotRowParams : SpotRowParams {
  int spans_in_widest = 1;
};

inline bool suits_fixed(const FixedSpotParams& p, float most_mm) {
  const float blur = std::min(p.blur.on_axis, p.blur.at(most_mm * most_mm));
  const float least_sigma = std::sqrt(std::max(p.spot * p.spot + blur, p.least));
  return p.spans_in_widest >= 1 &&
         fixed_sharpness_per_sigma(p.spans_in_widest) / least_sigma < 0.99F * kFixedShare;
}

// For columns `step_mm` apart, up to `most_mm` either side of the axis.
inline bool suits_fixed(const FixedSpotRowParams& p, float most_mm, float step_mm) {
  const float lines_in_a_chunk =
      2 * std::abs(p.position.per_x2) * most_mm * Columns::kChunk * step_mm;
  return p.reach > 0.51F && p.spans_in_widest >= 1 &&
         p.reach + std::abs(p.misconvergence) + lines_in_a_chunk < kWidestSpan - 1;
}

using FixedSpotKernel = void (*)(const FixedSpotParams& params, const Columns& columns,
                                 const StripRgbOf<Fixed>& light, SpotLineOf<Fixed>& line);
FixedSpotKernel fixed_spot_kernel(Target target);

using FixedSpotRowKernel = void (*)(const FixedSpotRowParams& params, const Columns& columns,
                                    SpotRingOf<Fixed> ring, StripRgbOf<Fixed>& row);
FixedSpotRowKernel fixed_spot_row_kernel(Target target);

}  // namespace flyback::kernels
