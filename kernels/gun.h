// An electron gun: current = full * ((cut-off - cathode) / drive) ^ gamma, and none past cut-off.
#pragma once

#include "kernels/rows.h"
#include "kernels/target.h"

namespace flyback::kernels {

struct GunParams {
  float cutoff_v = 0;
  float full_drive_v = 1;
  float full_current_ua = 0;
  float gamma = 1;  // At most 3.
  // A row to fetch into the cache meanwhile, since this kernel leaves the memory idle.
  const float* wanted_next = nullptr;
};

// Returns the sum of the currents.
using GunKernel = float (*)(GunParams params, const float* cathode_v, float* current_ua, int count);
GunKernel gun_kernel(Target target);

}  // namespace flyback::kernels
