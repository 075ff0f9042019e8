#include "kernels/beam.h"

#include <bit>
#include <numbers>

#include "kernels/edge_shape.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/beam.cc"
#include <hwy/foreach_target.h>

#include "kernels/chunk_lines-inl.h"
#include "kernels/edge_shape-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {

// cos(2 pi (v - 1/2)), within 0.0014. From tools/fit_polynomials.py.
HWY_INLINE Floats line_profile(Floats position) {
  const Floats off_edge = hn::Sub(position, hn::Round(position));
  return evaluate(Cubic{-0.9986064F, 19.555593F, -61.137789F, 59.661517F},
                  hn::Mul(off_edge, off_edge));
}

template <int kChannels, bool kRipple>
class RowCutter {
 public:
  HWY_INLINE RowCutter(const BeamParams& params, const Columns& columns, LineRing ring,
                       int first_channel, StripRgb& row)
      : p_(params),
        shape_(p_.roundness, all(p_.misconvergence)),
        columns_(columns),
        ring_(ring),
        first_channel_(first_channel),
        row_(row) {}

  HWY_INLINE void draw() const {
    ChunkLines(p_, columns_)
        .for_each_stretch(columns_, [this](auto edges, LineRange lines, int begin, int end)
                                        HWY_ATTR { this->draw_stretch(edges, lines, begin, end); });
  }

 private:
  template <typename Edges>
  HWY_INLINE void draw_stretch(Edges edges, LineRange lines, int begin, int end) const {
    const Bowed from_first_edge = {p_.position.on_axis - static_cast<float>(lines.first + 1),
                                   p_.position.per_x2};
    for (int i = begin; i < end; i += lanes()) {
      const Floats x2 = load(&columns_.x2[i]);
      const Floats position = evaluate(from_first_edge, x2);
      const Floats profile = line_profile(position);
      const Floats inverse_width = evaluate(p_.inverse_width, x2);
      Floats past = hn::Mul(position, inverse_width);
      std::array<Floats, kChannels> above;
      std::array<Floats, kChannels> sum;
      for (int c = 0; c < kChannels; ++c) sum[c] = above[c] = light_of(lines.first, c, i, profile);
      for (int edge = 1; edge <= edges; ++edge) {
        const auto shares = shape_.shares_past<kChannels>(past);
        for (int c = 0; c < kChannels; ++c) {
          const Floats below = light_of(lines.first + edge, c, i, profile);
          sum[c] = hn::MulAdd(hn::Sub(below, above[c]), shares[c], sum[c]);
          above[c] = below;
        }
        past = hn::Sub(past, inverse_width);
      }
      for (int c = 0; c < kChannels; ++c)
        store(hn::Max(sum[c], all(0)), &row_[first_channel_ + c][i]);
    }
  }

  [[nodiscard]] HWY_INLINE Floats light_of(int line, int channel, int i, Floats profile) const {
    const Floats mean = load(&ring_[line].light[first_channel_ + channel][i]);
    if constexpr (!kRipple) return mean;
    return hn::MulAdd(load(&ring_[line].ripple[first_channel_ + channel][i]), profile, mean);
  }

  BeamParams p_;  // A copy, which no store can alias.
  EdgeShape shape_;
  const Columns& columns_;
  LineRing ring_;
  int first_channel_;
  StripRgb& row_;
};

void beam(const BeamParams& p, const Columns& columns, LineRing ring, int channel, StripRgb& row) {
  assert(std::has_single_bit(static_cast<unsigned>(ring.mask + 1)));
  [[maybe_unused]] const LineRange touched = lines_touched(p, columns.strip_x2);
  assert(touched.last - touched.first <= ring.mask);
  if (channel == kAllChannels) {
    p.has_ripple ? RowCutter<3, true>(p, columns, ring, 0, row).draw()
                 : RowCutter<3, false>(p, columns, ring, 0, row).draw();
  } else {
    p.has_ripple ? RowCutter<1, true>(p, columns, ring, channel, row).draw()
                 : RowCutter<1, false>(p, columns, ring, channel, row).draw();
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
    const float misconvergence =
        channel == kAllChannels ? static_cast<float>(c - 1) * p.misconvergence : 0;
    for (int i = 0; i < columns.count; ++i) {
      const float x2 = columns.x2[i];
      const float position = p.position.at(x2);
      const auto past = [&](int edge) {
        const float widths = (position - static_cast<float>(edge)) * p.inverse_width.at(x2);
        return share_past_edge(widths, p.roundness) + misconvergence * share_slope(widths);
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
