#include "kernels/sweep.h"

#include <algorithm>
#include <cmath>

#include "kernels/edge_shape.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/sweep.cc"
#include <hwy/foreach_target.h>

#include "kernels/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {

// Where each column's blur starts. Kept apart from the blending, and that from the ripple: in one
// loop they make a chain of operations too long for the processor to overlap.
struct Footprints {
  alignas(64) std::array<std::int32_t, kMostSweptColumns> leftmost;
  alignas(64) std::array<float, kMostSweptColumns> past;  // Of the next boundary, in blur widths.
  alignas(64) std::array<float, kMostSweptColumns> inverse_width;
};

HWY_INLINE void locate(const SweepParams& p, Footprints& footprints, int count) {
  Floats column = indices(0);
  for (int i = 0; i < count; i += lanes()) {
    const Floats position = hn::Clamp(evaluate(p.position, column), all(p.lowest), all(p.highest));
    const Floats rounded = hn::Add(hn::Sub(position, all(p.width / 2 + 0.5F)), all(kRounder));
    const Floats inverse_width = evaluate(p.inverse_width, column);
    hn::Store(hn::Sub(bits_of(rounded), bits_of(all(kRounder))), IntTag(), &footprints.leftmost[i]);
    store(hn::Mul(hn::Sub(position, hn::Sub(rounded, all(kRounder - 1))), inverse_width),
          &footprints.past[i]);
    store(inverse_width, &footprints.inverse_width[i]);
    column = hn::Add(column, all(static_cast<float>(lanes())));
  }
}

// Under magnification a vector's columns lie within one vector of samples, so an unaligned load
// and a permutation do a gather's work.
template <bool kMagnified>
HWY_INLINE Floats fetch(const float* samples, Ints offsets) {
  if constexpr (kMagnified) {
    return hn::TableLookupLanes(load(samples), hn::IndicesFromVec(FloatTag(), offsets));
  } else {
    return hn::GatherIndex(FloatTag(), samples, offsets);
  }
}

// kEdges is the number of boundaries under the blur, or 0 if that is not known until run time.
template <std::size_t kChannels, bool kMagnified, int kEdges>
HWY_INLINE void blend(const SweepParams& p, const Footprints& footprints, const SweepChannel* from,
                      int count) {
  std::array<SweepChannel, kChannels> channels;
  std::copy_n(from, kChannels, channels.begin());
  const int edges = kEdges != 0 ? kEdges : static_cast<int>(std::ceil(p.width));
  Floats column = indices(0);
  for (int i = 0; i < count; i += lanes()) {
    const int base = footprints.leftmost[i];
    Ints offsets = hn::Sub(hn::Load(IntTag(), &footprints.leftmost[i]), all_ints(base));
    if constexpr (kMagnified && HWY_TARGET > HWY_AVX2)
      offsets = hn::And(offsets, all_ints(lanes() - 1));  // Past the row's end.
    const Floats stray = evaluate(p.stray, column);
    Floats past = load(&footprints.past[i]);

    std::array<Floats, kChannels> before;
    std::array<Floats, kChannels> sum;
    for (std::size_t c = 0; c < kChannels; ++c)
      sum[c] = before[c] = fetch<kMagnified>(channels[c].samples + base, offsets);
    for (int edge = 1; edge <= edges; ++edge) {
      const auto shares = shares_past_edge<kChannels>(past, p.roundness, stray);
      for (std::size_t c = 0; c < kChannels; ++c) {
        const Floats after = fetch<kMagnified>(channels[c].samples + base + edge, offsets);
        sum[c] = hn::MulAdd(hn::Sub(after, before[c]), shares[c], sum[c]);
        before[c] = after;
      }
      past = hn::Sub(past, load(&footprints.inverse_width[i]));
    }
    for (std::size_t c = 0; c < kChannels; ++c)
      store(hn::Mul(sum[c], all(channels[c].gain)), channels[c].light + i);
    column = hn::Add(column, all(static_cast<float>(lanes())));
  }
}

template <std::size_t kChannels>
HWY_INLINE void add_ripple(const SweepParams& p, const SweepChannel* from, int count) {
  if (from->ripple == nullptr) return;
  std::array<SweepChannel, kChannels> channels;
  std::copy_n(from, kChannels, channels.begin());
  Floats column = indices(0);
  for (int i = 0; i < count; i += lanes()) {
    const Floats gain = evaluate(p.ripple_gain, column);
    for (const SweepChannel& channel : channels) {
      const Floats light = load(channel.light + i);
      const Floats ripple =
          quick_divide(hn::Mul(light, gain), evaluate(channel.flatness, hn::Abs(light)));
      store(hn::Max(hn::Min(ripple, hn::Sub(all(1), light)), all(0)), channel.ripple + i);
    }
    column = hn::Add(column, all(static_cast<float>(lanes())));
  }
}

template <std::size_t kChannels>
HWY_INLINE void sweep_channels(const SweepParams& p, const SweepChannel* channels, int count) {
  Footprints footprints;
  locate(p, footprints, count);
  if (!p.magnified) {
    blend<kChannels, false, 0>(p, footprints, channels, count);
  } else if (p.width > 1 && p.width <= 2) {
    blend<kChannels, true, 2>(p, footprints, channels, count);
  } else if (p.width > 2 && p.width <= 3) {
    blend<kChannels, true, 3>(p, footprints, channels, count);
  } else {
    blend<kChannels, true, 0>(p, footprints, channels, count);
  }
  add_ripple<kChannels>(p, channels, count);
}

void sweep(const SweepParams& params, std::span<const SweepChannel> channels, int count) {
  const SweepParams p = params;  // A copy, which no store can alias.
  channels.size() == 3 ? sweep_channels<3>(p, channels.data(), count)
                       : sweep_channels<1>(p, channels.data(), count);
}

}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flyback::kernels {
namespace {

void sweep_reference(const SweepParams& p, std::span<const SweepChannel> channels, int count) {
  for (float stray_sign = channels.size() == 3 ? -1 : 0; const SweepChannel& channel : channels) {
    for (int i = 0; i < count; ++i) {
      const auto column = static_cast<float>(i);
      const float position = std::clamp(p.position.at(column), p.lowest, p.highest);
      const auto past = [&](int edge) {
        const float widths = (position - static_cast<float>(edge)) * p.inverse_width.at(column);
        return share_past_edge(widths, p.roundness) +
               stray_sign * p.stray.at(column) * share_slope(widths);
      };
      float light = 0;
      const int last = static_cast<int>(std::floor(position + p.width / 2));
      for (int k = static_cast<int>(std::floor(position - p.width / 2)); k <= last; ++k) {
        light += channel.gain * channel.samples[k] * (past(k) - past(k + 1));
      }
      channel.light[i] = light;
      if (channel.ripple == nullptr) continue;
      const float ripple = light * p.ripple_gain.at(column) / channel.flatness.at(std::abs(light));
      channel.ripple[i] = std::max(0.0F, std::min(ripple, 1 - light));
    }
    stray_sign += 1;
  }
}

HWY_EXPORT(sweep);

}  // namespace

SweepKernel sweep_kernel(Target target) {
  return target.choose(HWY_DISPATCH_TABLE(sweep), sweep_reference);
}

}  // namespace flyback::kernels
#endif
