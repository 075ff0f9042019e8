// Video in fixed point, and the way back from it:
//
//   out = bias + scale * volts
#pragma once

#include "kernels/fixed/fixed.h"
#include "kernels/rows.h"
#include "kernels/target.h"

namespace flyback::kernels {

inline constexpr float kFixedVolt = 0x1p12F;  // A step is a fiftieth of a code.
inline constexpr float kMostFixedV = 7.99F;

// Kernels may read and write this far beyond either end of a row of fixed volts.
inline constexpr int kFixedVoltsMargin = 256;

inline Fixed to_fixed_volts(float volts) { return to_fixed(volts * kFixedVolt); }
inline float volts_of(Fixed steps) { return static_cast<float>(steps) / kFixedVolt; }

struct Scaling {
  float scale = 1;
  float bias = 0;

  bool operator==(const Scaling&) const = default;
};

using WidenKernel = void (*)(Scaling scaling, const Fixed* in_v, float* out, int count);
WidenKernel widen_kernel(Target target);

}  // namespace flyback::kernels
