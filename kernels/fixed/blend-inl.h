// Blends samples or lines by the shares of edge_shape.h.
#if defined(FLYBACK_KERNELS_FIXED_BLEND_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef FLYBACK_KERNELS_FIXED_BLEND_INL_H
#undef FLYBACK_KERNELS_FIXED_BLEND_INL_H
#else
#define FLYBACK_KERNELS_FIXED_BLEND_INL_H
#endif

#include "kernels/fixed/blend.h"
#include "kernels/fixed/words-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {

#if FLYBACK_HAS_WORDS

// Shares are kept less 1/2, since misconvergence takes them a little outside 0 to 1. So the sum
// starts from the mean of the first and the last, and it may end a little under 0.
template <int kChannels>
class Blend {
 public:
  using Values = std::array<Words, kChannels>;

  HWY_INLINE explicit Blend(float roundness) : roundness_(all_shares(roundness)) {}

  // `past` is how far the blur's centre is past the first boundary, in kFixedPosition.
  // `inverse_width` is in kFixedLight, and `lead` is three times the misconvergence as a share.
  // `values(k)` gives what lies beyond k boundaries.
  template <typename Fetch>
  HWY_INLINE Values operator()(Words past, Words inverse_width, Words lead, int edges,
                               const Fetch& values) const {
    const Values first = values(0);
    Values before = first;
    Values sum;
    sum.fill(all_words(0));
    for (int edge = 1; edge <= edges; ++edge) {
      const Values shares = shares_past(times(past, inverse_width), lead);
      const Values after = values(edge);
      for (int c = 0; c < kChannels; ++c)
        sum[c] = hn::Add(sum[c], times(hn::Sub(after[c], before[c]), shares[c]));
      before = after;
      past = hn::Sub(past, all_words(kFixedPosition));
    }
    // Rounded down, since a difference that counts whole has had its half rounded up.
    for (int c = 0; c < kChannels; ++c)
      sum[c] = hn::Add(sum[c], top_bits<15>(hn::Add(first[c], before[c])));
    return sum;
  }

 private:
  // With u twice the widths, the share is 1/2 + u/2 + roundness/4 u (1 - u^2).
  [[nodiscard]] HWY_INLINE Values shares_past(Words widths, Words lead) const {
    constexpr int kHalfWidth = kFixedPosition / 4;
    const Words half_u =
        hn::ShiftLeft<4>(hn::Clamp(widths, all_words(-kHalfWidth), all_words(kHalfWidth)));
    // A quarter of 1 - u^2.
    const Words within = hn::Sub(all_shares(0.25F), times(half_u, half_u));
    const Words share = hn::Add(half_u, doubled(times(times(half_u, roundness_), within)));
    if constexpr (kChannels == 1) {
      return {share};
    } else {
      const Words shift = doubled(times(within, lead));
      return {hn::Sub(share, shift), share, hn::Add(share, shift)};
    }
  }

  Words roundness_;
};

#endif

}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
