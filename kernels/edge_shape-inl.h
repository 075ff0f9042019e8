// The shares of edge_shape.h, for vectors.
#if defined(FLYBACK_KERNELS_EDGE_SHAPE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef FLYBACK_KERNELS_EDGE_SHAPE_INL_H
#undef FLYBACK_KERNELS_EDGE_SHAPE_INL_H
#else
#define FLYBACK_KERNELS_EDGE_SHAPE_INL_H
#endif

#include "kernels/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {

class EdgeShape {
 public:
  // Of three channels, red's blur is `misconvergence` widths short of green's, and blue's that far
  // past it.
  HWY_INLINE EdgeShape(float roundness, Floats misconvergence)
      : slope_(all(1 + roundness / 2)),
        slope_per_t2_(all(-2 * roundness)),
        lead_(hn::Mul(misconvergence, all(1.5F))),
        lead_per_t2_(hn::Mul(misconvergence, all(-6))) {}

  template <int kChannels>
  [[nodiscard]] HWY_INLINE std::array<Floats, kChannels> shares_past(Floats widths) const {
    const Floats t = hn::Clamp(widths, all(-0.5F), all(0.5F));
    const Floats t2 = hn::Mul(t, t);
    const Floats share = hn::MulAdd(t, hn::MulAdd(t2, slope_per_t2_, slope_), all(0.5F));
    if constexpr (kChannels == 1) {
      return {share};
    } else {
      const Floats lead = hn::MulAdd(t2, lead_per_t2_, lead_);
      return {hn::Sub(share, lead), share, hn::Add(share, lead)};
    }
  }

 private:
  Floats slope_;
  Floats slope_per_t2_;
  Floats lead_;
  Floats lead_per_t2_;
};

}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
