// An electron gun: current = full * ((cut-off - cathode) / drive) ^ gamma, and none past cut-off.
//
// A sample is a mean, and the power of a mean is less than the mean of the power. So where the
// voltage moves within a sample, its variance is judged from the steps to the two neighbours, and
// the square of cut-off - cathode gains gamma - 1 times that.
#pragma once

#include "kernels/rows.h"
#include "kernels/target.h"

namespace flyback::kernels {

// A drive that never goes under 0 can vary only so much about its mean, so black stays black.
inline constexpr float kMostGainOfSquare = 1.5F;

struct GunParams {
  float cutoff_v = 0;
  float full_drive_v = 1;
  float full_current_ua = 0;
  float gamma = 1;  // At most 3.
  // The variance over the sum of the two steps' squares. Above 0, a sample either side is read.
  float variance_per_v2 = 0;
  // A row to fetch into the cache meanwhile, since this kernel leaves the memory idle.
  const float* prefetch = nullptr;

  bool operator==(const GunParams&) const = default;
};

// Returns the sum of the currents.
using GunKernel = float (*)(GunParams params, const float* cathode_v, float* current_ua, int count);
GunKernel gun_kernel(Target target);

}  // namespace flyback::kernels
