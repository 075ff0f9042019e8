// sweep.h in fixed point. No light may be over kBrightestFixedLight, after the gain.
#pragma once

#include "kernels/fixed/blend.h"
#include "kernels/sweep.h"

namespace flyback::kernels {

inline constexpr int kLongestFixedStep = 2;

struct FixedSweepParams : SweepParams {
  // One over `light_per_ripple`, as shares, for light from 0 to 1.
  const Rgb<Curve>* ripple_per_light = nullptr;
  // Samples are rounded by a pattern that this shifts, so that light under one step keeps its mean.
  int line_number = 0;
};

inline Curve ripple_curve(const Quadratic& light_per_ripple) {
  return Curve::through([&](int piece, double part) {
    return kFixedShare / light_per_ripple.at(static_cast<float>((piece + part) / Curve::kPieces));
  });
}

// For columns up to `most_mm` either side of the axis.
inline bool suits_fixed(const SweepParams& p, float most_mm) {
  const float most_x2 = most_mm * most_mm;
  return p.longest_step <= kLongestFixedStep && p.roundness == 1 &&
         p.ripple_gain.at(most_x2) > -1 &&
         suits_fixed_blend(
             p.width, p.inverse_width, {0, most_x2},
             std::abs(p.misconvergence) + most_mm * std::abs(p.misconvergence_per_mm));
}

using FixedSweepKernel = void (*)(const FixedSweepParams& params, const Columns& columns,
                                  const Rgb<const float*>& samples, int channel,
                                  SweptLineOf<Fixed>& line);
FixedSweepKernel fixed_sweep_kernel(Target target);

}  // namespace flyback::kernels
