#include "kernels/sweep.h"

#include <cmath>

#include "kernels/edge_shape.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/sweep.cc"
#include <hwy/cache_control.h>
#include <hwy/foreach_target.h>

#include "kernels/edge_shape-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {

// Where each column's blur starts. Kept apart from the blending, and that from the ripple: in one
// loop they make a chain of operations too long for the processor to overlap.
struct Footprints {
  alignas(64) std::array<std::int32_t, kStripWidth> leftmost;
  StripRow past;  // Of the next boundary, in blur widths.
};

HWY_INLINE void locate(const SweepParams& p, const Columns& columns, Footprints& footprints) {
  for (int i = 0; i < columns.count; i += lanes()) {
    const Floats x2 = load(&columns.x2[i]);
    const Floats position =
        hn::Clamp(hn::MulAdd(load(&columns.x[i]), evaluate(p.samples_per_mm, x2), all(p.centre)),
                  all(p.lowest), all(p.highest));
    const Floats rounded = hn::Add(hn::Sub(position, all(p.width / 2 + 0.5F)), all(kRounder));
    hn::Store(hn::Sub(bits_of(rounded), bits_of(all(kRounder))), IntTag(), &footprints.leftmost[i]);
    store(hn::Mul(hn::Sub(position, hn::Sub(rounded, all(kRounder - 1))),
                  evaluate(p.inverse_width, x2)),
          &footprints.past[i]);
  }
}

// How far the samples under one vector of columns spread. If that is a vector or two, unaligned
// loads and permutations do a gather's work.
enum class Spread { kOneVectorForAllEdges, kOneVector, kTwoVectors, kAny };

template <Spread kSpread>
HWY_INLINE Floats fetch(const float* samples, Ints offsets, int edge) {
  const auto pick = [](const float* from, Ints which)
                        HWY_ATTR { return pick_lanes(load(from), which); };
  if constexpr (kSpread == Spread::kOneVectorForAllEdges) {
    return pick(samples, hn::Add(offsets, all_ints(edge)));
  } else if constexpr (kSpread == Spread::kOneVector) {
    return pick(samples + edge, offsets);
  } else if constexpr (kSpread == Spread::kTwoVectors) {
    const Ints within = hn::And(offsets, all_ints(lanes() - 1));
    return hn::IfThenElse(hn::RebindMask(FloatTag(), hn::Eq(within, offsets)),
                          pick(samples + edge, within), pick(samples + edge + lanes(), within));
  } else {
    return hn::GatherIndex(FloatTag(), samples + edge, offsets);
  }
}

// kEdges is the number of boundaries under the blur, or 0 if that is not known until run time.
template <int kChannels, Spread kSpread, int kEdges>
HWY_INLINE void blend(const SweepParams& p, const Columns& columns, const Footprints& footprints,
                      Rgb<const float*> samples, int first_channel, SweptLine& line) {
  const int edges = kEdges != 0 ? kEdges : static_cast<int>(std::ceil(p.width));
  for (int i = 0; i < columns.count; i += lanes()) {
    const int base = footprints.leftmost[i];
    // Rounding can put a column a hair before the one on its left.
    const Ints offsets =
        hn::Max(hn::Sub(hn::Load(IntTag(), &footprints.leftmost[i]), all_ints(base)), all_ints(0));
    const EdgeShape shape(p.roundness, hn::MulAdd(load(&columns.x[i]), all(p.misconvergence_per_mm),
                                                  all(p.misconvergence)));
    const Floats inverse_width = evaluate(p.inverse_width, load(&columns.x2[i]));
    Floats past = load(&footprints.past[i]);
    std::array<Floats, kChannels> before;
    std::array<Floats, kChannels> sum;
    for (int c = 0; c < kChannels; ++c) {
      hwy::Prefetch(samples[first_channel + c] + base + p.next_line);
      sum[c] = before[c] = fetch<kSpread>(samples[first_channel + c] + base, offsets, 0);
    }
    for (int edge = 1; edge <= edges; ++edge) {
      const auto shares = shape.shares_past<kChannels>(past);
      for (int c = 0; c < kChannels; ++c) {
        const Floats after = fetch<kSpread>(samples[first_channel + c] + base, offsets, edge);
        sum[c] = hn::MulAdd(hn::Sub(after, before[c]), shares[c], sum[c]);
        before[c] = after;
      }
      past = hn::Sub(past, inverse_width);
    }
    for (int c = 0; c < kChannels; ++c)
      store(hn::Max(sum[c], all(0)), &line.light[first_channel + c][i]);
  }
}

