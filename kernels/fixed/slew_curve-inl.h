// Where on a SlewCurve a distance lies. The two places give the same values, where both can be
// used.
#if defined(FLYBACK_KERNELS_FIXED_SLEW_CURVE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef FLYBACK_KERNELS_FIXED_SLEW_CURVE_INL_H
#undef FLYBACK_KERNELS_FIXED_SLEW_CURVE_INL_H
#else
#define FLYBACK_KERNELS_FIXED_SLEW_CURVE_INL_H
#endif

#include "kernels/fixed/slew_curve.h"
#include "kernels/fixed/words-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {

#if FLYBACK_HAS_WORDS

// Within kNarrowSwingV.
class NarrowPlace {
 public:
  HWY_INLINE explicit NarrowPlace(Words error) : place_(error) {}
  [[nodiscard]] HWY_INLINE Words on(const SlewCurve& curve) const {
    return place_.on(curve.narrow);
  }

 private:
  Place place_;
};

class WidePlace {
 public:
  HWY_INLINE explicit WidePlace(Words error)
      : place_(error),
        if_rising_(hn::Or(place_.bytes, hn::ShiftRight<15>(error))),
        if_falling_(hn::Or(place_.bytes, hn::Not(hn::ShiftRight<15>(error)))) {}

  [[nodiscard]] HWY_INLINE Words on(const SlewCurve& curve) const {
    return place_.polynomial<3>([&](int k) HWY_ATTR {
      const auto pick = [k](const Curve& side, Words bytes) HWY_ATTR {
        return pick_bytes_or_0(hn::LoadDup128(WordTag(), side.terms[k].data()), bytes);
      };
      return hn::Or(pick(curve.rising, if_rising_), pick(curve.falling, if_falling_));
    });
  }

 private:
  Place place_;
  Words if_rising_;
  Words if_falling_;
};

#endif

}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
