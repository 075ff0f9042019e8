// A linear stage between two rails: cables, peaking, the output stage, the blur of the glass.
//
//   out[i] = clamp(bias + scale * sum over k of taps[k] * in[i + (first + k) * stride])
#pragma once

#include <cstddef>
#include <limits>
#include <span>

#include "kernels/rows.h"
#include "kernels/target.h"

namespace flyback::kernels {

struct FirParams {
  std::span<const float> taps{};
  int first = 0;
  std::ptrdiff_t stride = 1;  // A plane's row stride filters down its columns.
  float scale = 1;
  float bias = 0;
  float lowest = std::numeric_limits<float>::lowest();
  float highest = std::numeric_limits<float>::max();
};

using FirKernel = void (*)(const FirParams& params, const float* in, float* out, int count);
FirKernel fir_kernel(Target target);

}  // namespace flyback::kernels
