// Adds nearly Gaussian white noise that depends on the seed and the sample's index alone.
#pragma once

#include <cstdint>

#include "kernels/rows.h"
#include "kernels/target.h"

namespace flyback::kernels {

struct NoiseParams {
  // A sample is the sum of the four bytes of a hash.
  static constexpr std::uint32_t kMultiplier = 0x9e3779b1U;
  static constexpr int kRounds = 3;
  static constexpr float kMean = 510;
  static constexpr float kDeviation = 147.8F;

  std::uint32_t seed = 0;
  float rms_v = 0;
};

using NoiseKernel = void (*)(NoiseParams params, float* volts, int count);
NoiseKernel noise_kernel(Target target);

}  // namespace flyback::kernels
