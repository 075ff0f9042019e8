#include "kernels/gun.h"

#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/gun.cc"
#include <hwy/foreach_target.h>

#include "kernels/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {

// Minimax fits on [0, 1). With gamma at 2.25 the power is within 3e-4 of itself.
HWY_INLINE Floats log2(Floats x) {
  const Ints bits = hn::BitCast(IntTag(), x);
  const Floats exponent =
      hn::ConvertTo(FloatTag(), hn::Sub(hn::ShiftRight<23>(bits), all_ints(127)));
  const Floats mantissa =
      hn::BitCast(FloatTag(), hn::Or(hn::And(bits, all_ints(0x007fffff)), all_ints(0x3f800000)));
  const Floats m = hn::Sub(mantissa, all(1));
  return hn::MulAdd(m, evaluate(Cubic{1.4390143F, -0.6799413F, 0.3255901F, -0.0847652F}, m),
                    exponent);
}

HWY_INLINE Floats exp2(Floats x) {
  const Floats whole = hn::Floor(x);
  const Floats part =
      evaluate(Cubic{0.9999253F, 0.6958330F, 0.2260676F, 0.0780247F}, hn::Sub(x, whole));
  const Ints exponent = hn::ShiftLeft<23>(hn::ConvertTo(IntTag(), whole));
  return hn::BitCast(FloatTag(), hn::Add(hn::BitCast(IntTag(), part), exponent));
}

float gun(GunParams p, const float* cathode_v, float* current_ua, int count) {
  const Floats least_drive = all(1e-6F);  // Keeps the power's exponent in range.
  const Floats per_volt = all(1 / p.full_drive_v);
  Floats sum = all(0);
  for (int i = 0; i < count; i += lanes()) {
    const Floats drive = hn::Mul(hn::Sub(all(p.cutoff_v), load(cathode_v + i)), per_volt);
    const Floats power = exp2(hn::Mul(log2(hn::Max(drive, least_drive)), all(p.gamma)));
    Floats current =
        hn::IfThenElseZero(hn::Gt(drive, least_drive), hn::Mul(power, all(p.full_current_ua)));
    if (count - i < lanes()) {
      current =
          hn::IfThenElseZero(hn::FirstN(FloatTag(), static_cast<std::size_t>(count - i)), current);
    }
    store(current, current_ua + i);
    sum = hn::Add(sum, current);
  }
  return hn::GetLane(hn::SumOfLanes(FloatTag(), sum));
}

}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flyback::kernels {
namespace {

float gun_reference(GunParams p, const float* cathode_v, float* current_ua, int count) {
  float sum = 0;
  for (int i = 0; i < count; ++i) {
    const float drive = (p.cutoff_v - cathode_v[i]) / p.full_drive_v;
    current_ua[i] = drive > 0 ? p.full_current_ua * std::pow(drive, p.gamma) : 0;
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
