// The width of a line's true profile, for both forms of spot.h.
#if defined(FLYBACK_KERNELS_SPOT_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef FLYBACK_KERNELS_SPOT_INL_H
#undef FLYBACK_KERNELS_SPOT_INL_H
#else
#define FLYBACK_KERNELS_SPOT_INL_H
#endif

#include "kernels/lanes-inl.h"
#include "kernels/spot.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {

HWY_INLINE Floats to_the_16th(Floats x) {
  for (int i = 0; i < 4; ++i) x = hn::Mul(x, x);
  return x;
}

HWY_INLINE Floats one_over_sigma(const SpotParams& p, int channel, Floats light, Floats blur) {
  const Floats root = hn::Mul(light, quick_inverse_sqrt(hn::Max(light, all(1e-12F))));
  const Floats own = hn::MulAdd(root, all(p.growth[channel]), all(p.spot));
  const Floats held = hn::Clamp(light, all(0.01F), all(1));  // Its power must not underflow.
  const Floats narrowest =
      hn::MulAdd(to_the_16th(held), all(kWidestForHeadroom - 0.4F), hn::Mul(held, all(0.4F)));
  return quick_inverse_sqrt(
      hn::Max(hn::MulAdd(own, own, blur), hn::Max(hn::Mul(narrowest, narrowest), all(p.least))));
}

}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
