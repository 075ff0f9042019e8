#include "kernels/gun.h"

#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/gun.cc"
#include <hwy/foreach_target.h>

#include "kernels/gun-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {

float gun(GunParams p, const float* cathode_v, float* current_ua, int count) {
  return run_gun<float>(p, {cathode_v}, current_ua, count);
}

}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flyback::kernels {
namespace {

float gun_reference(GunParams p, const float* cathode_v, float* current_ua, int count) {
  float sum = 0;
  for (int i = 0; i < count; ++i) {
    float drive_v = p.cutoff_v - cathode_v[i];
    if (p.variance_per_v2 > 0 && drive_v > 0) {
      const float steps_v =
          std::hypot(cathode_v[i] - cathode_v[i - 1], cathode_v[i] - cathode_v[i + 1]);
      const float gain = (p.gamma - 1) * p.variance_per_v2 * std::pow(steps_v / drive_v, 2.0F);
      drive_v *= std::sqrt(1 + std::min(gain, kMostGainOfSquare));
    }
    current_ua[i] =
        drive_v > 0 ? p.full_current_ua * std::pow(drive_v / p.full_drive_v, p.gamma) : 0;
    sum += current_ua[i];
  }
  return sum;
}

HWY_EXPORT(gun);

}  // namespace

GunKernel gun_kernel(Target target) {
  return target.choose(HWY_DISPATCH_TABLE(gun), gun_reference);
}

}  // namespace flyback::kernels
#endif
