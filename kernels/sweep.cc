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

HWY_INLINE Floats ripple_of(Floats light, const Quadratic& depth, Floats gain) {
  const Floats root = quick_sqrt(hn::Clamp(light, all(1e-12F), all(1)));
  const Floats ripple = hn::Mul(hn::Mul(light, gain), evaluate(depth, root));
  return hn::Max(hn::Min(ripple, hn::Sub(all(1), light)), all(0));
}

template <std::size_t kChannels, bool kMagnified>
HWY_INLINE void sweep_channels(SweepParams p, const SweepChannel* from, int count) {
  std::array<SweepChannel, kChannels> channels;
  std::copy_n(from, kChannels, channels.begin());
  const int edges = static_cast<int>(std::ceil(p.width));
  for (int i = 0; i < count; i += lanes()) {
    const Floats column = hn::Min(indices(i), all(static_cast<float>(count - 1)));
    const Floats position = hn::Clamp(evaluate(p.position, column), all(p.lowest), all(p.highest));
    Ints leftmost = hn::ConvertTo(IntTag(), hn::Floor(hn::Sub(position, all(p.width / 2))));
    const int base = hn::GetLane(leftmost);
    Ints offsets = hn::Sub(leftmost, all_ints(base));
    if constexpr (kMagnified) {
      offsets = hn::Min(offsets, all_ints(lanes() - 1));  // Rounding, at exactly one to one.
      leftmost = hn::Add(offsets, all_ints(base));
    }
    const Floats inverse_width = evaluate(p.inverse_width, column);
    Floats past = hn::Mul(hn::Sub(position, hn::ConvertTo(FloatTag(), leftmost)), inverse_width);

    std::array<Floats, kChannels> before;
    std::array<Floats, kChannels> sum;
    for (std::size_t c = 0; c < kChannels; ++c) {
      sum[c] = before[c] = fetch<kMagnified>(channels[c].samples + base, offsets);
    }
    for (int edge = 1; edge <= edges; ++edge) {
      past = hn::Sub(past, inverse_width);
      const Floats share = share_past_edge(past, p.roundness);
      for (std::size_t c = 0; c < kChannels; ++c) {
        const Floats after = fetch<kMagnified>(channels[c].samples + base + edge, offsets);
        sum[c] = hn::MulAdd(hn::Sub(after, before[c]), share, sum[c]);
        before[c] = after;
      }
    }
    const Floats ripple_gain = evaluate(p.ripple_gain, column);
    for (std::size_t c = 0; c < kChannels; ++c) {
      const Floats light = hn::Mul(sum[c], all(channels[c].gain));
      store(light, channels[c].light + i);
      if (channels[0].ripple != nullptr) {
        store(ripple_of(light, channels[c].depth, ripple_gain), channels[c].ripple + i);
      }
    }
  }
}

void sweep(const SweepParams& params, std::span<const SweepChannel> channels, int count) {
  if (channels.size() == 3) {
    params.magnified ? sweep_channels<3, true>(params, channels.data(), count)
                     : sweep_channels<3, false>(params, channels.data(), count);
  } else {
    params.magnified ? sweep_channels<1, true>(params, channels.data(), count)
                     : sweep_channels<1, false>(params, channels.data(), count);
  }
}

}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flyback::kernels {
namespace {

void sweep_reference(const SweepParams& p, std::span<const SweepChannel> channels, int count) {
  for (const SweepChannel& channel : channels) {
    for (int i = 0; i < count; ++i) {
      const auto column = static_cast<float>(i);
      const float position = std::clamp(p.position.at(column), p.lowest, p.highest);
      const auto past = [&](int edge) {
        const float widths = (position - static_cast<float>(edge)) * p.inverse_width.at(column);
        return share_past_edge(widths, p.roundness);
      };
      float light = 0;
      const int last = static_cast<int>(std::floor(position + p.width / 2));
      for (int k = static_cast<int>(std::floor(position - p.width / 2)); k <= last; ++k) {
        light += channel.gain * channel.samples[k] * (past(k) - past(k + 1));
      }
      channel.light[i] = light;
      if (channel.ripple == nullptr) continue;
      const float depth = channel.depth.at(std::sqrt(std::clamp(light, 0.0F, 1.0F)));
      channel.ripple[i] =
          std::max(0.0F, std::min(light * depth * p.ripple_gain.at(column), 1 - light));
    }
  }
}

HWY_EXPORT(sweep);

}  // namespace

SweepKernel sweep_kernel(Target target) {
  return target.choose(HWY_DISPATCH_TABLE(sweep), sweep_reference);
}

}  // namespace flyback::kernels
#endif
