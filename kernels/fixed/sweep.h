// sweep.h in fixed point. No light may be over kBrightestFixedLight, after the gain.
//
// It takes three steps: narrow the samples under the strip to 16 bits, locate where each column's
// blur starts, and blend. Each column needs samples from a place of its own, and a gather is slow.
// But eight neighbouring columns, which are one 128-bit block of a vector, need nearly the same
// samples. So each block loads eight samples from where its first column starts, and a byte shuffle
// hands them out:
//
//   samples   | s0    s1    s2    s3    s4    s5    s6    s7 |      one load for each block
//               +--+  +--+  |     +--+  |
//   columns   | c0 c1 c2 c3 c4    c5 c6 c7 |                        one shuffle for each edge
//
// An edge is a boundary between two samples that lies under the blur. The sum starts as the first
// sample, and gains the step across each edge, times the share of the blur that lies beyond it.
// Where a block's columns spread over more than eight samples, it takes two loads.
//
//   Quantity              1 is             Range
//   light, ripple         kFixedLight      0 to 2
//   position              kFixedPosition   8 samples either way, from the block's first
//   one over the width    kFixedLight      -2 to 2
//   shares                kFixedShare      -1 to 1
#pragma once

#include "kernels/fixed/blend.h"
#include "kernels/sweep.h"

namespace flyback::kernels {

inline constexpr int kLongestFixedStep = 2;

// Twice as much must fit in 16 bits, with as much as misconvergence can overshoot.
inline float brightest_with_spare_bit(const SweepParams& p, float most_mm) {
  const float misconvergence =
      std::abs(p.misconvergence) + most_mm * std::abs(p.misconvergence_per_mm);
  return 0.99F / (1 + misconvergence / 2);
}

struct FixedSweepParams : SweepParams {
  // One over `light_per_ripple`, as shares, for light from 0 to 1. Null if no curve fits that, and
  // the kernel then divides, which is slower.
  const Rgb<Curve>* ripple_per_light = nullptr;
  // Samples are rounded by a pattern that this shifts, so that light under one step keeps its mean.
  int line_number = 0;
  // Whether no light is over brightest_with_spare_bit(). The blend then rounds to half steps.
  bool has_spare_bit = false;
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
