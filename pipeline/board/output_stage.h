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
inline constexpr double kOutputStageSupplyV = 90;
// Puts the feedback references' whole range inside that of the output clamp.
inline constexpr double kDcCoupledZeroV = 6.35;

inline double cathode_zero_v(const PreampLevels& levels, const kernels::PreampParams& output,
                             int channel, int trimmer) {
  if (levels.output_clamp == OutputClamp::kCathodeFeedback) return kDcCoupledZeroV;
  if (levels.output_clamp == OutputClamp::kFixed) return along(trimmer, {0, 6.9}, {0xff, 5.1});
  // The restorer holds the blanking level at 13 times the DAC's voltage.
  return levels.black_dac_v[channel] + std::max(output.blanking_v, output.lowest_v);
}

// Cut-off and drive are mid-range for the alignment. The spreads are arbitrary.
inline Rgb<kernels::GunParams> gun_params(const GunSettings& settings) {
  constexpr Triple kCutoffSpreadV = {3, -1, -4};
  constexpr Triple kDriveSpreadV = {2.5, -2, 0.5};
  Rgb<kernels::GunParams> guns;
  for (int c = 0; c < 3; ++c) {
    guns[c] = {as_float(55 + settings.spread * kCutoffSpreadV[c]),
               as_float(40 + settings.spread * kDriveSpreadV[c]), as_float(settings.white_ua),
               as_float(settings.gamma)};
  }
  return guns;
}

}  // namespace flyback
