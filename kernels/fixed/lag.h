// The SlewLag of slew.h in fixed point: mean = target - lag(change of target).
#pragma once

#include "kernels/fixed/slew_curve.h"

namespace flyback::kernels {

// Targets are from 0 V up, and differ by no more than `swing_v`. Reads one before the first.
using FixedLagKernel = void (*)(const SlewCurve& lag, float swing_v, const Fixed* target_v,
                                Fixed* mean_v, int count);
FixedLagKernel fixed_lag_kernel(Target target);

}  // namespace flyback::kernels
