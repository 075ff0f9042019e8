#include "kernels/fixed/gun.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/fixed/gun.cc"
#include <hwy/foreach_target.h>

#include "kernels/gun-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {

float fixed_gun(GunParams p, Scaling to_cathode, const Fixed* drive_v, float* current_ua,
                int count) {
  return run_gun<Fixed>(p, {drive_v, to_cathode.scale / kFixedVolt, to_cathode.bias}, current_ua,
                        count);
}

}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flyback::kernels {
namespace {

float fixed_gun_reference(GunParams p, Scaling to_cathode, const Fixed* drive_v, float* current_ua,
                          int count) {
  float sum = 0;
  for (int i = 0; i < count; ++i) {
    std::array<float, 3> cathode_v{};
    widen_kernel(Target::reference())(to_cathode, drive_v + i - 1, cathode_v.data(), 3);
    sum += gun_kernel(Target::reference())(p, &cathode_v[1], current_ua + i, 1);
  }
  return sum;
}

HWY_EXPORT(fixed_gun);

}  // namespace

FixedGunKernel fixed_gun_kernel(Target target) {
  return target.choose(HWY_DISPATCH_TABLE(fixed_gun), fixed_gun_reference);
}

}  // namespace flyback::kernels
#endif
