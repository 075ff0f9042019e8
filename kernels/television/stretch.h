// Takes three rows from a pixel clock to a sample clock that is no slower.
//
//   out[i] = sum over k of weights[k * stride + i] * in[first[i] + k]
#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/rows.h"
#include "kernels/target.h"

namespace flyback::kernels {

struct StretchParams {
  const std::int32_t* first = nullptr;  // Each is the one before, or one more.
  const float* weights = nullptr;
  std::ptrdiff_t stride = 0;
  int taps = 0;
};

using StretchKernel = void (*)(StretchParams params, std::array<const float*, 3> in,
                               std::array<float*, 3> out, int count);
StretchKernel stretch_kernel(Target target);

}  // namespace flyback::kernels
