// gun.h for a cathode whose voltage is a straight line in a row of fixed volts.
#pragma once

#include "kernels/fixed/volts.h"
#include "kernels/gun.h"

namespace flyback::kernels {

using FixedGunKernel = float (*)(GunParams params, Scaling to_cathode, const Fixed* drive_v,
                                 float* current_ua, int count);
FixedGunKernel fixed_gun_kernel(Target target);

}  // namespace flyback::kernels
