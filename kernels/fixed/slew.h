// The law of slew.h in fixed point, for a picture whose edges outlast its pixels. With e the
// distance still to go and d a pixel's change of target:
//
//   each stair of the card's ramp   e += advance * d, then e = after_stair(e)
//   the rest of the pixel           e += what is left of d, then e = after_hold(e)
//   mean = the target's mean, less the area under e
//
// A sample ends within the hold, in the middle of a typical edge, and the area after that goes to
// the next. Each channel is cut into stretches as in slew.h.
#pragma once

#include "kernels/fixed/fixed.h"
#include "kernels/rows.h"
#include "kernels/target.h"

namespace flyback::kernels {

inline constexpr float kFixedVolt = 0x1p12F;
inline constexpr float kMostFixedV = 7.99F;

// Of a distance from 0 up to 8 V, and of one from -8 V up to 0. In kFixedVolt.
struct SlewCurve {
  Curve rising;
  Curve falling;

  [[nodiscard]] float at(float error_v) const {
    const float share = error_v * kFixedVolt / kFixedShare;
    return (share < 0 ? falling.at(1 + share) : rising.at(share)) / kFixedVolt;
  }
};

struct FixedSlewParams {
  int stairs = 1;
  float advance = 0;  // Half as much on the first stair.
  SlewCurve after_stair;
  // A stair's area over the step, for each volt before it and after it.
  float stair_area_before = 0;
  float stair_area_after = 0;
  SlewCurve after_hold;
  // Over the step, for the distance at the start of the hold.
  SlewCurve early_area;
  SlewCurve late_area;
  float mean_progress = 0;  // Of the target, over a sample.
  int memory = 1;           // Earlier steps to run through.

  [[nodiscard]] float advance_of(int stair) const {
    return stair == 0       ? advance / 2
           : stair < stairs ? advance
                            : 1 - advance * (static_cast<float>(stairs) - 0.5F);
  }
  // How many samples before the first are read.
  [[nodiscard]] int reach() const { return (memory + 4) / 4 * 4; }
};

// Targets are from 0 V up.
using FixedSlewKernel = void (*)(const FixedSlewParams& params, Rgb<const float*> target_v,
                                 Rgb<float*> mean_v, int count);
FixedSlewKernel fixed_slew_kernel(Target target);

}  // namespace flyback::kernels
