// Puts colour on its subcarrier, and adds the picture to a line.
//
//   luma[i] += y[i]
//   chroma[i] += u[i] * u_carrier(i) + v[i] * v_carrier(i)
//
// For a composite signal, `luma` and `chroma` are the same row.
#pragma once

#include "kernels/rows.h"
#include "kernels/target.h"
#include "kernels/television/cycle.h"

namespace flyback::kernels {

using ModulateKernel = void (*)(const Carriers& carriers, std::array<const float*, 3> yuv,
                                float* luma, float* chroma, int count);
ModulateKernel modulate_kernel(Target target);

}  // namespace flyback::kernels
