#include "pipeline/passes/screen.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "pipeline/tube/phosphor.h"

namespace flyback {
namespace {

// Tuning choices: the least that a phosphor fades between two exposures, and how quickly the stains
// of degaussing swirl.
constexpr double kShortestFadeS = 1e-3;
constexpr double kImpurityHz = 7;

}  // namespace

SignalPass::LightTarget Screen::open_for(const Settings& settings, const Mode& mode, double time_s,
                                         int workers) {
  const int most_lines = ceil_to_int(mode.field_lines());
  if (raster_.samples() != scan_pixels(mode) || raster_.light[0].height() != most_lines) {
    raster_.resize(scan_pixels(mode), most_lines);
    if (std::exchange(is_switching_size_, false)) forget_afterglow();
  }
  const bool has_glow = Tube::has_glow(with_glow(settings.tube, settings.look));
  if (has_glow) coarse_.fit(raster_, workers);
  // What is on the phosphor went on being scanned until a field ago. At the very start nothing
  // fades in.
  const double faded_for_s =
      exposed_at_s_ ? std::clamp(time_s - *exposed_at_s_, kShortestFadeS, mode.field_ns() * 1e-9)
                    : std::numeric_limits<double>::infinity();
  exposed_at_s_ = time_s;
  return {
      raster_, has_glow ? &coarse_ : nullptr,
      Phosphor(settings.phosphor, settings.gun, channels_for(settings, view_)).params(faded_for_s)};
}

void Screen::place_lines(const Circuit& circuit, const ScannedField& field,
                         std::span<const LineLoad> loads) {
  const Settings& settings = circuit.settings();
  const auto& [scanned, yoke] = field;
  raster_.lines.resize(scanned.lines.size());
  for (std::size_t i = 0; i < scanned.lines.size(); ++i)
    raster_.lines[i] = yoke.place(scanned.lines[i], loads[i]);
  const LinePlan& last = scanned.lines.back();
  raster_.picture_mm = Yoke::picture_mm(settings.tube, scanned.mode);
  raster_.line_pitch_mm = raster_.picture_mm.y / scanned.mode.visible_lines();
  raster_.moire_mm = yoke.moire_mm(last.waveforms);
  raster_.impurity = settings.phosphor.monochrome ? 0 : circuit.power().degauss_envelope();
  raster_.impurity_phase = 2 * kPi * kImpurityHz * last.link.time_s;
}

void Screen::catch_with_shutter(const Settings& settings, const FieldPlan& scanned,
                                double shutter_s) {
  const double period_s = scanned.mode.field_ns() * 1e-9;
  if (shutter_s >= period_s) return;
  const Phosphor phosphor(settings.phosphor, settings.gun);
  const double closes_s = *exposed_at_s_ + shutter_s - scanned.lines.front().link.time_s;
  for (std::size_t i = 0; i < scanned.lines.size(); ++i) {
    const double age_s =
        wrap(closes_s - (static_cast<double>(i) + 0.5) * scanned.mode.line_ns() * 1e-9, period_s);
    for (int c = 0; c < 3; ++c)
      raster_.lines[i].gain[c] *= as_float(phosphor.exposed_share(c, age_s, shutter_s, period_s));
  }
}

void Screen::look_from(const Settings& settings, Size size) {
  if (light() && light()->tube().suits(settings, raster_, size, view_)) return;
  light().reset();
  light() = std::make_unique<LightPass>(kernels_, settings, raster_, size, view_);
}

}  // namespace flyback
