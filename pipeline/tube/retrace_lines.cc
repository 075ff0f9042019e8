#include "pipeline/tube/retrace_lines.h"

namespace flyback {
namespace {

constexpr float kUnseenLight = 1e-4F;    // A third of the lowest code.
constexpr double kLeastSigmaRows = 0.6;  // Any finer, and a slanting line would be beaded.
constexpr double kReachSigmas = 4;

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

void RetraceLines::add_to_row(int row, const kernels::Columns& columns,
                              kernels::StripRgb& light) const {
  const double seen_y = viewport_.y_mm(row);
  const int samples = raster_->samples();
  for (const int index : lit_) {
    const LinePlacement& line = raster_->lines[index];
    const double samples_per_mm = 1 / line.mm_per_sample;
    const double rise_per_sample = line.rise_mm / samples;
    for (int i = 0; i < columns.count; ++i) {
      const Point face = curvature_.on_face({columns.x[i], seen_y});
      const double sample = (face.x - line.left_mm) * samples_per_mm;
      const double off_mm = face.y - (line.y_mm - rise_per_sample * sample);
      if (std::abs(off_mm) > kReachSigmas * sigma_mm_ || sample < 0 || sample >= samples) continue;
      const float share = as_float(peak_over_mean_ * std::exp(-square(off_mm / sigma_mm_) / 2));
      for (int c = 0; c < 3; ++c)
        light[c][i] +=
            share * line.gain[c] * raster_->light[c].row(index)[static_cast<int>(sample)];
    }
  }
}

}  // namespace flyback
