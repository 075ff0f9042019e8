#include "kernels/spot.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/spot.cc"
#include <hwy/foreach_target.h>

#include "kernels/spot-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {

void spot(const SpotParams& params, const Columns& columns, const StripRgb& light, SpotLine& line) {
  const SpotParams p = params;  // A copy, which no store can alias.
  for (int i = 0; i < columns.count; i += lanes()) {
    const Floats blur = evaluate(p.blur, load(&columns.x2[i]));
    for (int c = 0; c < 3; ++c) {
      const Floats area = load(&light[c][i]);
      const Floats per_sigma = one_over_sigma(p, c, area, blur);
      store(hn::Mul(hn::Mul(area, per_sigma), all(kPeakOfUnitGaussian)), &line.height[c][i]);
      store(hn::Mul(per_sigma, per_sigma), &line.sharpness[c][i]);
    }
  }
}

void spot_row(const SpotRowParams& params, const Columns& columns, SpotRing ring, StripRgb& row) {
  const SpotRowParams p = params;
  for (int chunk = 0; chunk * Columns::kChunk < columns.count; ++chunk) {
    const LineRange lines =
        lines_reaching(p, {columns.chunk_x2[0][chunk], columns.chunk_x2[1][chunk]});
    const Bowed from_first = {p.position.on_axis - (static_cast<float>(lines.first) + 0.5F),
                              p.position.per_x2};
    for (int i = chunk * Columns::kChunk; i < (chunk + 1) * Columns::kChunk; i += lanes()) {
      Floats from_line = evaluate(from_first, load(&columns.x2[i]));
      Rgb<Floats> sum = {all(0), all(0), all(0)};
      for (int k = lines.first; k <= lines.last; ++k, from_line = hn::Sub(from_line, all(1))) {
        for (int c = 0; c < 3; ++c) {
          const Floats away = hn::Add(from_line, all(static_cast<float>(c - 1) * p.misconvergence));
          const Floats scaled = hn::Mul(hn::Mul(away, away), load(&ring[k].sharpness[c][i]));
          // Held above 0, where its power would crawl through the denormal numbers.
          const Floats base =
              hn::Max(hn::NegMulAdd(scaled, all(1 / kSupportSquared), all(1)), all(0.1F));
          sum[c] = hn::MulAdd(to_the_16th(base), load(&ring[k].height[c][i]), sum[c]);
        }
      }
      for (int c = 0; c < 3; ++c) {
        const Floats rest = p.share < 1 ? hn::Mul(load(&row[c][i]), all(1 - p.share)) : all(0);
        store(hn::MulAdd(sum[c], all(p.share * kToUnitArea), rest), &row[c][i]);
      }
    }
  }
}

}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flyback::kernels {
namespace {

void spot_reference(const SpotParams& p, const Columns& columns, const StripRgb& light,
                    SpotLine& line) {
  for (int c = 0; c < 3; ++c) {
    for (int i = 0; i < columns.count; ++i) {
      const float own = p.spot + p.growth[c] * std::sqrt(light[c][i]);
      const float narrowest = narrowest_spot(light[c][i]);
      const float variance =
          std::max({own * own + p.blur.at(columns.x2[i]), narrowest * narrowest, p.least});
      line.height[c][i] = kPeakOfUnitGaussian * light[c][i] / std::sqrt(variance);
      line.sharpness[c][i] = 1 / variance;
    }
  }
}

void spot_row_reference(const SpotRowParams& p, const Columns& columns, SpotRing ring,
                        StripRgb& row) {
  for (int c = 0; c < 3; ++c) {
    for (int i = 0; i < columns.count; ++i) {
      const float x2 = columns.x2[i];
      const float position = p.position.at(x2) + static_cast<float>(c - 1) * p.misconvergence;
      const LineRange lines = lines_reaching(p, {x2, x2});
      row[c][i] = p.share < 1 ? (1 - p.share) * row[c][i] : 0;
      for (int k = lines.first; k <= lines.last; ++k) {
        const float away = position - static_cast<float>(k) - 0.5F;
        const float base =
            std::max(1 - away * away * ring[k].sharpness[c][i] / kSupportSquared, 0.0F);
        row[c][i] += p.share * kToUnitArea * ring[k].height[c][i] * std::pow(base, 16.0F);
      }
    }
  }
}

HWY_EXPORT(spot);
HWY_EXPORT(spot_row);

}  // namespace

SpotKernel spot_kernel(Target target) {
  return target.choose(HWY_DISPATCH_TABLE(spot), spot_reference);
}

SpotRowKernel spot_row_kernel(Target target) {
  return target.choose(HWY_DISPATCH_TABLE(spot_row), spot_row_reference);
}

}  // namespace flyback::kernels
#endif
