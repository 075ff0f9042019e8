#include "kernels/gun.h"

#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/gun.cc"
#include <hwy/cache_control.h>
#include <hwy/foreach_target.h>

#include "kernels/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {

// offset + scale * log2(x). A float's bits, read as a whole number, are its logarithm but for a bow
// within each octave. With gamma at 2.25 the power is within 3e-4 of itself. Both fits are from
// tools/fit_polynomials.py.
class ScaledLog2 {
 public:
  ScaledLog2(float scale, float offset)
      : per_bit_(scale * 0x1p-23F),
        offset_(offset),
        bow_({0.4390143F * scale, -0.6799413F * scale, 0.3255901F * scale, -0.0847652F * scale}) {}

  HWY_INLINE Floats operator()(Floats x) const {
    const Ints from_one = hn::Sub(bits_of(x), bits_of(all(1)));
    const Floats line =
        hn::MulAdd(hn::ConvertTo(FloatTag(), from_one), all(per_bit_), all(offset_));
    const Floats in_octave =
        hn::Sub(hn::Or(hn::And(x, hn::BitCast(FloatTag(), all_ints(0x007fffff))), all(1)), all(1));
    return hn::MulAdd(in_octave, evaluate(bow_, in_octave), line);
  }

 private:
  float per_bit_;
  float offset_;
  Cubic bow_;
};

// Of x + 1/2, which lets rounding find the octave.
HWY_INLINE Floats exp2_past_half(Floats x) {
  const Floats rounded = hn::Add(x, all(kRounder));
  const Floats part = evaluate(Cubic{1.4141118F, 0.9804191F, 0.3431047F, 0.0780247F},
                               hn::Sub(x, hn::Sub(rounded, all(kRounder))));
  return hn::BitCast(FloatTag(), hn::Add(bits_of(part), hn::ShiftLeft<23>(bits_of(rounded))));
}

// In two loops, each with a chain of operations short enough for the processor to overlap.
float gun(GunParams p, const float* cathode_v, float* current_ua, int count) {
  const float log_of_full = std::log2(std::max(p.full_current_ua, 1e-9F)) - 0.5F;
  const float log_of_one_volt = log_of_full - p.gamma * std::log2(p.full_drive_v);
  const float* const wanted = p.wanted_next != nullptr ? p.wanted_next : current_ua;
  const auto drive = [&](int i) HWY_ATTR {
    hwy::Prefetch(wanted + i);
    return hn::Max(hn::Sub(all(p.cutoff_v), load(cathode_v + i)), all(1e-8F));
  };
  if (p.variance_per_v2 > 0) {
    const ScaledLog2 log_of_current(p.gamma / 2, log_of_one_volt);
    const Floats gain_per_v2 = all((p.gamma - 1) * p.variance_per_v2);
    for (int i = 0; i < count; i += lanes()) {
      const Floats before = hn::Sub(load(cathode_v + i), load(cathode_v + i - 1));
      const Floats after = hn::Sub(load(cathode_v + i), load(cathode_v + i + 1));
      const Floats square = hn::Mul(drive(i), drive(i));
      const Floats gained =
          hn::MulAdd(hn::MulAdd(before, before, hn::Mul(after, after)), gain_per_v2, square);
      store(log_of_current(hn::Min(gained, hn::Mul(square, all(1 + kMostGainOfSquare)))),
            current_ua + i);
    }
  } else {
    const ScaledLog2 log_of_current(p.gamma, log_of_one_volt);
    for (int i = 0; i < count; i += lanes()) store(log_of_current(drive(i)), current_ua + i);
  }

  // Just above the least drive; and a cold cathode gives nothing at any.
  const Floats cut_off = all(p.full_current_ua > 0 ? log_of_full - 26 * p.gamma : INFINITY);
  const auto current = [&](int i) HWY_ATTR {
    const Floats logarithm = load(current_ua + i);
    return hn::IfThenElseZero(hn::Gt(logarithm, cut_off), exp2_past_half(logarithm));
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
