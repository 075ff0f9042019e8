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
inline constexpr int kMostSamples = kLongestFixedStep * kStripWidth + 6 * kMaxLanes;
using Samples = std::array<Fixed, kMostSamples>;

// Steps of the golden ratio, which spread evenly between -1/2 and 1/2. A line repeats one row.
inline constexpr std::size_t kRoundingRows = 89;
alignas(64) inline constexpr auto kRounding = [] {
  std::array<std::array<float, kMaxLanes>, kRoundingRows> offsets{};
  for (std::size_t row = 0; row < kRoundingRows; ++row) {
    for (std::size_t i = 0; i < kMaxLanes; ++i)
      offsets[row][i] =
          (static_cast<float>((row + i) * 55 % kRoundingRows) + 0.5F) / kRoundingRows - 0.5F;
  }
  return offsets;
}();

HWY_INLINE void narrow(const float* from, int count, float gain, int line_number, Samples& to) {
  constexpr int kAtOnce = std::max(kWords, kMaxLanes);
  const float* rounding = kRounding[static_cast<std::size_t>(line_number) % kRoundingRows].data();
  for (int i = 0; i < count; i += kAtOnce) {
    const auto whole = [&](int k) HWY_ATTR {
      const Floats steps =
          hn::MulAdd(load(from + i + k), all(gain * kFixedLight), load(&rounding[k % kMaxLanes]));
      return hn::BitCast(WordTag(), hn::Add(steps, all(kRounder)));
    };
    for (int k = 0; k < kAtOnce; k += kWords)
      store(hn::ConcatEven(WordTag(), whole(k + lanes()), whole(k)), &to[i + k]);
  }
}

// Where each column's blur starts, in kFixedPosition from the strip's first sample.
struct Starts {
  alignas(64) std::array<std::int32_t, kStripWidth / 2> samples;  // Whole, of the even columns.
  StripRowOf<Fixed> low_bits;
};

// kRounder works for 2^22 steps either way, so they are counted from a sample near the middle of a
// stretch. That is a multiple of this, to leave their low bits alone.
inline constexpr int kOriginEvery = (1 << 16) / kFixedPosition;
inline constexpr int kColumnsToAnOrigin = 768;
static_assert((kLongestFixedStep * kColumnsToAnOrigin / 2 + 2 * kOriginEvery) * kFixedPosition <
              1 << 22);

HWY_INLINE void locate(const SweepParams& p, const Columns& columns, float first, int begin,
                       Starts& starts) {
  constexpr float kOne = kFixedPosition;
  const int end = std::min(begin + kColumnsToAnOrigin, columns.count);
  const int middle =
      static_cast<int>(p.sample_at(columns.x[(begin + end) / 2]) - first) & -kOriginEvery;
  const float origin = first + static_cast<float>(middle);
  const Ints first_bits = hn::Sub(bits_of(all(kRounder)), all_ints(middle * kFixedPosition));
  const Bowed steps_per_mm = {kOne * p.samples_per_mm.on_axis, kOne * p.samples_per_mm.per_x2};
  const Floats centre = all(kOne * (p.centre - origin));
  const Floats lowest = all(kOne * (p.lowest - origin));
  const Floats highest = all(kOne * (p.highest - origin));
  const auto start = [&](int parity, std::size_t i) HWY_ATTR {
    const Floats steps =
        hn::MulAdd(load(&columns.x_by_parity[parity][i]),
                   evaluate(steps_per_mm, load(&columns.x2_by_parity[parity][i])), centre);
    return bits_of(hn::Add(hn::Clamp(steps, lowest, highest), all(kRounder)));
  };
  for (std::size_t i = begin, last = end - 1; i <= last; i += kWords) {
    const Ints even = start(0, i / 2);
    store(interleaved(even, start(1, i / 2)), &starts.low_bits[i]);
    hn::Store(hn::ShiftRight<kFixedPositionBits>(hn::Sub(even, first_bits)), IntTag(),
              &starts.samples[i / 2]);
  }
}

// Added to a lane's two byte indexes, it picks the next sample.
inline constexpr int kBytesOfNextLane = 0x0202;

// How far the samples under a block of eight columns spread.
enum class Reach { kOneBlockForAllEdges, kOneBlock, kTwoBlocks };

template <int kChannels>
struct NarrowedLine {
  alignas(64) std::array<Samples, kChannels> samples;
  std::array<const float*, kChannels> next_line;  // To fetch meanwhile, a little at a time.
};

