#include "kernels/fixed/spot.h"

#include <vector>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/fixed/spot.cc"
#include <hwy/foreach_target.h>

#include "kernels/chunk_lines-inl.h"
#include "kernels/fixed/row_place-inl.h"
#include "kernels/spot-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {
#if FLYBACK_HAS_WORDS

// It runs once a line, and its roots need floats.
void fixed_spot(const FixedSpotParams& params, const Columns& columns,
                const StripRgbOf<Fixed>& light, SpotLineOf<Fixed>& line) {
  const FixedSpotParams p = params;  // A copy, which no store can alias.
  const Floats to_sharpness = all(p.scale.sharpness_per_sigma());
  for (std::size_t i = 0, count = columns.count; i < count; i += kWords) {
    const std::array blur = {evaluate(p.blur, load(&columns.x2_by_parity[0][i / 2])),
                             evaluate(p.blur, load(&columns.x2_by_parity[1][i / 2]))};
    for (int c = 0; c < 3; ++c) {
      const Ints pairs = hn::BitCast(IntTag(), load(&light[c][i]));
      const std::array halves = {hn::And(pairs, all_ints(0xffff)), hn::ShiftRight<16>(pairs)};
      std::array<Ints, 2> heights;
      std::array<Ints, 2> sharpnesses;
      for (int parity = 0; parity < 2; ++parity) {
        const Floats area =
            hn::Mul(hn::ConvertTo(FloatTag(), halves[parity]), all(1 / kFixedLight));
        const Floats per_sigma = one_over_sigma(p, c, area, blur[parity]);
        heights[parity] = bits_of(hn::MulAdd(
            hn::Mul(area, per_sigma), all(kFixedLight * kPeakOfUnitGaussian), all(kRounder)));
        sharpnesses[parity] = bits_of(hn::MulAdd(per_sigma, to_sharpness, all(kRounder)));
      }
      store(interleaved(heights[0], heights[1]), &line.height[c][i]);
      store(interleaved(sharpnesses[0], sharpnesses[1]), &line.sharpness[c][i]);
    }
  }
}

// (1 - u^2)^16, where u saturates at the end of the support.
template <int kDoublings>
HWY_INLINE Words bell(Words away, Words sharpness) {
  Words u = times(away, sharpness);
  for (int i = 0; i < kDoublings; ++i) u = doubled(u);
  Words power = less_or_0(all_shares(1), times(u, u));
  for (int i = 0; i < 4; ++i) power = times(power, power);
  return power;
}

template <int kDoublings>
HWY_NOINLINE void cut_spots(const FixedSpotRowParams& p, const Columns& columns,
                            SpotRingOf<Fixed> ring, StripRgbOf<Fixed>& row) {
  // A line's middle is half a line inside its edges.
  const float width = 2 * (p.reach + std::abs(p.misconvergence)) - 1;
  const ChunkLines chunks({.position = p.position,
                           .width = width,
                           .inverse_width = {1 / width},
                           .line_count = p.line_count},
                          columns);
  const RowPlace place({p.position.on_axis - 0.5F, p.position.per_x2}, columns);
  const Words scale = all_words(p.scale.spans_in_widest);
  const Words farthest = all_words(to_share(1) / p.scale.spans_in_widest);
  const Words nearest = hn::Neg(farthest);
  const Words lead =
      all_shares(p.misconvergence * static_cast<float>(p.scale.spans_in_widest) / kWidestSpan);
  // A share stops a step short of 1, which the power makes 16.
  const Words of_spots = all_shares(p.share * kToUnitArea * (1 + 16 / kFixedShare));
  const bool is_whole = p.share >= 1;
  const Words of_row = all_shares(1 - p.share);
  for (std::size_t i = p.wanted.begin, end = std::min(p.wanted.end, columns.count); i < end;
       i += kWords) {
    const int first = std::max(chunks.first[i / Columns::kChunk], 0);
    const int last = std::min(chunks.last[i / Columns::kChunk], p.line_count - 1);
    Words from_line = hn::Sub(place.at(i), RowPlace::top_of(first));
    Rgb<Words> sum = {all_words(0), all_words(0), all_words(0)};
    for (int k = first; k <= last; ++k, from_line = hn::Sub(from_line, all_words(kFixedPosition))) {
      const Words green = hn::Mul(hn::Clamp(from_line, nearest, farthest), scale);
      const Rgb<Words> away = {hn::SaturatedSub(green, lead), green, hn::SaturatedAdd(green, lead)};
      const SpotLineOf<Fixed>& line = ring[k];
      HWY_UNROLL(3)
      for (int c = 0; c < 3; ++c) {
        sum[c] =
            hn::SaturatedAdd(sum[c], times(bell<kDoublings>(away[c], load(&line.sharpness[c][i])),
                                           load(&line.height[c][i])));
      }
    }
    for (int c = 0; c < 3; ++c) {
      const Words spots = times(sum[c], of_spots);
      store(is_whole ? spots : hn::SaturatedAdd(spots, times(load(&row[c][i]), of_row)),
            &row[c][i]);
    }
  }
}

