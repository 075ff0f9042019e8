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
    assert(edges <= kMostEdges);
    std::array<Words, kMostEdges> shares;
    std::array<Words, kMostEdges> shifts;
    for_each_edge(edges, [&](int edge) HWY_ATTR {
      // With u twice the widths, the share is 1/2 + u/2 + u/2 bulge, where bulge is (1 - u^2)/2.
      constexpr int kHalfWidth = kFixedPosition / 4;
      const Words half_u = hn::ShiftLeft<4>(
          hn::Clamp(times(past, inverse_width), all_words(-kHalfWidth), all_words(kHalfWidth)));
      const Words bulge = less_or_0(bulge_, times(half_u, doubled(half_u)));
      shares[edge] = hn::Add(half_u, times(half_u, bulge));
      if constexpr (kChannels == 3) shifts[edge] = times(bulge, lead);
      past = hn::Sub(past, all_words(kFixedPosition));
    });
    // A channel at a time, which needs the fewest registers.
    HWY_UNROLL(3)
    for (int c = 0; c < kChannels; ++c) {
      const Words first = value(0, c);
      Words before = first;
      Words sum = all_words(0);
      for_each_edge(edges, [&](int edge) HWY_ATTR {
        const Words share = c == kChannels / 2 ? shares[edge]
                            : c == 0           ? hn::Sub(shares[edge], shifts[edge])
                                               : hn::Add(shares[edge], shifts[edge]);
        const Words after = value(edge + 1, c);
        sum = hn::Add(sum, times(hn::Sub(before, after), share));
        before = after;
      });
      // The mean is rounded up, as is the half of a difference that counts whole.
      keep(c, hn::Sub(mean_of(first, before), sum));
    }
  }

 private:
  static constexpr int kMostEdges = kWidestFixedBlur + 2;

  template <typename Edges, typename Use>
  static HWY_INLINE void for_each_edge(Edges edges, const Use& use) {
    if constexpr (std::is_integral_v<Edges>) {
      for (int edge = 0; edge < edges; ++edge) use(edge);
    } else {
      HWY_UNROLL(8)
      for (int edge = 0; edge < Edges::value; ++edge) use(edge);
    }
  }

  Words bulge_;
};

#endif

}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
