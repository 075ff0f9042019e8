#include "kernels/beam.h"

#include <numbers>

#include "kernels/edge_shape.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/beam.cc"
#include <hwy/foreach_target.h>

#include "kernels/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {

// cos(2 pi (v - 1/2)), within 0.0014.
HWY_INLINE Floats line_profile(Floats position) {
  const Floats off_centre = hn::Sub(hn::Sub(position, hn::Floor(position)), all(0.5F));
  return evaluate(Cubic{0.9986064F, -19.555593F, 61.137789F, -59.661517F},
                  hn::Mul(off_centre, off_centre));
}

// kEdges is the number of boundaries between `lines`, or 0 for any number, and for adding.
template <std::size_t kChannels, bool kRipple, int kEdges>
HWY_INLINE void draw_stretch(const BeamParams& p,
                             const std::array<BeamChannel, kChannels>& channels, LineRange lines,
                             int begin, int end) {
  const int edges = kEdges != 0 ? kEdges : lines.last - lines.first;
  const Quadratic from_first_edge = {p.position.c0 - static_cast<float>(lines.first + 1),
                                     p.position.c1, p.position.c2};
  Floats column = indices(begin);
  for (int i = begin; i < end; i += lanes()) {
    const Floats position = evaluate(from_first_edge, column);
    const Floats profile = line_profile(position);
    const auto line_light = [&](std::size_t c, int line) HWY_ATTR {
      const std::ptrdiff_t at = (line & p.ring_mask) * p.ring_stride + i;
      const Floats mean = load(channels[c].light + at);
      if constexpr (kRipple) return hn::MulAdd(load(channels[c].ripple + at), profile, mean);
      return mean;
    };
    const Floats inverse_width = evaluate(p.inverse_width, column);
    Floats past = hn::Mul(position, inverse_width);

    std::array<Floats, kChannels> above;
    std::array<Floats, kChannels> sum;
    for (std::size_t c = 0; c < kChannels; ++c) sum[c] = above[c] = line_light(c, lines.first);
    for (int edge = 1; edge <= edges; ++edge) {
      const auto shares = shares_past_edge<kChannels>(past, p.roundness, all(p.stray));
      for (std::size_t c = 0; c < kChannels; ++c) {
        const Floats below = line_light(c, lines.first + edge);
        sum[c] = hn::MulAdd(hn::Sub(below, above[c]), shares[c], sum[c]);
        above[c] = below;
      }
      past = hn::Sub(past, inverse_width);
    }
    for (std::size_t c = 0; c < kChannels; ++c) {
      store(kEdges == 0 && p.add ? hn::Add(sum[c], load(channels[c].row + i)) : sum[c],
            channels[c].row + i);
    }
    column = hn::Add(column, all(static_cast<float>(lanes())));
  }
}

template <std::size_t kChannels, bool kRipple>
HWY_INLINE void draw_row(const BeamParams& p, const BeamChannel* from, int count) {
  std::array<BeamChannel, kChannels> channels;
  std::copy_n(from, kChannels, channels.begin());
  // A curved row crosses several lines, but a short stretch of it touches only two or three.
  constexpr int kStretch = 128;
  for (int begin = 0; begin < count; begin += kStretch) {
    const int end = std::min(begin + kStretch, count);
    const LineRange lines = lines_touched(p, begin, end);
    if (!p.add && lines.last == lines.first + 1) {
      draw_stretch<kChannels, kRipple, 1>(p, channels, lines, begin, end);
    } else if (!p.add && lines.last == lines.first + 2) {
      draw_stretch<kChannels, kRipple, 2>(p, channels, lines, begin, end);
    } else {
      draw_stretch<kChannels, kRipple, 0>(p, channels, lines, begin, end);
    }
  }
}

void beam(const BeamParams& params, std::span<const BeamChannel> channels, int count) {
  const BeamParams p = params;  // A copy, which no store can alias.
  const bool ripple = channels.front().ripple != nullptr;
  if (channels.size() == 3) {
    ripple ? draw_row<3, true>(p, channels.data(), count)
           : draw_row<3, false>(p, channels.data(), count);
  } else {
    ripple ? draw_row<1, true>(p, channels.data(), count)
           : draw_row<1, false>(p, channels.data(), count);
  }
}

}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flyback::kernels {
namespace {

void beam_reference(const BeamParams& p, std::span<const BeamChannel> channels, int count) {
  for (float stray = channels.size() == 3 ? -p.stray : 0; const BeamChannel& channel : channels) {
    for (int i = 0; i < count; ++i) {
      const auto column = static_cast<float>(i);
      const float position = p.position.at(column);
      const auto past = [&](int edge) {
        const float widths = (position - static_cast<float>(edge)) * p.inverse_width.at(column);
        return share_past_edge(widths, p.roundness) + stray * share_slope(widths);
      };
      const float profile = std::cos(2 * std::numbers::pi_v<float> * (position - 0.5F));
      float light = p.add ? channel.row[i] : 0;
      const LineRange lines = lines_touched(p, i, i + 1);
      for (int k = lines.first; k <= lines.last; ++k) {
        const std::ptrdiff_t at = (k & p.ring_mask) * p.ring_stride + i;
        const float ripple = channel.ripple == nullptr ? 0 : channel.ripple[at];
        light += (past(k) - past(k + 1)) * (channel.light[at] + ripple * profile);
      }
      channel.row[i] = light;
    }
    stray += p.stray;
  }
}

HWY_EXPORT(beam);

}  // namespace

BeamKernel beam_kernel(Target target) {
  return target.choose(HWY_DISPATCH_TABLE(beam), beam_reference);
}

}  // namespace flyback::kernels
#endif
