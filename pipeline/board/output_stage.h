// The stage between the preamplifier and the cathodes, and the guns (TDA4887PS, Figs 22 to 24).
//
//   cathode = 13 * (zero - preamplifier's output)
//
// The board has both the AC-coupled stage with its restorer and the DC-coupled one with feedback,
// and uses whichever the chip's FPOL asks for.
#pragma once

#include <algorithm>

#include "kernels/gun.h"
#include "kernels/preamp.h"
#include "pipeline/base/numbers.h"
#include "pipeline/chips/preamplifier.h"

namespace flyback {

inline constexpr double kOutputStageGain = 13;
inline constexpr double kOutputStageSupplyV = 90;  // A tuning choice, clear of every cut-off.
// Puts the feedback references' whole range inside that of the output clamp.
inline constexpr double kDcCoupledZeroV = 6.35;

// A chip without black-level DACs gets a trimmer, which spans every gun's cut-off. A tuning choice.
inline constexpr std::array<double, 2> kTrimmerEndsV = {6.9, 5.1};

// `porch_v` is the input's level between sync and picture, which no picture goes under.
inline double cathode_zero_v(const PreampLevels& levels, const kernels::PreampParams& output,
                             int channel, int trimmer, double porch_v) {
  if (levels.output_clamp == OutputClamp::kCathodeFeedback) return kDcCoupledZeroV;
  if (levels.output_clamp == OutputClamp::kFixed)
    return along(trimmer, {0, kTrimmerEndsV[0]}, {0xff, kTrimmerEndsV[1]});
  // The restorer's diode holds the cathode's highest voltage at 13 times the DAC's (Fig. 24). That
  // is the blanking level only while the pedestal keeps black above it.
  const double signal_v = porch_v - output.input_black_v;
  const double colour_v = output.contrast * signal_v * (signal_v < 0 ? output.below_black_gain : 1);
  const double black_over_blanking_v =
      output.pedestal_v + output.gain * (colour_v + output.brightness_v);
  return levels.black_dac_v[channel] +
         std::max<double>(output.blanking_v + std::min(black_over_blanking_v, 0.0),
                          output.lowest_v);
}

// Cut-off and drive are mid-range for the alignment. All are tuning choices.
inline Rgb<kernels::GunParams> gun_params(const GunSettings& settings) {
  constexpr double kCutoffV = 55;
  constexpr double kDriveV = 40;
  constexpr Triple kCutoffSpreadV = {3, -1, -4};
  constexpr Triple kDriveSpreadV = {2.5, -2, 0.5};
  Rgb<kernels::GunParams> guns;
  for (int c = 0; c < 3; ++c) {
    guns[c] = {as_float(kCutoffV + settings.spread * kCutoffSpreadV[c]),
               as_float(kDriveV + settings.spread * kDriveSpreadV[c]), as_float(settings.white_ua),
               as_float(settings.gamma)};
  }
  return guns;
}

}  // namespace flyback
