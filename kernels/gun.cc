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

// How far the cathode is past cut-off.
class Drive {
 public:
  // Past cut-off it is `least_v`.
  HWY_INLINE Drive(const GunParams& p, const float* cathode_v, float least_v)
      : cathode_v_(cathode_v),
        wanted_(p.prefetch != nullptr ? p.prefetch : cathode_v),
        cutoff_v_(all(p.cutoff_v)),
        least_v_(all(least_v)),
        gain_per_v2_(all((p.gamma - 1) * p.variance_per_v2)) {}

  [[nodiscard]] HWY_INLINE Floats mean(int i) const {
    hwy::Prefetch(wanted_ + i);
    return hn::Max(hn::Sub(cutoff_v_, load(cathode_v_ + i)), least_v_);
  }

  [[nodiscard]] HWY_INLINE Floats square_with_variance(int i) const {
    const Floats before = hn::Sub(load(cathode_v_ + i), load(cathode_v_ + i - 1));
    const Floats after = hn::Sub(load(cathode_v_ + i), load(cathode_v_ + i + 1));
    const Floats drive = mean(i);
    const Floats square = hn::Mul(drive, drive);
    const Floats gained =
        hn::MulAdd(hn::MulAdd(before, before, hn::Mul(after, after)), gain_per_v2_, square);
    return hn::Min(gained, hn::Mul(square, all(1 + kMostGainOfSquare)));
  }

 private:
  const float* cathode_v_;
  const float* wanted_;
  Floats cutoff_v_;
  Floats least_v_;
  Floats gain_per_v2_;
};

// Returns their sum.
template <typename CurrentAt>
HWY_INLINE float store_currents(const CurrentAt& current_at, float* current_ua, int count) {
  Floats sum = all(0);
  int i = 0;
  for (; i + lanes() <= count; i += lanes()) {
    const Floats whole = current_at(i);
    store(whole, current_ua + i);
    sum = hn::Add(sum, whole);
  }
  if (i < count) {
    const Floats part = hn::IfThenElseZero(
        hn::FirstN(FloatTag(), static_cast<std::size_t>(count - i)), current_at(i));
    store(part, current_ua + i);
    sum = hn::Add(sum, part);
  }
  return hn::GetLane(hn::SumOfLanes(FloatTag(), sum));
}

// Every preset has a gamma of 9/4, which takes only a square and roots.
inline constexpr float kUsualGamma = 2.25F;

HWY_INLINE float gun_by_roots(const GunParams& p, const float* cathode_v, float* current_ua,
                              int count) {
  const Drive drive(p, cathode_v, 0);
  const Floats at_one_volt = all(
      p.full_current_ua / (p.full_drive_v * p.full_drive_v * std::sqrt(std::sqrt(p.full_drive_v))));
  const auto of_mean = [&](int i) HWY_ATTR {
    const Floats mean = drive.mean(i);
    return hn::Mul(hn::Mul(hn::Mul(mean, mean), at_one_volt), fourth_root(mean));
  };
  const auto of_square = [&](int i) HWY_ATTR {
    const Floats square = drive.square_with_variance(i);
    return hn::Mul(hn::Mul(square, at_one_volt), eighth_root(square));
  };
  return p.variance_per_v2 > 0 ? store_currents(of_square, current_ua, count)
                               : store_currents(of_mean, current_ua, count);
}

HWY_INLINE float gun_by_logarithms(const GunParams& p, const float* cathode_v, float* current_ua,
                                   int count) {
  const Drive drive(p, cathode_v, 1e-8F);
  const float log_of_full = std::log2(std::max(p.full_current_ua, 1e-9F)) - 0.5F;
  const float log_of_one_volt = log_of_full - p.gamma * std::log2(p.full_drive_v);
  if (p.variance_per_v2 > 0) {
    const ScaledLog2 log_of_current(p.gamma / 2, log_of_one_volt);
    for (int i = 0; i < count; i += lanes())
      store(log_of_current(drive.square_with_variance(i)), current_ua + i);
  } else {
    const ScaledLog2 log_of_current(p.gamma, log_of_one_volt);
    for (int i = 0; i < count; i += lanes()) store(log_of_current(drive.mean(i)), current_ua + i);
  }

  // Just above the least drive; and a cold cathode gives nothing at any.
  const Floats cut_off = all(p.full_current_ua > 0 ? log_of_full - 26 * p.gamma : INFINITY);
  const auto of_logarithm = [&](int i) HWY_ATTR {
    const Floats logarithm = load(current_ua + i);
    return hn::IfThenElseZero(hn::Gt(logarithm, cut_off), exp2_past_half(logarithm));
  };
  return store_currents(of_logarithm, current_ua, count);
}

// Both work in two loops where one would have too long a chain for the processor to overlap.
float gun(GunParams p, const float* cathode_v, float* current_ua, int count) {
  return p.gamma == kUsualGamma ? gun_by_roots(p, cathode_v, current_ua, count)
                                : gun_by_logarithms(p, cathode_v, current_ua, count);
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
