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
  // A spot, or with a roundness of 0 a box, which shows no misconvergence.
  HWY_INLINE explicit Blend(float roundness) : bulge_(all_shares(roundness / 2)) {}

  // `past` is how far the blur's centre is past the first boundary, in kFixedPosition.
  // `inverse_width` is in kFixedLight, and `lead` is three times the misconvergence as a share.
  // `value(k, channel)` gives what lies beyond k boundaries, and `keep(channel, sum)` takes the
  // result.
  template <typename Edges, typename Value, typename Keep>
  HWY_INLINE void operator()(Words past, Words inverse_width, Words lead, Edges edges,
                             const Value& value, const Keep& keep) const {
    Words red_before = value(0, 0);
    Words green_before = value(0, kChannels / 2);
    Words blue_before = value(0, kChannels - 1);
    Words red = all_words(0);
    Words green = red;
    Words blue = red;
    const Words red_first = red_before;
    const Words green_first = green_before;
    const Words blue_first = blue_before;
    const auto cross_edge = [&](int edge) HWY_ATTR {
      // With u twice the widths, the share is 1/2 + u/2 + u/2 bulge, where bulge is (1 - u^2)/2.
      constexpr int kHalfWidth = kFixedPosition / 4;
      const Words half_u = hn::ShiftLeft<4>(
          hn::Clamp(times(past, inverse_width), all_words(-kHalfWidth), all_words(kHalfWidth)));
      const Words bulge = less_or_0(bulge_, times(half_u, doubled(half_u)));
      const Words share = hn::Add(half_u, times(half_u, bulge));
      const auto cross = [&](int channel, Words its_share, Words& before, Words& sum) HWY_ATTR {
        const Words after = value(edge, channel);
        sum = hn::Add(sum, times(hn::Sub(before, after), its_share));
        before = after;
      };
      cross(kChannels / 2, share, green_before, green);
      if constexpr (kChannels == 3) {
        const Words shift = times(bulge, lead);
        cross(0, hn::Sub(share, shift), red_before, red);
        cross(2, hn::Add(share, shift), blue_before, blue);
      }
      past = hn::Sub(past, all_words(kFixedPosition));
    };
    if constexpr (std::is_integral_v<Edges>) {
      for (int edge = 1; edge <= edges; ++edge) cross_edge(edge);
    } else {
      HWY_UNROLL(8)
      for (int edge = 1; edge <= Edges::value; ++edge) cross_edge(edge);
    }
    // The mean is rounded up, as is the half of a difference that counts whole.
    keep(kChannels / 2, hn::Sub(mean_of(green_first, green_before), green));
    if constexpr (kChannels == 3) {
      keep(0, hn::Sub(mean_of(red_first, red_before), red));
      keep(2, hn::Sub(mean_of(blue_first, blue_before), blue));
    }
  }

 private:
  Words bulge_;
};

#endif

}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
