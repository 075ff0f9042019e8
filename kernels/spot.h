// Scan lines with the beam's true profile, for outputs that resolve it. It stands in for the mean
// and one cosine of beam.h.
//
// A line of light L is a Gaussian of area L. Its width grows with the current, and further where
// its peak would otherwise be over 1:
//
//   sigma^2 = max((spot + growth * sqrt(L))^2 + blur, narrowest(L)^2, least)
//   row     = sum over lines k of  L / (sigma * sqrt(2 pi)) * exp(-(v - k - 1/2)^2 / (2 sigma^2))
//
// Lengths are in lines. `least` keeps every harmonic that could beat with the rows under 0.1%.
#pragma once

#include <numbers>

#include "kernels/beam.h"

namespace flyback::kernels {

// (1 - u^2 / 35)^16 stands in for exp(-u^2 / 2). It has the same variance, and is within 0.02 of
// it. This is a Gaussian's area over its own, which is sqrt(35 pi) 16! / Gamma(17.5).
inline constexpr float kSupportSquared = 35;
inline constexpr float kToUnitArea = 0.978391F;

inline constexpr float kPeakOfUnitGaussian =
    std::numbers::inv_sqrtpi_v<float> / std::numbers::sqrt2_v<float>;

template <typename Light>
struct SpotLineOf {
  StripRgbOf<Light> height;
  StripRgbOf<Light> sharpness;  // In floats, 1 / sigma^2.
};
using SpotLine = SpotLineOf<float>;

struct SpotParams {
  float spot = 0;
  Rgb<float> growth{};
  Bowed blur{};
  float least = 0;
};

// A tuning choice, just wide enough for lines of this light side by side to stay under 1. From a
// light of 1 on, they merge.
inline constexpr float kWidestForHeadroom = 0.53F;
inline float narrowest_spot(float light) {
  const float held = std::min(light, 1.0F);
  return 0.4F * held + (kWidestForHeadroom - 0.4F) * std::pow(held, 16.0F);
}

using SpotKernel = void (*)(const SpotParams& params, const Columns& columns, const StripRgb& light,
                            SpotLine& line);
SpotKernel spot_kernel(Target target);

struct SpotRowParams {
  Bowed position{};          // v, for green.
  float misconvergence = 0;  // Red lands this far below green, and blue this far above.
  float reach = 1;           // No line's light goes further.
  int line_count = 0;        // No line outside these is read.
  float share = 1;           // Under 1, the rest is what the row already holds.
  ColumnRange wanted{};      // The other columns may be left as they are.
};

// Line k is at k & mask.
template <typename Light>
struct SpotRingOf {
  const SpotLineOf<Light>* lines = nullptr;
  int mask = 0;
  [[nodiscard]] const SpotLineOf<Light>& operator[](int line) const { return lines[line & mask]; }
};
using SpotRing = SpotRingOf<float>;

// Those that may reach anywhere between two values of x^2, and `spare` lines beyond. It may be
// empty.
inline LineRange lines_reaching(const SpotRowParams& p, std::array<float, 2> x2, float spare = 0) {
  const float one = p.position.at(x2[0]) - 0.5F;
  const float other = p.position.at(x2[1]) - 0.5F;
  const float reach = p.reach + std::abs(p.misconvergence) + spare;
  const auto count = static_cast<float>(p.line_count);
  return {p.line_count -
              static_cast<int>(std::clamp(count - (std::min(one, other) - reach), 0.0F, count)),
          static_cast<int>(std::clamp(std::max(one, other) + reach + 1, 0.0F, count)) - 1};
}

using SpotRowKernel = void (*)(const SpotRowParams& params, const Columns& columns, SpotRing ring,
                               StripRgb& row);
SpotRowKernel spot_row_kernel(Target target);

}  // namespace flyback::kernels
