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
  const Ints bits = bits_of(x);
  const Floats exponent =
      hn::ConvertTo(FloatTag(), hn::Sub(hn::ShiftRight<23>(bits), all_ints(127)));
  const Floats mantissa =
      hn::BitCast(FloatTag(), hn::Or(hn::And(bits, all_ints(0x007fffff)), all_ints(0x3f800000)));
  const Floats m = hn::Sub(mantissa, all(1));
  return hn::MulAdd(m, evaluate(Cubic{1.4390143F, -0.6799413F, 0.3255901F, -0.0847652F}, m),
                    exponent);
}

HWY_INLINE Floats exp2(Floats x) {
  const Floats rounded = hn::Add(hn::Sub(x, all(0.5F)), all(kRounder));
  const Floats part = evaluate(Cubic{0.9999253F, 0.6958330F, 0.2260676F, 0.0780247F},
                               hn::Sub(x, hn::Sub(rounded, all(kRounder))));
  return hn::BitCast(FloatTag(), hn::Add(bits_of(part), hn::ShiftLeft<23>(bits_of(rounded))));
}

// In two loops, each with a chain of operations short enough for the processor to overlap.
float gun(GunParams p, const float* cathode_v, float* current_ua, int count) {
  const Floats per_volt = all(1 / p.full_drive_v);
  const Floats at_zero_volts = all(p.cutoff_v / p.full_drive_v);
  for (int i = 0; i < count; i += lanes()) {
    const Floats drive = hn::NegMulAdd(load(cathode_v + i), per_volt, at_zero_volts);
    store(hn::Mul(log2(hn::Max(drive, all(1e-9F))), all(p.gamma)), current_ua + i);
  }
  const Floats cut_off = all(-29 * p.gamma);  // Just above that least drive.
  const auto current = [&](int i) HWY_ATTR {
    const Floats logarithm = load(current_ua + i);
    return hn::IfThenElseZero(hn::Gt(logarithm, cut_off),
                              hn::Mul(exp2(logarithm), all(p.full_current_ua)));
  };
  Floats sum = all(0);
  int i = 0;
  for (; i + lanes() <= count; i += lanes()) {
    const Floats whole = current(i);
    store(whole, current_ua + i);
    sum = hn::Add(sum, whole);
  }
  if (i < count) {
    const Floats part =
        hn::IfThenElseZero(hn::FirstN(FloatTag(), static_cast<std::size_t>(count - i)), current(i));
    store(part, current_ua + i);
    sum = hn::Add(sum, part);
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
