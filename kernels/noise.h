// Adds nearly Gaussian white noise that depends on the seed and the sample's index alone.
#pragma once

#include <cstdint>

#include "kernels/rows.h"
#include "kernels/target.h"

namespace flyback::kernels {

struct NoiseParams {
  std::uint32_t seed = 0;
  float rms_v = 0;
};

using NoiseKernel = void (*)(NoiseParams params, float* volts, int count);
NoiseKernel noise_kernel(Target target);

}  // namespace flyback::kernels
