// An adaptive comb of three lines. The colour of the lines `delay` samples away is in opposite
// phase, and their luma is not. With b the band round the subcarrier:
//
//   chroma[i] = median(b[i], (b[i] - b[i - delay]) / 2, (b[i] - b[i + delay]) / 2)
//   luma[i]   = in[i] - chroma[i]
//   b[i]      = (in[i-4] - 4 in[i-2] + 6 in[i] - 4 in[i+2] + in[i+4]) / 16
//
// The median takes whichever neighbour is like this line, so colour does not bleed up or down.
#pragma once

#include "kernels/rows.h"
#include "kernels/target.h"

namespace flyback::kernels {

using CombKernel = void (*)(int delay, const float* in, float* luma, float* chroma, int count);
CombKernel comb_kernel(Target target);

}  // namespace flyback::kernels
