// Takes samples to another rate, through the nearest of a filter's phases.
//
//   out[i] = sum over k of weights[phase * taps + k] * in[whole + k]
//
// where start + i * step is whole + phase / kPhases, rounded down. It writes no more than `count`.
#pragma once

#include <cstdint>

#include "kernels/rows.h"
#include "kernels/target.h"

namespace flyback::kernels {

struct ChangeRateParams {
  static constexpr int kPhaseBits = 8;
  static constexpr int kPhases = 1 << kPhaseBits;
  static constexpr int kFractionBits = 32;

  std::int64_t start = 0;  // These two have kFractionBits.
  std::int64_t step = 0;
  const float* weights = nullptr;
  int taps = 0;  // A multiple of kMaxLanes.

  [[nodiscard]] std::int64_t whole(int i) const { return (start + i * step) >> kFractionBits; }
  [[nodiscard]] const float* weights_for(int i) const {
    return weights + ((start + i * step) >> (kFractionBits - kPhaseBits) & (kPhases - 1)) * taps;
  }
};

using ChangeRateKernel = void (*)(ChangeRateParams params, const float* in, float* out, int count);
ChangeRateKernel change_rate_kernel(Target target);

}  // namespace flyback::kernels
