#include "kernels/beam.h"

#include <numbers>

#include "kernels/edge_shape.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/beam.cc"
#include <hwy/foreach_target.h>

#include "kernels/edge_shape-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {

// cos(2 pi (v - 1/2)), within 0.0014.
HWY_INLINE Floats line_profile(Floats position) {
  const Floats off_edge = hn::Sub(position, hn::Round(position));
  return evaluate(Cubic{-0.9986064F, 19.555593F, -61.137789F, 59.661517F},
                  hn::Mul(off_edge, off_edge));
}

// A curved row crosses several lines, but a chunk of it touches only two or three. This is
// lines_touched() for every chunk at once.
struct ChunkLines {
  using Lines = std::array<std::int32_t, std::tuple_size_v<Columns::OfChunks>>;

  HWY_INLINE ChunkLines(const BeamParams& p, const Columns& columns) {
    const auto store_line_at = [&p](Floats v, std::int32_t* to) HWY_ATTR {
      const Floats line = hn::Clamp(hn::Floor(v), all(-1), all(static_cast<float>(p.line_count)));
      hn::StoreU(hn::Sub(bits_of(hn::Add(line, all(kRounder))), bits_of(all(kRounder))), IntTag(),
                 to);
    };
    for (int i = 0; i * Columns::kChunk < columns.count; i += lanes()) {
      const Floats one = evaluate(p.position, load(&columns.chunk_x2[0][i]));
      const Floats other = evaluate(p.position, load(&columns.chunk_x2[1][i]));
      store_line_at(hn::Sub(hn::Min(one, other), all(p.width / 2)), &first[i]);
      store_line_at(hn::Add(hn::Max(one, other), all(p.width / 2)), &last[i]);
    }
  }

  Lines first;
  Lines last;
};

// kEdges is the number of boundaries between the lines, or 0 if that is not known until run time.
template <int kChannels, bool kRipple, int kEdges>
HWY_INLINE void draw_chunk(const BeamParams& p, const EdgeShape& shape, const Columns& columns,
                           LineRing ring, LineRange lines, int begin, int first_channel,
                           StripRgb& row) {
  const int edges = kEdges != 0 ? kEdges : lines.last - lines.first;
  const Even from_first_edge = {p.position.a - static_cast<float>(lines.first + 1), p.position.b};
  for (int i = begin; i < begin + Columns::kChunk; i += lanes()) {
    const Floats x2 = load(&columns.x2[i]);
    const Floats position = evaluate(from_first_edge, x2);
    const Floats profile = line_profile(position);
    const auto line_light = [&](const SweptLine& line, int c) HWY_ATTR {
      const Floats mean = load(&line.light[first_channel + c][i]);
      if constexpr (!kRipple) return mean;
      return hn::MulAdd(load(&line.ripple[first_channel + c][i]), profile, mean);
    };
    const Floats inverse_width = evaluate(p.inverse_width, x2);
    Floats past = hn::Mul(position, inverse_width);
    std::array<Floats, kChannels> above;
    std::array<Floats, kChannels> sum;
    for (int c = 0; c < kChannels; ++c) sum[c] = above[c] = line_light(ring[lines.first], c);
    for (int edge = 1; edge <= edges; ++edge) {
      const auto shares = shape.shares_past<kChannels>(past);
      for (int c = 0; c < kChannels; ++c) {
        const Floats below = line_light(ring[lines.first + edge], c);
        sum[c] = hn::MulAdd(hn::Sub(below, above[c]), shares[c], sum[c]);
        above[c] = below;
      }
      past = hn::Sub(past, inverse_width);
    }
    for (int c = 0; c < kChannels; ++c) store(hn::Max(sum[c], all(0)), &row[first_channel + c][i]);
  }
}

template <int kChannels, bool kRipple>
HWY_INLINE void draw_row(const BeamParams& p, const Columns& columns, LineRing ring,
                         int first_channel, StripRgb& row) {
  const ChunkLines chunks(p, columns);
  const EdgeShape shape(p.roundness, all(p.stray));
  for (int chunk = 0; chunk * Columns::kChunk < columns.count; ++chunk) {
    const LineRange lines = {chunks.first[chunk], chunks.last[chunk]};
    const auto draw = [&]<int kEdges>() HWY_ATTR {
      draw_chunk<kChannels, kRipple, kEdges>(p, shape, columns, ring, lines,
                                             chunk * Columns::kChunk, first_channel, row);
    };
    const int edges = lines.last - lines.first;
    edges == 1   ? draw.template operator()<1>()
    : edges == 2 ? draw.template operator()<2>()
    : edges == 3 ? draw.template operator()<3>()
                 : draw.template operator()<0>();
  }
}

void beam(const BeamParams& params, const Columns& columns, LineRing ring, int channel,
          StripRgb& row) {
  const BeamParams p = params;  // A copy, which no store can alias.
  if (channel == kAllChannels) {
    p.has_ripple ? draw_row<3, true>(p, columns, ring, 0, row)
                 : draw_row<3, false>(p, columns, ring, 0, row);
  } else {
    p.has_ripple ? draw_row<1, true>(p, columns, ring, channel, row)
                 : draw_row<1, false>(p, columns, ring, channel, row);
  }
}

}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flyback::kernels {
namespace {

void beam_reference(const BeamParams& p, const Columns& columns, LineRing ring, int channel,
                    StripRgb& row) {
  for (int c = 0; c < 3; ++c) {
    if (channel != kAllChannels && channel != c) continue;
    const float stray = channel == kAllChannels ? static_cast<float>(c - 1) * p.stray : 0;
    for (int i = 0; i < columns.count; ++i) {
      const float x2 = columns.x2[i];
      const float position = p.position.at(x2);
      const auto past = [&](int edge) {
        const float widths = (position - static_cast<float>(edge)) * p.inverse_width.at(x2);
        return share_past_edge(widths, p.roundness) + stray * share_slope(widths);
      };
      const float profile =
          std::cos(2 * std::numbers::pi_v<float> * (position - std::floor(position) - 0.5F));
      const LineRange lines = lines_touched(p, {x2, x2});
      row[c][i] = 0;
      for (int k = lines.first; k <= lines.last; ++k) {
        const float ripple = p.has_ripple ? ring[k].ripple[c][i] : 0;
        row[c][i] += (past(k) - past(k + 1)) * (ring[k].light[c][i] + ripple * profile);
      }
      row[c][i] = std::max(row[c][i], 0.0F);
    }
  }
}

HWY_EXPORT(beam);

}  // namespace

BeamKernel beam_kernel(Target target) {
  return target.choose(HWY_DISPATCH_TABLE(beam), beam_reference);
}

}  // namespace flyback::kernels
#endif
