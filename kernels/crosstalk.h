// Stray capacitance between three channels: each picks up the slope of the other two.
#pragma once

#include "kernels/rows.h"
#include "kernels/target.h"

namespace flyback::kernels {

// `coupling` is the stray time constant over the step. Reads one sample before the first.
using CrosstalkKernel = void (*)(float coupling, Rgb<const float*> in_v, Rgb<float*> out_v,
                                 int count);
CrosstalkKernel crosstalk_kernel(Target target);

}  // namespace flyback::kernels
