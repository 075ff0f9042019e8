// The graphics card's converter: volts = black + code * step.
#pragma once

#include <cstdint>

#include "kernels/rows.h"
#include "kernels/target.h"

namespace flyback::kernels {

struct DacParams {
  float black_v = 0;
  float volts_per_code = 0;

  bool operator==(const DacParams&) const = default;
};

using DacKernel = void (*)(DacParams params, const std::uint8_t* codes, float* volts, int count);
DacKernel dac_kernel(Target target);

}  // namespace flyback::kernels
