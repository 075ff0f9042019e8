// Takes Y, U and V from a pixel clock to a sample clock that is no slower, and puts U and V on
// their subcarriers twice, a quarter of a cycle apart.
//
//   y, u, v[i] = sum over k of weights[k * stride + i] * in[first[i] + k]
//   out[0][i]  = y[i]
//   out[1][i]  = u[i] * carriers.u(i) + v[i] * carriers.v(i)
//   out[2][i]  = u[i] * carriers.u(i + 1) + v[i] * carriers.v(i + 1)
#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/rows.h"
#include "kernels/target.h"
#include "kernels/television/cycle.h"

namespace flyback::kernels {

struct StretchParams {
  const std::int32_t* first = nullptr;  // Each is the one before, or one more.
  const float* weights = nullptr;
  std::ptrdiff_t stride = 0;
  int taps = 0;
};

using StretchKernel = void (*)(StretchParams params, const Carriers& carriers,
                               std::array<const float*, 3> in, std::array<float*, 3> out,
                               int count);
StretchKernel stretch_kernel(Target target);

}  // namespace flyback::kernels
