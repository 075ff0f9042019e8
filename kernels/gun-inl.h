// The law of gun.h, for a cathode's voltage in floats or in fixed point.
#if defined(FLYBACK_KERNELS_GUN_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef FLYBACK_KERNELS_GUN_INL_H
#undef FLYBACK_KERNELS_GUN_INL_H
#else
#define FLYBACK_KERNELS_GUN_INL_H
#endif

#include <hwy/cache_control.h>

#include <cmath>

#include "kernels/gun.h"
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

// A row in which the cathode is at `zero_v + volts_per_unit * sample`.
template <typename Sample>
struct CathodeRow {
  const Sample* samples;
  float volts_per_unit = 1;
  float zero_v = 0;
};

// How far the cathode is past cut-off.
template <typename Sample>
class Drive {
 public:
  // Past cut-off it is `least_v`.
  HWY_INLINE Drive(const GunParams& p, CathodeRow<Sample> cathode, float least_v)
      : samples_(cathode.samples),
        wanted_(p.prefetch),
        at_zero_(all(p.cutoff_v - cathode.zero_v)),
        per_unit_(all(-cathode.volts_per_unit)),
        least_(all(least_v)),
        gain_per_unit2_(all((p.gamma - 1) * p.variance_per_v2 * cathode.volts_per_unit *
                            cathode.volts_per_unit)) {}

  [[nodiscard]] HWY_INLINE Floats mean(int i) const {
    if (wanted_ != nullptr) hwy::Prefetch(wanted_ + i);
    return hn::Max(hn::MulAdd(sample(i), per_unit_, at_zero_), least_);
  }

  [[nodiscard]] HWY_INLINE Floats square_with_variance(int i) const {
    const Floats before = hn::Sub(sample(i), sample(i - 1));
    const Floats after = hn::Sub(sample(i), sample(i + 1));
    const Floats drive = mean(i);
    const Floats square = hn::Mul(drive, drive);
    const Floats gained =
        hn::MulAdd(hn::MulAdd(before, before, hn::Mul(after, after)), gain_per_unit2_, square);
    return hn::Min(gained, hn::Mul(square, all(1 + kMostGainOfSquare)));
  }

 private:
  [[nodiscard]] HWY_INLINE Floats sample(int i) const { return load_as_floats(samples_ + i); }

  const Sample* samples_;
  const float* wanted_;
  Floats at_zero_;
  Floats per_unit_;
  Floats least_;
  Floats gain_per_unit2_;
};

// Returns their sum.
template <typename CurrentAt>
HWY_INLINE float store_currents(const CurrentAt& current_at, float* current_ua, int count) {
  Floats sum = all(0);
  int i = 0;
  // Several at once, so that their chains of operations overlap.
  for (constexpr int kAtOnce = 2; i + kAtOnce * lanes() <= count; i += kAtOnce * lanes()) {
    std::array<Floats, kAtOnce> currents;
    for (int v = 0; v < kAtOnce; ++v) currents[v] = current_at(i + v * lanes());
    for (int v = 0; v < kAtOnce; ++v) store(currents[v], current_ua + i + v * lanes());
    sum = hn::Add(sum, hn::Add(currents[0], currents[1]));
  }
  for (; i < count; i += lanes()) {
    const Floats part = hn::IfThenElseZero(
        hn::FirstN(FloatTag(), static_cast<std::size_t>(count - i)), current_at(i));
    store(part, current_ua + i);
    sum = hn::Add(sum, part);
  }
  return hn::GetLane(hn::SumOfLanes(FloatTag(), sum));
}

// Every preset has a gamma of 9/4, which takes only a square and roots.
inline constexpr float kUsualGamma = 2.25F;

template <typename Sample>
HWY_INLINE float gun_by_roots(const GunParams& p, CathodeRow<Sample> cathode, float* current_ua,
                              int count) {
  const Drive drive(p, cathode, 0);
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

// In two loops, where one would have too long a chain for the processor to overlap.
template <typename Sample>
HWY_INLINE float gun_by_logarithms(const GunParams& p, CathodeRow<Sample> cathode,
                                   float* current_ua, int count) {
  const Drive drive(p, cathode, 1e-8F);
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

template <typename Sample>
HWY_INLINE float run_gun(const GunParams& p, CathodeRow<Sample> cathode, float* current_ua,
                         int count) {
  return p.gamma == kUsualGamma ? gun_by_roots(p, cathode, current_ua, count)
                                : gun_by_logarithms(p, cathode, current_ua, count);
}

}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