// `edges` is the number of boundaries under the blur.
template <Reach kReach, int kChannels, typename Edges>
HWY_NOINLINE void blend_samples(const SweepParams& p, const Columns& columns, const Starts& starts,
                                Edges edges, const NarrowedLine<kChannels>& line,
                                StripRowOf<Fixed>* light) {
  const Blend<kChannels> blend(p.roundness);
  const Ramp inverse_width(p.inverse_width, columns, kFixedLight);
  const auto lead_at = [&p](float x) {
    return 3 * kFixedShare * (p.misconvergence + x * p.misconvergence_per_mm);
  };
  const Ramp lead(lead_at(columns.x.front()), lead_at(columns.x.back()));
  const Words to_centre = all_words(to_fixed((p.width / 2 - 1) * kFixedPosition));
  const Words fraction = all_words(kFixedPosition - 1);
  const std::array next_line = line.next_line;
  for (std::size_t i = 0, count = columns.count; i < count; i += kWords) {
    std::array<std::ptrdiff_t, kWords / kBlockWords> block_starts;
    for (std::size_t block = 0; block < block_starts.size(); ++block) {
      block_starts[block] = starts.samples[(i + block * kBlockWords) / 2];
      if (kReach == Reach::kOneBlockForAllEdges && block % 2 != 0) continue;
      for (const float* row : next_line) hwy::Prefetch(row + block_starts[block]);
    }
    const Words start = load(&starts.low_bits[i]);
    // From the block's first sample, with the sign bit set if in the next eight.
    const Words offsets = hn::Sub(start, hn::AndNot(fraction, hn::Broadcast<0>(start)));
    Words whole = hn::AndNot(fraction, offsets);
    // A lane just past its block starts a sample early, and has one more boundary to cross.
    if constexpr (kReach == Reach::kOneBlock)
      whole = hn::BitCast(
          WordTag(), hn::Min(unsigned_words(whole), unsigned_words(all_words(7 * kFixedPosition))));
    const Words bytes = bytes_of_lanes(whole);
    const Words in_next = hn::ShiftRight<15>(offsets);
    const auto sample = [&](int edge, int c) HWY_ATTR {
      const auto blocks = [&](int first) HWY_ATTR {
        return load_blocks(line.samples[c].data() + first,
                           [&](int block) { return block_starts[block]; });
      };
      if constexpr (kReach == Reach::kOneBlockForAllEdges) {
        return pick_bytes(blocks(0), hn::Add(bytes, all_words(kBytesOfNextLane * edge)));
      } else if constexpr (kReach == Reach::kOneBlock) {
        return pick_bytes(blocks(edge), bytes);
      } else {
        return hn::Or(pick_bytes_or_0(blocks(edge), hn::Or(bytes, in_next)),
                      pick_bytes_or_0(blocks(edge + kBlockWords), hn::Or(bytes, hn::Not(in_next))));
      }
    };
    blend(hn::Add(hn::Sub(offsets, whole), to_centre), inverse_width.at(&columns.along_x2[i]),
          lead.at(&columns.along_x[i]), edges, sample,
          [&](int c, Words sum) HWY_ATTR { store(hn::Max(sum, all_words(0)), &light[c][i]); });
  }
}

// Downward, since the blend rounds up.
HWY_INLINE void halve(StripRowOf<Fixed>& light, int count) {
  for (int i = 0; i < count; i += kWords) store(hn::ShiftRight<1>(load(&light[i])), &light[i]);
}

HWY_INLINE Words share_of_one_over(const Quadratic& curve, Words light) {
  const auto of = [&](Ints steps) HWY_ATTR {
    const Floats at = hn::Mul(hn::ConvertTo(FloatTag(), steps), all(1 / kFixedLight));
    constexpr float kWhole = 0.999F * kFixedShare;  // The quotient is an estimate.
    return bits_of(hn::Add(quick_divide(all(kWhole), evaluate(curve, at)), all(kRounder)));
  };
  const Ints pairs = hn::BitCast(IntTag(), light);
  return interleaved(of(hn::And(pairs, all_ints(0xffff))), of(hn::ShiftRight<16>(pairs)));
}

