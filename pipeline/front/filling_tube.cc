#include "pipeline/front/filling_tube.h"

#include <algorithm>

#include "pipeline/board/yoke.h"
#include "pipeline/tube/look.h"
#include "pipeline/tube/surround.h"

namespace flyback {
namespace {

// Both are shares of the distance from the centre, so half their sum is the most that is lost on a
// side. The margin hides the raster's soft edge as it breathes with the beam current.
constexpr double kMostCornerBulge = 0.045;
constexpr double kOverscanMargin = 0.03;
// Beyond this many times the monitor's own, lines and pixels grow coarser instead of more.
constexpr double kMostExtension = 6;

double corner_bulge(const TubeSettings& tube, Point size_mm) {
  return Curvature(tube).on_face({size_mm.x / 2, size_mm.y / 2}).x / (size_mm.x / 2) - 1;
}

Timing scaled_timing(const Timing& timing, int active) {
  const auto scaled = [&](int count) { return round_to_int(1.0 * count * active / timing.active); };
  return {active, scaled(timing.front), std::max(scaled(timing.sync), 1), scaled(timing.back),
          timing.positive};
}

}  // namespace

FillingTube::FillingTube(const TubeSettings& own, const LookSettings& look, double output_aspect)
    : tube(own) {
  const Point own_mm = {own.width_mm, own.height_mm};
  const Point monitor_mm = Outline(with_curvature(own, look), own_mm).monitor_mm;
  const double shorter_mm = std::max(monitor_mm.x * 3 / 4, monitor_mm.y);
  seen_mm = {shorter_mm * std::max(output_aspect, 1.0), shorter_mm / std::min(output_aspect, 1.0)};

  const double bulge = std::min(corner_bulge(with_curvature(own, look), own_mm), kMostCornerBulge);
  const double overscan = (1 + bulge) * (own.face_follows_mode ? 1 : 1 + kOverscanMargin);
  tube.width_mm = seen_mm.x * overscan;
  tube.height_mm = seen_mm.y * overscan;
  if (bulge > 0) tube.radius_mm *= corner_bulge(with_curvature(tube, look), seen_mm) / bulge;
  tube.face_follows_mode = tube.bezel = false;
  tube.corner_mm = tube.bezel_mm = tube.overscan = 0;
}

Mode FillingTube::extended(const Mode& mode, const TubeSettings& own) const {
  const Point own_mm = Yoke::picture_mm(own, mode);
  const auto more = [](int count, double factor) {
    return round_to_even(count * std::min(factor, kMostExtension));
  };
  Mode larger = mode;
  larger.h = scaled_timing(mode.h, more(mode.h.active, tube.width_mm / own_mm.x));
  larger.v = scaled_timing(
      mode.v, mode.lines_per_row * more(mode.size().height, tube.height_mm / own_mm.y));
  larger.pixel_clock_mhz = 1e-6 * mode.field_hz() * larger.field_lines() * larger.line_pixels();
  larger.picture_aspect = tube.width_mm / tube.height_mm;
  return named(larger);
}

TubeSettings with_outline_of(TubeSettings tube, const TubeSettings& other) {
  tube.width_mm = other.width_mm;
  tube.height_mm = other.height_mm;
  tube.overscan = other.overscan;
  tube.radius_mm = other.radius_mm;
  tube.face_follows_mode = other.face_follows_mode;
  tube.corner_mm = other.corner_mm;
  tube.bezel = other.bezel;
  tube.bezel_mm = other.bezel_mm;
  return tube;
}

}  // namespace flyback
