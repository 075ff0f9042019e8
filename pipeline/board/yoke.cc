#include "pipeline/board/yoke.h"

#include <algorithm>

namespace flyback {
namespace {

using tda4856::Waveforms;

// Tuning choices.
constexpr double kSmallestRaster = 0.02;
constexpr double kDegaussShakeMm = 5;
constexpr double kMostBrightening = 30;
constexpr double kUncorrectedDefocus = 0.2;  // Astigmatism, which no focus voltage removes.
constexpr double kOverCorrectedV = 0.01;  // Under this, a focus voltage is as the factory set it.

double width_share(double ewdrv_v) {
  return Waveforms::kEwZeroWidthV - (ewdrv_v - Waveforms::kEwBaseV);
}

}  // namespace

Yoke::Yoke(const Settings& settings, const Mode& mode, const ModePreset& preset)
    : mode_(mode),
      pixel_ns_(mode.pixel_ns()),
      factory_(preset.registers),
      picture_mm_(picture_mm(settings.tube, mode)),
      ramp_middle_((preset.ramp_top + preset.ramp_bottom) / 2),
      mm_per_ramp_(picture_mm_.y / (preset.ramp_top - preset.ramp_bottom)),
      defocus_mm_(settings.gun.defocus_mm),
      corner_focus_v_(factory_.focus_v(preset.ramp_top, 1) - factory_.focus_v(ramp_middle_, 0)) {}

Point Yoke::picture_mm(const TubeSettings& tube, const Mode& mode) {
  const Point most = {tube.width_mm * (1 + tube.overscan), tube.height_mm * (1 + tube.overscan)};
  const std::optional<double> shape = mode.shape();
  if (!shape) return most;
  return {std::min(most.x, most.y * *shape), std::min(most.y, most.x / *shape)};
}

double Yoke::flyback_end_pixel(double delay_share) const {
  return mode_.h.first_active() + (flyback_pixels(mode_) - mode_.h.blank()) / 2.0 -
         delay_share * mode_.line_pixels();
}

Interval Yoke::flyback_ending_at(double pixel) const {
  return {(pixel - flyback_pixels(mode_)) * pixel_ns_, pixel * pixel_ns_};
}

Interval Yoke::exact_flyback(double delay_share) const {
  return flyback_ending_at(flyback_end_pixel(delay_share));
}

// On pixel boundaries, so that the scan is the same number of samples in every line.
Interval Yoke::flyback(double delay_share) const {
  return flyback_ending_at(floor_to_int(flyback_end_pixel(delay_share) + (0.5 + 1e-9)));
}

// Where the factory's ramp would have been for this current. Newton's method, on a mild cubic.
double Yoke::factory_ramp_for(double current_ma, double guess) const {
  constexpr double kNudge = 1e-4;
  double ramp = guess;
  for (int i = 0; i < 6; ++i) {
    const double there_ma = factory_.vout_ma(ramp);
    if (std::abs(current_ma - there_ma) < 1e-8) break;
    ramp = std::clamp(
        ramp + (current_ma - there_ma) * kNudge / (factory_.vout_ma(ramp + kNudge) - there_ma),
        -2.0, 2.0);
  }
  return ramp;
}

LinePlacement Yoke::place(const LinePlan& line, const LineLoad& load) const {
  if (!line.deflection.vertical_running) return {};
  const Waveforms& waveforms = line.waveforms;
  const double supply = std::max(line.scan_supply, kSmallestRaster);
  const double scale = supply * load.swell;
  const double ramp = factory_ramp_for(waveforms.vout_ma(line.ramp, load.vsmod_ua), line.ramp);

  const double ewdrv_v =
      waveforms.ewdrv_v(line.ramp, load.hsmod_ua, line.deflection.oscillator_khz);
  const double mm_per_pixel = scale * picture_mm_.x / mode_.h.active * width_share(ewdrv_v) /
                              width_share(factory_.ewdrv_v(ramp));
  const double centre_pixel =
      mode_.h.first_active() + mode_.h.active / 2.0 - line.delay_share * mode_.line_pixels();

  // The focus amplifier's delay is what the factory's HFOCAD cancels. Any other value moves the
  // parabola across the scan, toward focus on one side and away from it on the other.
  const double flyback_ns = flyback_pixels(mode_) * pixel_ns_;
  const double shift = 2 *
                       (waveforms.focus_lead_ns(flyback_ns) - factory_.focus_lead_ns(flyback_ns)) /
                       (scan_pixels(mode_) * pixel_ns_);
  const auto defocus_mm = [&](double across) -> float {
    if (defocus_mm_ == 0) return 0;
    const double needed_v = factory_.focus_v(ramp, across);
    const double given_v = waveforms.focus_v(line.ramp, across);
    const double uncorrected_v = needed_v - factory_.focus_v(ramp_middle_, 0);
    const double off_v = std::abs(given_v - needed_v) + kUncorrectedDefocus * uncorrected_v;
    const double shifted_v =
        shift == 0 ? 0 : waveforms.focus_v(line.ramp, across + shift) - given_v;
    const bool is_over_corrected = given_v > needed_v + kOverCorrectedV;
    return as_float(defocus_mm_ * std::abs(off_v + (is_over_corrected ? shifted_v : -shifted_v)) /
                    corner_focus_v_);
  };
  // A shrunken raster has the same light in less area.
  const float gain = as_float(std::min(1 / square(supply), kMostBrightening));
  const double shake_mm = kDegaussShakeMm * line.degauss_field;
  const auto y_mm = [&](double at_ramp) {
    return scale * mm_per_ramp_ * (ramp_middle_ - at_ramp) + 0.5 * shake_mm;
  };
  const float right_mm = defocus_mm(1);
  LinePlacement placement = {
      .lit = !line.deflection.retrace,
      .y_mm = y_mm(ramp),
      .left_mm = (first_scan_pixel(mode_, line) - centre_pixel) * mm_per_pixel + shake_mm,
      .mm_per_sample = mm_per_pixel,
      .gain = {gain, gain, gain},
      .defocus_centre_mm = defocus_mm(0),
      .defocus_side_mm = {shift == 0 ? right_mm : defocus_mm(-1), right_mm},
  };
  if (placement.lit) return placement;

  // No sheet gives the yoke's retrace time. Here it goes back at a steady pace, in the time for
  // which the chip's ramp waits at the top.
  const Tda4856::Outputs& chip = line.deflection;
  const double bottom_mm = y_mm(factory_ramp_for(
      waveforms.vout_ma(chip.retrace_from_ramp, load.vsmod_ua), chip.retrace_from_ramp));
  const double mm_per_ns = (bottom_mm - placement.y_mm) / chip.retrace_ns;
  placement.y_mm = bottom_mm - mm_per_ns * (chip.since_trigger_ns + line.flyback.end_ns);
  placement.rise_mm = mm_per_ns * scan_pixels(mode_) * pixel_ns_;
  return placement;
}

Point Yoke::moire_mm(const Waveforms& waveforms) const {
  const double nominal_height_mm =
      mm_per_ramp_ * Waveforms::kNominalVoutMa /
      (factory_.vout_ma(ramp_middle_ + 0.5) - factory_.vout_ma(ramp_middle_ - 0.5));
  return {waveforms.horizontal_moire() * picture_mm_.x * mode_.line_pixels() / mode_.h.active,
          waveforms.vertical_moire() * nominal_height_mm};
}

}  // namespace flyback
