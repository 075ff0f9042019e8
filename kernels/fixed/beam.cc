#include "kernels/fixed/beam.h"

#include <vector>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/fixed/beam.cc"
#include <hwy/foreach_target.h>

#include "kernels/chunk_lines-inl.h"
#include "kernels/fixed/blend-inl.h"
#include "kernels/fixed/row_place-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {
#if FLYBACK_HAS_WORDS

// cos(2 pi (v - 1/2)) is sin(pi w / 2), for a w that goes from -1 at a line's edges to 1 in its
// middle. Within 7e-5, from tools/fit_polynomials.py.
HWY_INLINE Words fixed_line_profile(Words position) {
  // A step short of -1, whose square would overflow.
  const Words w =
      doubled(hn::Sub(hn::Abs(hn::ShiftLeft<4>(position)), all_words(to_share(0.5F) - 1)));
  const Words w2 = times(w, w);
  const Words bend = hn::Add(times(w2, all_shares(0.0718609F)), all_shares(-0.6421132F));
  return hn::SaturatedAdd(w, times(w, hn::Add(times(w2, bend), all_shares(1.5703200F - 1))));
}

struct RowPlaces {
  StripRowOf<Fixed> position;
  StripRowOf<Fixed> profile;
};

template <bool kRipple>
HWY_INLINE void place_row(Bowed position, const Columns& columns, RowPlaces& places) {
  const RowPlace row(position, columns);
  for (std::size_t i = 0, count = columns.count; i < count; i += kWords) {
    const Words place = row.at(i);
    store(place, &places.position[i]);
    if constexpr (kRipple) store(fixed_line_profile(place), &places.profile[i]);
  }
}

// In two loops, each with a chain of operations short enough for the processor to overlap.
template <int kChannels, bool kRipple>
HWY_NOINLINE void cut_fixed_row(const BeamParams& p, const Columns& columns, LineRingOf<Fixed> ring,
                                int first_channel, StripRgbOf<Fixed>& row) {
  const ChunkLines chunks(p, columns);
  const Blend<kChannels> blend(p.roundness);
  const Ramp inverse_width(p.inverse_width, columns, kFixedLight);
  const Words lead = all_shares(3 * p.misconvergence);
  RowPlaces places;
  place_row<kRipple>(p.position, columns, places);
  const auto draw = [&](auto edges, LineRange lines, int begin, int end) HWY_ATTR {
    const Words first_edge = RowPlace::top_of(lines.first + 1);
    for (std::size_t i = std::max(begin, p.wanted.begin),
                     count = std::min({end, p.wanted.end, columns.count});
         i < count; i += kWords) {
      const Words profile = kRipple ? load(&places.profile[i]) : all_words(0);
      const auto light_of = [&](int edge, int c) HWY_ATTR {
        const SweptLineOf<Fixed>& line = ring[lines.first + edge];
        const Words mean = load(&line.light[first_channel + c][i]);
        return kRipple ? hn::Add(mean, times(load(&line.ripple[first_channel + c][i]), profile))
                       : mean;
      };
      blend(hn::Sub(load(&places.position[i]), first_edge), inverse_width.at(&columns.along_x2[i]),
            lead, edges, light_of,
            [&](int c, Words sum) HWY_ATTR { store(sum, &row[first_channel + c][i]); });
    }
  };
  // Lines that show a ripple have a narrow blur.
  chunks.for_each_stretch<kRipple ? 3 : 5>(columns, draw);
}

void fixed_beam(const BeamParams& p, const Columns& columns, LineRingOf<Fixed> ring, int channel,
                StripRgbOf<Fixed>& row) {
  if (channel == kAllChannels) {
    (p.has_ripple ? cut_fixed_row<3, true> : cut_fixed_row<3, false>)(p, columns, ring, 0, row);
  } else {
    (p.has_ripple ? cut_fixed_row<1, true> : cut_fixed_row<1, false>)(p, columns, ring, channel,
                                                                      row);
  }
}

#else

void fixed_beam(const BeamParams& p, const Columns& columns, LineRingOf<Fixed> ring, int channel,
                StripRgbOf<Fixed>& row) {
  fixed_beam_kernel(Target::reference())(p, columns, ring, channel, row);
}

#endif
}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flyback::kernels {
namespace {

void fixed_beam_reference(const BeamParams& p, const Columns& columns, LineRingOf<Fixed> ring,
                          int channel, StripRgbOf<Fixed>& row) {
  std::vector<SweptLine> lines;
  for (int line = 0; line <= ring.mask; ++line)
    lines.push_back({converted<float>(ring[line].light), converted<float>(ring[line].ripple)});
  StripRgb light = converted<float>(row);
  beam_kernel(Target::reference())(p, columns, {lines.data(), ring.mask}, channel, light);
  row = converted<Fixed>(light);
}

HWY_EXPORT(fixed_beam);

}  // namespace

FixedBeamKernel fixed_beam_kernel(Target target) {
  return target.choose(HWY_DISPATCH_TABLE(fixed_beam), fixed_beam_reference);
}

}  // namespace flyback::kernels
#endif
