#include "kernels/fixed/lag.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/fixed/lag.cc"
#include <hwy/foreach_target.h>

#include "kernels/fixed/slew_curve-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {
#if FLYBACK_HAS_WORDS

template <typename AnyPlace>
HWY_INLINE void follow_with_fixed_lag(const SlewCurve& curve, const Fixed* target_v, Fixed* mean_v,
                                      int count) {
  const SlewCurve lag = curve;  // A copy, which no store can alias.
  for (int i = 0; i < count; i += kWords) {
    const Words target = load(target_v + i);
    store(hn::Sub(target, AnyPlace(hn::Sub(target, load(target_v + i - 1))).on(lag)), mean_v + i);
  }
}

void fixed_lag(const SlewCurve& lag, float swing_v, const Fixed* target_v, Fixed* mean_v,
               int count) {
  swing_v < kNarrowSwingV ? follow_with_fixed_lag<NarrowPlace>(lag, target_v, mean_v, count)
                          : follow_with_fixed_lag<WidePlace>(lag, target_v, mean_v, count);
}

#else

void fixed_lag(const SlewCurve& lag, float swing_v, const Fixed* target_v, Fixed* mean_v,
               int count) {
  fixed_lag_kernel(Target::reference())(lag, swing_v, target_v, mean_v, count);
}

#endif
}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flyback::kernels {
namespace {

void fixed_lag_reference(const SlewCurve& lag, float /*swing_v*/, const Fixed* target_v,
                         Fixed* mean_v, int count) {
  for (int i = 0; i < count; ++i) {
    const float to_v = volts_of(target_v[i]);
    mean_v[i] = to_fixed_volts(to_v - lag.at(to_v - volts_of(target_v[i - 1])));
  }
}

HWY_EXPORT(fixed_lag);

}  // namespace

FixedLagKernel fixed_lag_kernel(Target target) {
  return target.choose(HWY_DISPATCH_TABLE(fixed_lag), fixed_lag_reference);
}

}  // namespace flyback::kernels
#endif