template <int kChannels>
HWY_INLINE void blend_any(const SweepParams& p, const Columns& columns,
                          const Rgb<const float*>& samples, int first_channel, SweptLine& line) {
  Footprints footprints;
  locate(p, columns, footprints);
  const auto blend_as = [&]<Spread kSpread, int kEdges>() HWY_ATTR {
    blend<kChannels, kSpread, kEdges>(p, columns, footprints, samples, first_channel, line);
  };
  // The last lane's sample is at most this far past the first's.
  const float reach = std::ceil(static_cast<float>(lanes() - 1) * p.longest_step + 0.002F);
  const float edges = std::ceil(p.width);
  const auto vector = static_cast<float>(lanes());
  if (reach + edges < vector && edges <= 3) {
    edges == 1   ? blend_as.template operator()<Spread::kOneVectorForAllEdges, 1>()
    : edges == 2 ? blend_as.template operator()<Spread::kOneVectorForAllEdges, 2>()
                 : blend_as.template operator()<Spread::kOneVectorForAllEdges, 3>();
  } else if (reach < vector) {
    blend_as.template operator()<Spread::kOneVector, 0>();
  } else if (reach < 2 * vector) {
    blend_as.template operator()<Spread::kTwoVectors, 0>();
  } else {
    blend_as.template operator()<Spread::kAny, 0>();
  }
}

HWY_INLINE void amplify(float gain, int count, StripRow& light) {
  if (gain == 1) return;
  for (int i = 0; i < count; i += lanes()) store(hn::Mul(load(&light[i]), all(gain)), &light[i]);
}

template <int kChannels>
HWY_INLINE void sweep_channels(const SweepParams& p, const Columns& columns,
                               const Rgb<const float*>& samples, int first_channel,
                               SweptLine& line) {
  blend_any<kChannels>(p, columns, samples, first_channel, line);
  for (int c = first_channel; c < first_channel + kChannels; ++c)
    amplify(p.gain[c], columns.count, line.light[c]);
  if (p.light_per_ripple == nullptr) return;
  const Rgb<Quadratic> light_per_ripple = *p.light_per_ripple;
  for (int i = 0; i < columns.count; i += lanes()) {
    const Floats gain = evaluate(p.ripple_gain, load(&columns.x2[i]));
    for (int c = first_channel; c < first_channel + kChannels; ++c) {
      const Floats light = load(&line.light[c][i]);
      const Floats ripple =
          quick_divide(hn::Mul(light, gain), evaluate(light_per_ripple[c], light));
      store(hn::Max(hn::Min(ripple, hn::Sub(all(1), light)), all(0)), &line.ripple[c][i]);
    }
  }
}

void sweep(const SweepParams& params, const Columns& columns, const Rgb<const float*>& samples,
           int channel, SweptLine& line) {
  const SweepParams p = params;  // A copy, which no store can alias.
  channel == kAllChannels ? sweep_channels<3>(p, columns, samples, 0, line)
                          : sweep_channels<1>(p, columns, samples, channel, line);
}

}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flyback::kernels {
namespace {

void sweep_reference(const SweepParams& p, const Columns& columns, const Rgb<const float*>& samples,
                     int channel, SweptLine& line) {
  for (int c = 0; c < 3; ++c) {
    if (channel != kAllChannels && channel != c) continue;
    const auto toward_blue = static_cast<float>(channel == kAllChannels ? c - 1 : 0);
    for (int i = 0; i < columns.count; ++i) {
      const float x = columns.x[i];
      const float position =
          std::clamp(p.centre + x * p.samples_per_mm.at(x * x), p.lowest, p.highest);
      const auto past = [&](int edge) {
        const float widths = (position - static_cast<float>(edge)) * p.inverse_width.at(x * x);
        return share_past_edge(widths, p.roundness) +
               toward_blue * (p.misconvergence + x * p.misconvergence_per_mm) * share_slope(widths);
      };
      float sum = 0;
      const int last = static_cast<int>(std::floor(position + p.width / 2));
      for (int k = static_cast<int>(std::floor(position - p.width / 2)); k <= last; ++k)
        sum += samples[c][k] * (past(k) - past(k + 1));
      const float light = line.light[c][i] = p.gain[c] * std::max(sum, 0.0F);
      if (p.light_per_ripple == nullptr) continue;
      const float ripple = light * p.ripple_gain.at(x * x) / (*p.light_per_ripple)[c].at(light);
      line.ripple[c][i] = std::max(0.0F, std::min(ripple, 1 - light));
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
