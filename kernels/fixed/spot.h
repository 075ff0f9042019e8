// spot.h in fixed point. A distance from a line is a share of `span`, which is a little more than
// any line reaches, so wide spots and fine ones both use all 16 bits.
//
//   Quantity     Is                           1 is
//   height       as in floats                 kFixedLight
//   sharpness    span / (sigma * sqrt(35))    SpotScale::unit()
#pragma once

#include "kernels/fixed/blend.h"
#include "kernels/spot.h"

namespace flyback::kernels {

inline constexpr float kWidestSpan = kFixedShare / kFixedPosition;

// A whole number of them make the widest, so that a position is scaled exactly.
inline int spans_in_widest(float reach, float misconvergence) {
  constexpr float kSpare = 1.15F;  // From 3.5 sigma to 4, where no light is left.
  return static_cast<int>(kWidestSpan / (kSpare * reach + std::abs(misconvergence)));
}

struct SpotScale {
  static constexpr int kMostDoublings = 3;

  int spans_in_widest = 1;
  // From 1 up. Each makes room for a line that is twice as sharp, and costs an operation.
  int doublings = kMostDoublings;

  [[nodiscard]] float unit() const { return kFixedShare / static_cast<float>(1 << doublings); }
  // The steps of sharpness for a sigma of one line.
  [[nodiscard]] float sharpness_per_sigma() const {
    return unit() * kWidestSpan / static_cast<float>(spans_in_widest) / std::sqrt(kSupportSquared);
  }
};

struct FixedSpotParams : SpotParams {
  SpotScale scale{};
};

struct FixedSpotRowParams : SpotRowParams {
  SpotScale scale{};
};

inline bool suits_fixed(const FixedSpotParams& p, float most_mm) {
  const float blur = std::min(p.blur.on_axis, p.blur.at(most_mm * most_mm));
  const float least_sigma = std::sqrt(std::max(p.spot * p.spot + blur, p.least));
  return p.scale.spans_in_widest >= 1 &&
         p.scale.sharpness_per_sigma() / least_sigma < 0.99F * kFixedShare;
}

// For columns `step_mm` apart, up to `most_mm` either side of the axis.
inline bool suits_fixed(const FixedSpotRowParams& p, float most_mm, float step_mm) {
  const float lines_in_a_chunk =
      2 * std::abs(p.position.per_x2) * most_mm * Columns::kChunk * step_mm;
  return p.reach > 0.51F && p.scale.spans_in_widest >= 1 &&
         p.reach + std::abs(p.misconvergence) + lines_in_a_chunk < kWidestSpan - 1;
}

using FixedSpotKernel = void (*)(const FixedSpotParams& params, const Columns& columns,
                                 const StripRgbOf<Fixed>& light, SpotLineOf<Fixed>& line);
FixedSpotKernel fixed_spot_kernel(Target target);

using FixedSpotRowKernel = void (*)(const FixedSpotRowParams& params, const Columns& columns,
                                    SpotRingOf<Fixed> ring, StripRgbOf<Fixed>& row);
FixedSpotRowKernel fixed_spot_row_kernel(Target target);

}  // namespace flyback::kernels
