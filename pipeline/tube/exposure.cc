#include "pipeline/tube/exposure.h"

#include <algorithm>

#include "pipeline/tube/line_visibility.h"
#include "pipeline/tube/shadow_mask.h"

namespace flyback {
namespace {

// Tuning choices. A close-up's exposure is reached at the first zoom, and from the second on the
// phosphors may be seen apart.
constexpr double kFullyClosedAtZoom = 4;
constexpr double kPhosphorsApartAtZoom = 3;
constexpr double kSpareRoom = 1.06;  // For a cool white point.
// The share of a corner's loss that the middle of the face has, on average.
constexpr double kLossInTheMiddle = 0.12;

// A white line's, over its mean.
double line_peak(const TunedTube& tuned, double line_pitch_mm, double row_mm) {
  if (tuned.gun.spot_mm == 0) return 1;
  const double sigma =
      std::hypot(tuned.gun.spot_mm + tuned.gun.spot_growth_mm, 0.5 * row_mm) / line_pitch_mm;
  double peak = 1;
  for (int harmonic = 1; harmonic <= 8; ++harmonic)
    peak += 2 * tuned.line_contrast * std::exp(-2 * square(kPi * sigma * harmonic));
  return peak;
}

// No light is given up for what cannot be seen.
double brightness(const TunedTube& tuned, const Viewport& viewport, double line_pitch_mm) {
  return std::pow(tuned.brightness_for_lines,
                  share_of_lines_shown(viewport.mm_per_pixel / line_pitch_mm)) *
         std::pow(tuned.brightness_for_mask, ShadowMask::share_shown(tuned, viewport));
}

// Against D65's. The alignment leaves the strongest gun at full current, and turns the others down.
double luminance_at_white_point(const Settings& settings) {
  if (settings.phosphor.monochrome) return 1;
  const Triple guns = inverse(xyz_from(settings.phosphor.primaries)) *
                      xyz_of(daylight(settings.controls.temperature_k));
  return 1 / *std::max_element(guns.begin(), guns.end());
}

// The most that any of the output's channels gets from phosphors at 1.
double largest_sum(const Matrix& matrix) {
  double largest = 0;
  for (const Triple& row : matrix)
    largest =
        std::max(largest, std::max(row[0], 0.0) + std::max(row[1], 0.0) + std::max(row[2], 0.0));
  return largest;
}

}  // namespace

Channels channels_for(const Settings& settings, const View& view) {
  const bool shows_phosphors =
      view.exposed_at_zoom.value_or(view.zoom.factor) >= kPhosphorsApartAtZoom &&
      settings.tube.mask != MaskKind::kNone;
  return shows_phosphors || view.camera.encoding == Encoding::kLinear ? Channels::kPhosphors
                                                                      : Channels::kSrgb;
}

Exposure::Exposure(const Settings& settings, const TunedTube& tuned, const View& view,
                   const Viewport& viewport, double line_pitch_mm) {
  const Camera& camera = view.camera;
  const Channels channels = channels_for(settings, view);
  const Phosphor phosphor(settings.phosphor, settings.gun, channels);
  const Triple own_white = phosphor.white();
  const bool is_linear = camera.encoding == Encoding::kLinear;
  const Matrix to_output =
      is_linear ? inverse(xyz_from(kBt2020Primaries)) * xyz_from(kSrgbPrimaries) * phosphor.mixing()
                : phosphor.mixing();
  const double ceiling =
      camera.ceiling / (channels == Channels::kPhosphors ? largest_sum(to_output) : 1);

  const double luminance = (xyz_from(kSrgbPrimaries) * (phosphor.mixing() * own_white))[1] *
                           luminance_at_white_point(settings);
  const double metered = camera.meters_white
                             ? 1 / (luminance * (1 - kLossInTheMiddle * tuned.tube.corner_falloff))
                             : brightness(tuned, viewport, line_pitch_mm);
  const double structure = line_peak(tuned, line_pitch_mm, viewport.mm_per_pixel) *
                           ShadowMask::usual_peak(tuned, viewport);
  const double needed =
      metered * *std::max_element(own_white.begin(), own_white.end()) * structure * kSpareRoom;
  const double closeness = std::min(std::log(view.zoom.factor) / std::log(kFullyClosedAtZoom), 1.0);
  const double opening = camera.stops    ? std::exp2(*camera.stops)
                         : structure > 1 ? std::pow(std::min(ceiling / needed, 1.0), closeness)
                                         : 1;

  of_room = opening / ceiling;
  of_beam = of_room * metered;
  output = is_linear                          ? kernels::FaceOutput::kMixedLinear
           : channels == Channels::kPhosphors ? kernels::FaceOutput::kMixedSrgb
                                              : kernels::FaceOutput::kSrgb;
  for (int c = 0; c < 3; ++c) {
    white[c] = of_beam * own_white[c];
    for (int from = 0; from < 3; ++from)
      mixing[c][from] = as_float(ceiling * phosphor.mixing()[c][from]);
  }
}

}  // namespace flyback
