// Two synchronous demodulators, for colour whose band is narrow already. Samples are a quarter of a
// cycle apart, so half the difference of a sample's neighbours is the same colour turned by 90
// degrees. Using both cancels the product at twice the subcarrier, and no filter need follow.
//
//   u[i] = in[i] * carriers.u(i) + (in[i+1] - in[i-1]) / 2 * carriers.u(i + 1), and v likewise
#pragma once

#include "kernels/rows.h"
#include "kernels/target.h"
#include "kernels/television/cycle.h"

namespace flyback::kernels {

using DemodulateKernel = void (*)(const Carriers& carriers, const float* in, float* u, float* v,
                                  int count);
DemodulateKernel demodulate_kernel(Target target);

}  // namespace flyback::kernels