// With a spare bit, `light` is still in half steps. The ripple then adds nothing to the error of
// halving it.
template <int kChannels, int kSpareBits, typename RipplePerLight>
HWY_NOINLINE void add_ripple(const RipplePerLight& ripple_per_light, Bowed ripple_gain,
                             const Columns& columns, const StripRowOf<Fixed>* light,
                             StripRowOf<Fixed>* ripple) {
  const Ramp gain(ripple_gain, columns, kFixedShare / 2);
  for (int i = 0, count = columns.count; i < count; i += kWords) {
    const Words half_shown = hn::Max(gain.at(&columns.along_x2[i]), all_words(0));
    const Words shown = kSpareBits == 0 ? doubled(half_shown) : half_shown;
    store_channels<kChannels>(ripple, i, [&](int c) HWY_ATTR {
      const Words fine = load(&light[c][i]);
      const Words mean = hn::ShiftRight<kSpareBits>(fine);
      const Words depth = times(ripple_per_light(c, mean), shown);
      return hn::Min(times(depth, fine), less_or_0(all_words(to_fixed(kFixedLight)), mean));
    });
  }
}

template <int kChannels>
HWY_INLINE void sweep_fixed_channels(const FixedSweepParams& p, const Columns& columns,
                                     const Rgb<const float*>& samples, int first_channel,
                                     SweptLineOf<Fixed>& line) {
  const auto blur_start = [&p](float x) { return p.sample_at(x) - p.width / 2; };
  // With a little to spare for rounding, at both ends, and from the start of a cache line.
  const int first =
      static_cast<int>(std::floor(blur_start(columns.x.front()) - 0.01F)) & -kMaxLanes;
  // The last lane of a block has its sample at most this far past the first's.
  const float step = (columns.x[1] - columns.x[0]) *
                     (p.samples_per_mm.on_axis +
                      3 * std::max(p.samples_per_mm.per_x2, 0.0F) * columns.strip_x2[1]);
  const int reach = static_cast<int>(std::ceil(7 * std::min(step, p.longest_step) + 0.002F));
  const bool starts_early = reach == kBlockWords && p.width < 8;
  const int edges = static_cast<int>(std::ceil(p.width)) + (starts_early ? 1 : 0);
  const int count =
      static_cast<int>(std::floor(blur_start(columns.x.back()) + 0.01F)) + edges + 1 - first;
  assert(count + 2 * kMaxLanes <= kMostSamples);
  Starts starts;
  for (int begin = 0; begin < columns.count; begin += kColumnsToAnOrigin)
    locate(p, columns, static_cast<float>(first) + p.width / 2, begin, starts);
  NarrowedLine<kChannels> narrowed;
  for (int c = 0; c < kChannels; ++c) {
    const float* from = samples[first_channel + c] + first;
    narrow(from, count, (p.has_spare_bit ? 2.0F : 1.0F) * p.gain[first_channel + c], p.line_number,
           narrowed.samples[c]);
    narrowed.next_line[c] = from + p.next_line;
    // The ends, which no block may start in.
    for (const int end : {0, count - kMaxLanes, count, count + kWords})
      hwy::Prefetch(from + p.next_line + end);
  }

  using enum Reach;
  StripRowOf<Fixed>* light = &line.light[first_channel];
  if (reach + edges < kBlockWords) {
    with_constant<3>(edges, [&](auto known) HWY_ATTR {
      blend_samples<kOneBlockForAllEdges>(p, columns, starts, known, narrowed, light);
    });
  } else if (reach < kBlockWords || starts_early) {
    with_constant<6, 3>(edges, [&](auto known) HWY_ATTR {
      blend_samples<kOneBlock>(p, columns, starts, known, narrowed, light);
    });
  } else {
    blend_samples<kTwoBlocks>(p, columns, starts, edges, narrowed, light);
  }
  const auto add = [&]<typename RipplePerLight>(const RipplePerLight& ripple_per_light) HWY_ATTR {
    (p.has_spare_bit ? add_ripple<kChannels, 1, RipplePerLight>
                     : add_ripple<kChannels, 0, RipplePerLight>)(ripple_per_light, p.ripple_gain,
                                                                 columns, light,
                                                                 &line.ripple[first_channel]);
  };
  if (p.light_per_ripple != nullptr && p.ripple_per_light != nullptr) {
    add([curves = &(*p.ripple_per_light)[first_channel]](int c, Words mean)
            HWY_ATTR { return Place(doubled(mean)).on(curves[c]); });
  } else if (p.light_per_ripple != nullptr) {
    add([curves = &(*p.light_per_ripple)[first_channel]](int c, Words mean)
            HWY_ATTR { return share_of_one_over(curves[c], mean); });
  }
  for (int c = 0; c < kChannels && p.has_spare_bit; ++c) halve(light[c], columns.count);
}

void fixed_sweep(const FixedSweepParams& p, const Columns& columns,
                 const Rgb<const float*>& samples, int channel, SweptLineOf<Fixed>& line) {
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
