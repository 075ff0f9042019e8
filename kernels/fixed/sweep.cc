#include "kernels/fixed/sweep.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/fixed/sweep.cc"
#include <hwy/cache_control.h>
#include <hwy/foreach_target.h>

#include "kernels/fixed/blend-inl.h"
#include "kernels/fixed/blocks-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {
#if FLYBACK_HAS_WORDS

// The samples under a strip, with room for the blur and for whole vectors.
inline constexpr int kMostSamples = kLongestFixedStep * kStripWidth + 4 * kMaxLanes;
using Samples = std::array<Fixed, kMostSamples>;

// Steps of the golden ratio, which spread evenly between -1/2 and 1/2.
inline constexpr int kRoundingPeriod = 233;
inline constexpr auto kRounding = [] {
  std::array<float, kRoundingPeriod + kMostSamples> offsets{};
  for (std::size_t i = 0; i < offsets.size(); ++i)
    offsets[i] = (static_cast<float>(i * 144 % kRoundingPeriod) + 0.5F) / kRoundingPeriod - 0.5F;
  return offsets;
}();

HWY_INLINE void narrow(const float* from, int count, float gain, const float* rounding,
                       std::ptrdiff_t next_line, Samples& to) {
  const auto whole = [&](int i) HWY_ATTR {
    const Floats steps = hn::MulAdd(load(from + i), all(gain * kFixedLight), load(rounding + i));
    return hn::BitCast(WordTag(), hn::Add(steps, all(kRounder)));
  };
  for (int i = 0; i < count; i += kWords) {
    for (int line = 0; line < kWords; line += kMaxLanes) hwy::Prefetch(from + i + line + next_line);
    store(hn::ConcatEven(WordTag(), whole(i + lanes()), whole(i)), &to[i]);
  }
}

// Where each column's blur starts, in kFixedPosition from the strip's first sample.
struct Starts {
  alignas(64) std::array<std::int32_t, kStripWidth / 2> samples;  // Whole, of the even columns.
  StripRowOf<Fixed> low_bits;
};

HWY_INLINE void locate(const SweepParams& p, const Columns& columns, float origin, Starts& starts) {
  constexpr float kOne = kFixedPosition;
  const Bowed steps_per_mm = {kOne * p.samples_per_mm.on_axis, kOne * p.samples_per_mm.per_x2};
  const auto start = [&](int parity, std::size_t i) HWY_ATTR {
    const Floats steps = hn::MulAdd(load(&columns.x_by_parity[parity][i]),
                                    evaluate(steps_per_mm, load(&columns.x2_by_parity[parity][i])),
                                    all(kOne * (p.centre - origin)));
    return bits_of(
        hn::Add(hn::Clamp(steps, all(kOne * (p.lowest - origin)), all(kOne * (p.highest - origin))),
                all(kRounder)));
  };
  for (std::size_t i = 0, count = columns.count; i < count; i += kWords) {
    const Ints even = start(0, i / 2);
    store(interleaved(even, start(1, i / 2)), &starts.low_bits[i]);
    hn::Store(hn::ShiftRight<12>(hn::Sub(even, bits_of(all(kRounder)))), IntTag(),
              &starts.samples[i / 2]);
  }
}

// How far the samples under a block of eight columns spread.
enum class Reach { kOneBlockForAllEdges, kOneBlock, kTwoBlocks };

// kEdges is the number of boundaries under the blur, or 0 if that is not known until run time.
template <int kChannels, Reach kReach, int kEdges>
HWY_NOINLINE void blend_samples(const SweepParams& p, const Columns& columns, const Starts& starts,
                                const Samples* samples, StripRowOf<Fixed>* light) {
  const int edges = kEdges != 0 ? kEdges : static_cast<int>(std::ceil(p.width));
  const Blend<kChannels> blend(p.roundness);
  const Ramp inverse_width(p.inverse_width, columns, kFixedLight);
  const auto lead_at = [&p](float x) {
    return 3 * kFixedShare * (p.misconvergence + x * p.misconvergence_per_mm);
  };
  const Ramp lead(lead_at(columns.x.front()), lead_at(columns.x.back()));
  const Words to_centre = all_words(to_fixed((p.width / 2 - 1) * kFixedPosition));
  const Words fraction = all_words(kFixedPosition - 1);
  for (std::size_t i = 0, count = columns.count; i < count; i += kWords) {
    const Words start = load(&starts.low_bits[i]);
    // From the block's first sample, with the sign bit set if in the next eight.
    const Words offsets = hn::Sub(start, hn::AndNot(fraction, hn::Broadcast<0>(start)));
    const Words bytes = bytes_of_lanes(offsets);
    const auto fetch = [&](int edge) HWY_ATTR {
      typename Blend<kChannels>::Values values;
      for (int c = 0; c < kChannels; ++c) {
        const auto pick = [&](int first, Words which) HWY_ATTR {
          return pick_bytes(
              load_blocks(WordTag(), samples[c].data() + first, &starts.samples[i / 2]), which);
        };
        if constexpr (kReach == Reach::kOneBlockForAllEdges) {
          values[c] = pick(0, hn::Add(bytes, all_words(0x0202 * edge)));
        } else if constexpr (kReach == Reach::kOneBlock) {
          values[c] = pick(edge, bytes);
        } else {
          values[c] = hn::IfThenElse(hn::Lt(offsets, all_words(0)), pick(edge + 8, bytes),
                                     pick(edge, bytes));
        }
      }
      return values;
    };
    const auto sums =
        blend(hn::Add(hn::And(start, fraction), to_centre), inverse_width.at(&columns.along_x2[i]),
              lead.at(&columns.along_x[i]), edges, fetch);
    for (int c = 0; c < kChannels; ++c) store(hn::Max(sums[c], all_words(0)), &light[c][i]);
  }
}

