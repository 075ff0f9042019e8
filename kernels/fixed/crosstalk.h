// crosstalk.h in fixed point, for samples from 0 V up.
#pragma once

#include "kernels/fixed/volts.h"

namespace flyback::kernels {

using FixedCrosstalkKernel = void (*)(float coupling, Rgb<const Fixed*> in_v, Rgb<Fixed*> out_v,
                                      int count);
FixedCrosstalkKernel fixed_crosstalk_kernel(Target target);

}  // namespace flyback::kernels
