#include "pipeline/tube/retrace_lines.h"

namespace flyback {
namespace {

constexpr float kUnseenLight = 1e-4F;    // A third of the lowest code.
constexpr double kLeastSigmaRows = 0.6;  // Any finer, and a slanting line would be beaded.
constexpr double kReachSigmas = 4;

void add_light(float& light, float more) { light += more; }
void add_light(kernels::Fixed& light, float more) {
  light = kernels::to_fixed(static_cast<float>(light) + more * kernels::kFixedLight);
}

}  // namespace

void RetraceLines::prepare(const Raster& raster, const Optics& optics, const Viewport& viewport) {
  raster_ = &raster;
  curvature_ = optics.curvature;
  viewport_ = viewport;
  sigma_mm_ = std::hypot(optics.gun.spot_mm, kLeastSigmaRows * viewport.mm_per_pixel);
  // A line's light is reckoned as spread over the pitch of the lines.
  peak_over_mean_ = optics.gain * raster.line_pitch_mm / (sigma_mm_ * std::sqrt(2 * kPi));
  lit_.clear();
  for (int line = 0; line < std::ssize(raster.lines); ++line) {
    // The last may have its blanking end within it, and the first begin.
    const auto is_lit = [&](const Plane& plane) {
      return std::max(plane.row(line)[raster.samples() / 8],
                      plane.row(line)[raster.samples() * 7 / 8]) > kUnseenLight;
    };
    if (raster.lines[line].rise_mm != 0 &&
        std::any_of(raster.light.begin(), raster.light.end(), is_lit))
      lit_.push_back(line);
  }
}

template <typename Light>
void RetraceLines::add_to_row(int row, const kernels::Columns& columns,
                              kernels::StripRgbOf<Light>& light) const {
  const double seen_y = viewport_.y_mm(row);
  const int samples = raster_->samples();
  const double reach_mm = kReachSigmas * sigma_mm_;
  // The row bows by no more than this between any two columns.
  const double bow_mm =
      std::abs(seen_y) * curvature_.across() * (columns.strip_x2[1] - columns.strip_x2[0]);
  for (const int index : lit_) {
    const LinePlacement& line = raster_->lines[index];
    // Along the line in samples, and off it in millimetres.
    const auto place_of = [&](int column) {
      const Point face = curvature_.on_face({columns.x[column], seen_y});
      const double sample = (face.x - line.left_mm) / line.mm_per_sample;
      return Point{sample, face.y - (line.y_mm - line.rise_mm * sample / samples)};
    };
    const auto passes_by = [&](int first, int last, double spare_mm) {
      const double one_mm = place_of(first).y;
      const double other_mm = place_of(last).y;
      return std::min(one_mm, other_mm) > reach_mm + spare_mm ||
             std::max(one_mm, other_mm) < -reach_mm - spare_mm;
    };
    if (passes_by(0, columns.count - 1, bow_mm)) continue;
    for (int first = 0; first < columns.count; first += kernels::Columns::kChunk) {
      const int end = std::min(first + kernels::Columns::kChunk, columns.count);
      if (passes_by(first, end - 1, 0)) continue;
      for (int i = first; i < end; ++i) {
        const auto [sample, off_mm] = place_of(i);
        if (std::abs(off_mm) > reach_mm || sample < 0 || sample >= samples) continue;
        const float share = as_float(peak_over_mean_ * std::exp(-square(off_mm / sigma_mm_) / 2));
        for (int c = 0; c < 3; ++c)
          add_light(light[c][i],
                    share * line.gain[c] * raster_->light[c].row(index)[static_cast<int>(sample)]);
      }
    }
  }
}

template void RetraceLines::add_to_row(int, const kernels::Columns&, kernels::StripRgb&) const;
template void RetraceLines::add_to_row(int, const kernels::Columns&,
                                       kernels::StripRgbOf<kernels::Fixed>&) const;

}  // namespace flyback