void fixed_spot_row(const FixedSpotRowParams& p, const Columns& columns, SpotRingOf<Fixed> ring,
                    StripRgbOf<Fixed>& row) {
  const int doublings = p.scale.doublings;
  (doublings == 1   ? cut_spots<1>
   : doublings == 2 ? cut_spots<2>
                    : cut_spots<3>)(p, columns, ring, row);
}

#else

void fixed_spot(const FixedSpotParams& p, const Columns& columns, const StripRgbOf<Fixed>& light,
                SpotLineOf<Fixed>& line) {
  fixed_spot_kernel(Target::reference())(p, columns, light, line);
}

void fixed_spot_row(const FixedSpotRowParams& p, const Columns& columns, SpotRingOf<Fixed> ring,
                    StripRgbOf<Fixed>& row) {
  fixed_spot_row_kernel(Target::reference())(p, columns, ring, row);
}

#endif
}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flyback::kernels {
namespace {

void fixed_spot_reference(const FixedSpotParams& p, const Columns& columns,
                          const StripRgbOf<Fixed>& light, SpotLineOf<Fixed>& line) {
  SpotLine exact{};
  spot_kernel(Target::reference())(p, columns, converted<float>(light), exact);
  line.height = converted<Fixed>(exact.height);
  for (int c = 0; c < 3; ++c) {
    for (int i = 0; i < columns.count; ++i)
      line.sharpness[c][i] =
          to_fixed(p.scale.sharpness_per_sigma() * std::sqrt(exact.sharpness[c][i]));
  }
}

void fixed_spot_row_reference(const FixedSpotRowParams& p, const Columns& columns,
                              SpotRingOf<Fixed> ring, StripRgbOf<Fixed>& row) {
  std::vector<SpotLine> lines;
  for (int k = 0; k <= ring.mask; ++k) {
    SpotLine& line = lines.emplace_back(SpotLine{converted<float>(ring[k].height), {}});
    for (int c = 0; c < 3; ++c) {
      for (int i = 0; i < columns.count; ++i)
        line.sharpness[c][i] = std::pow(
            static_cast<float>(ring[k].sharpness[c][i]) / p.scale.sharpness_per_sigma(), 2.0F);
    }
  }
  StripRgb light = converted<float>(row);
  spot_row_kernel(Target::reference())(p, columns, {lines.data(), ring.mask}, light);
  row = converted<Fixed>(light);
}

HWY_EXPORT(fixed_spot);
HWY_EXPORT(fixed_spot_row);

}  // namespace

FixedSpotKernel fixed_spot_kernel(Target target) {
  return target.choose(HWY_DISPATCH_TABLE(fixed_spot), fixed_spot_reference);
}

FixedSpotRowKernel fixed_spot_row_kernel(Target target) {
  return target.choose(HWY_DISPATCH_TABLE(fixed_spot_row), fixed_spot_row_reference);
}

}  // namespace flyback::kernels
#endif