template <int kChannels>
HWY_NOINLINE void add_ripple(const Curve* ripple_per_light, Bowed ripple_gain,
                             const Columns& columns, const StripRowOf<Fixed>* light,
                             StripRowOf<Fixed>* ripple) {
  const Ramp gain(ripple_gain, columns, kFixedShare / 2);
  for (int i = 0, count = columns.count; i < count; i += kWords) {
    const Words shown = doubled(hn::Max(gain.at(&columns.along_x2[i]), all_words(0)));
    std::array<Words, kChannels> ripples;
    for (int c = 0; c < kChannels; ++c) {
      const Words mean = load(&light[c][i]);
      const auto headroom =
          hn::SaturatedSub(unsigned_words(all_words(to_fixed(kFixedLight))), unsigned_words(mean));
      ripples[c] = hn::Min(times(times(Place(doubled(mean)).on(ripple_per_light[c]), shown), mean),
                           hn::BitCast(WordTag(), headroom));
    }
    for (int c = 0; c < kChannels; ++c) store(ripples[c], &ripple[c][i]);
  }
}

template <int kChannels>
HWY_INLINE void sweep_fixed_channels(const FixedSweepParams& p, const Columns& columns,
                                     const Rgb<const float*>& samples, int first_channel,
                                     SweptLineOf<Fixed>& line) {
  const auto blur_start = [&p](float x) {
    return std::clamp(p.centre + x * p.samples_per_mm.at(x * x), p.lowest, p.highest) - p.width / 2;
  };
  // With a little to spare for rounding, at both ends.
  const int first = static_cast<int>(std::floor(blur_start(columns.x.front()) - 0.01F));
  const int edges = static_cast<int>(std::ceil(p.width));
  const int count =
      static_cast<int>(std::floor(blur_start(columns.x.back()) + 0.01F)) + edges + 1 - first;
  assert(count + 2 * kMaxLanes <= kMostSamples);
  Starts starts;
  locate(p, columns, static_cast<float>(first) + p.width / 2, starts);
  std::array<Samples, kChannels> narrowed;
  const float* rounding = &kRounding[(first + 55 * (p.line_number + 1)) % kRoundingPeriod];
  for (int c = 0; c < kChannels; ++c) {
    narrow(samples[first_channel + c] + first, count, p.gain[first_channel + c], rounding,
           p.next_line, narrowed[c]);
  }

  // The last lane of a block has its sample at most this far past the first's.
  const int reach = static_cast<int>(std::ceil(7 * p.longest_step + 0.002F));
  using enum Reach;
  const auto blend = reach > 7                        ? blend_samples<kChannels, kTwoBlocks, 0>
                     : reach + edges > 7 || edges > 3 ? blend_samples<kChannels, kOneBlock, 0>
                     : edges == 1 ? blend_samples<kChannels, kOneBlockForAllEdges, 1>
                     : edges == 2 ? blend_samples<kChannels, kOneBlockForAllEdges, 2>
                                  : blend_samples<kChannels, kOneBlockForAllEdges, 3>;
  blend(p, columns, starts, narrowed.data(), &line.light[first_channel]);
  if (p.light_per_ripple == nullptr) return;
  add_ripple<kChannels>(&(*p.ripple_per_light)[first_channel], p.ripple_gain, columns,
                        &line.light[first_channel], &line.ripple[first_channel]);
}

void fixed_sweep(const FixedSweepParams& params, const Columns& columns,
                 const Rgb<const float*>& samples, int channel, SweptLineOf<Fixed>& line) {
  const FixedSweepParams p = params;  // A copy, which no store can alias.
  channel == kAllChannels ? sweep_fixed_channels<3>(p, columns, samples, 0, line)
                          : sweep_fixed_channels<1>(p, columns, samples, channel, line);
}

#else

void fixed_sweep(const FixedSweepParams& p, const Columns& columns,
                 const Rgb<const float*>& samples, int channel, SweptLineOf<Fixed>& line) {
  fixed_sweep_kernel(Target::reference())(p, columns, samples, channel, line);
}

#endif
}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flyback::kernels {
namespace {

void fixed_sweep_reference(const FixedSweepParams& p, const Columns& columns,
                           const Rgb<const float*>& samples, int channel,
                           SweptLineOf<Fixed>& line) {
  SweptLine swept = {converted<float>(line.light), converted<float>(line.ripple)};
  sweep_kernel(Target::reference())(p, columns, samples, channel, swept);
  line = {converted<Fixed>(swept.light), converted<Fixed>(swept.ripple)};
}

HWY_EXPORT(fixed_sweep);

}  // namespace

FixedSweepKernel fixed_sweep_kernel(Target target) {
  return target.choose(HWY_DISPATCH_TABLE(fixed_sweep), fixed_sweep_reference);
}

}  // namespace flyback::kernels
#endif
