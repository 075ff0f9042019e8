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

#include "kernels/fixed/slew_curve.h"

namespace flyback::kernels {

inline constexpr float kWholeSwingV = 5.7F;  // No chip gives more for an input of 0.7 V.

struct FixedSlewParams {
  int stairs = 1;
  float advance = 0;  // Half as much on the first stair.
  SlewCurve after_stair;
  // Over the step, for each volt of the distance between two stairs. The outer halves of the first
  // and the last stair are counted with the hold.
  float stair_area = 0;
  SlewCurve after_hold;
  // Over the step, for the distance at the start of the hold.
  SlewCurve early_area;
  SlewCurve late_area;
  float mean_progress = 0;  // Of the target, over a sample.
  int memory = 1;           // Earlier steps to run through.

  // An input that is overdriven keeps the amplifier slewing, and so remembering, for much longer.
  [[nodiscard]] int memory_for(float swing_v) const {
    return swing_v > kWholeSwingV ? 4 * memory : memory;
  }
  [[nodiscard]] float advance_of(int stair) const {
    return stair == 0       ? advance / 2
           : stair < stairs ? advance
                            : 1 - advance * (static_cast<float>(stairs) - 0.5F);
  }
};

// Targets are from 0 V up, and differ by no more than `swing_v`. Reads memory_for() + 1 before the
// first. `prefetch` are null, or rows to fetch into the cache, since this kernel leaves the memory
// idle.
using FixedSlewKernel = void (*)(const FixedSlewParams& params, float swing_v,
                                 Rgb<const Fixed*> target_v, Rgb<Fixed*> mean_v, int count,
                                 Rgb<const float*> prefetch);
FixedSlewKernel fixed_slew_kernel(Target target);

}  // namespace flyback::kernels
