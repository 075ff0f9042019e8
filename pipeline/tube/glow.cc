#include "pipeline/tube/glow.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace flyback {
namespace {

constexpr int kCells =
    128;  // Along the longer side. A tuning choice: about the width of diffusion.

std::vector<float> gaussian_taps(double sigma) {
  const int reach = ceil_to_int(3 * sigma);
  std::vector<float> taps;
  for (int i = -reach; i <= reach; ++i) taps.push_back(as_float(std::exp(-square(i / sigma) / 2)));
  const float sum = std::accumulate(taps.begin(), taps.end(), 0.0F);
  for (float& tap : taps) tap /= sum;
  return taps;
}

}  // namespace

Glow::Glow(const kernels::KernelSet& kernels, const TubeSettings& tube, Point extent_mm,
           double gain)
    : kernels_(kernels),
      optics_({.curvature = Curvature(tube), .gun = {}, .gain = gain}),
      painter_(kernels) {
  const double cell_mm = std::max(extent_mm.x, extent_mm.y) / kCells;
  grid_ = {{ceil_to_int(extent_mm.x / cell_mm) + 2, ceil_to_int(extent_mm.y / cell_mm) + 2},
           cell_mm,
           {}};
  columns_ = grid_.columns(0, grid_.size.width);
  cells_per_mm_ = 1 / cell_mm;
  halation_taps_ = gaussian_taps(tube.halation_mm / cell_mm);
  // With no glow in the glass, this still lights the bezel.
  const double total = tube.diffusion + tube.halation;
  blend_[0] = total > 0 ? as_float(tube.diffusion / total) : 0;
  blend_[1] = 1 - blend_[0];
  const int reach = static_cast<int>(halation_taps_.size()) / 2;
  for (int c = 0; c < 3; ++c) {
    stages_[c] = Plane(grid_.size.width, 3 * grid_.size.height + 2 * reach, reach);
    glow_[c] = Plane(grid_.size.width, grid_.size.height, 4 + kernels::kMaxLanes);
  }
}

void Glow::gather(const Raster& coarse) {
  plan_.prepare(coarse, optics_, grid_);
  painter_.begin(plan_, columns_);
  kernels::StripRgb light;
  for (int row = 0; row < grid_.size.height; ++row) {
    painter_.paint(row, light);
    for (int c = 0; c < 3; ++c)
      std::copy_n(light[c].begin(), grid_.size.width, stages_[c].row(row));
  }
  for (int c = 0; c < 3; ++c) blur(c);
}

void Glow::blur(int channel) {
  Plane& stages = stages_[channel];
  const auto [width, height] = grid_.size;
  const int reach = static_cast<int>(halation_taps_.size()) / 2;
  assert(stages.has_room(stages.row(0), -reach, width + reach));
  const int across_at = 2 * height + reach;
  for (int row = 0; row < height; ++row) {
    std::fill_n(stages.row(row) + width, kernels::kMaxLanes, 0.0F);
    kernels_.fir({.taps = halation_taps_, .first = -reach}, stages.row(row),
                 stages.row(across_at + row), width);
  }
  for (int row = 0; row < height; ++row) {
    kernels_.fir({.taps = halation_taps_, .first = -reach, .stride = stages.stride()},
                 stages.row(across_at + row), stages.row(height + row), width);
    kernels_.fir({.taps = blend_, .stride = height * stages.stride()}, stages.row(row),
                 glow_[channel].row(row), width);
  }
}

template <typename Light>
kernels::GlowRowOf<Light> Glow::row_at(Strip& strip, const kernels::Columns& columns, double y_mm,
                                       double step_mm) const {
  const double position = std::clamp(y_mm * cells_per_mm_ + (grid_.size.height - 1) / 2.0, 0.0,
                                     grid_.size.height - 1.001);
  const int above = static_cast<int>(position);
  const auto sweep = kernels::either<Light>(kernels_.sweep, kernels_.fixed_sweep);
  auto& swept = kernels::either<Light>(strip.rows_, strip.fixed_rows_);
  for (const int row : {above, above + 1}) {
    if (!update_if_changed(strip.held_[row % 2], row)) continue;
    // A box blur one sample wide is linear interpolation.
    const auto width = static_cast<float>(grid_.size.width);
    sweep(kernels::FixedSweepParams{{.centre = width / 2,
                                     .samples_per_mm = {as_float(cells_per_mm_)},
                                     .longest_step = as_float(step_mm * cells_per_mm_),
                                     .lowest = 0.5F,
                                     .highest = width - 0.5F},
                                    nullptr,
                                    row},
          columns, {glow_[0].row(row), glow_[1].row(row), glow_[2].row(row)}, kernels::kAllChannels,
          swept[row % 2]);
  }
  return {&swept[above % 2].light, &swept[(above + 1) % 2].light, as_float(position - above)};
}

template kernels::GlowRow Glow::row_at(Strip&, const kernels::Columns&, double, double) const;
template kernels::GlowRowOf<kernels::Fixed> Glow::row_at(Strip&, const kernels::Columns&, double,
                                                         double) const;

}  // namespace flyback
