// The limits that the fixed-point sweep and beam share.
#pragma once

#include <cmath>
#include <type_traits>

#include "kernels/strip.h"

namespace flyback::kernels {

// One sample or line, of at most 8 either way.
inline constexpr int kFixedPositionBits = 12;
inline constexpr int kFixedPosition = 1 << kFixedPositionBits;
inline constexpr int kWidestFixedBlur = 12;
// Under 2, by as much as misconvergence can overshoot.
inline constexpr float kBrightestFixedLight = 1.75F;

// `x2` are the least and the most of x^2, and `misconvergence` the most.
inline bool suits_fixed_blend(float width, Bowed inverse_width, std::array<float, 2> x2,
                              float misconvergence) {
  const float one = inverse_width.at(x2[0]);
  const float other = inverse_width.at(x2[1]);
  return width <= kWidestFixedBlur &&
         std::max({std::abs(one), std::abs(other), std::abs(one - other)}) < 2 &&
         std::abs(misconvergence) < 0.25F;
}

// For the references, which are those of the kernels in floats.
template <typename To, typename From>
StripRgbOf<To> converted(const StripRgbOf<From>& light) {
  StripRgbOf<To> result;
  for (int c = 0; c < 3; ++c) {
    std::transform(light[c].begin(), light[c].end(), result[c].begin(), [](From value) -> To {
      if constexpr (std::is_same_v<To, Fixed>)
        return to_fixed(value * kFixedLight);
      else
        return static_cast<float>(value) / kFixedLight;
    });
  }
  return result;
}

}  // namespace flyback::kernels
