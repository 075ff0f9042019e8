// What beam current does to the monitor:
//
//   beam current --+--> source resistance --> EHT sags --> raster grows as 1 / sqrt(EHT)
//                  |                              +--> HSMOD, VSMOD take some of that back
//                  +--> mean over the limit --> LIM falls --> less contrast
#pragma once

#include <algorithm>

#include "pipeline/base/numbers.h"
#include "pipeline/base/settings.h"

namespace flyback {

struct LineLoad {
  double eht_kv = 0;
  double swell = 1;
  double hsmod_ua = 0;
  double vsmod_ua = 0;
};

class HighVoltage {
 public:
  // `beam_ua` is the mean over the line, of all guns.
  void step(const SupplySettings& supply, double beam_ua, double line_ns) {
    const double target =
        std::min(beam_ua * supply.eht_source_mohm / (1e3 * supply.eht_kv), kDeepestSag);
    sag_ = lag(sag_, target, line_ns, kTimeConstantNs);
    if (sag_ < kNegligibleSag) sag_ = 0;
  }

  [[nodiscard]] LineLoad load(const SupplySettings& supply, double running_share) const {
    const double swell = 1 / std::sqrt(1 - sag_);
    const double to_cancel = supply.eht_compensation * (1 - 1 / swell);
    return {supply.eht_kv * running_share * (1 - sag_), swell,
            kFullModulationUa * std::min(to_cancel / kFullHsmodShare, 1.0),
            kFullModulationUa * std::min(to_cancel / kFullVsmodShare, 1.0)};
  }

 private:
  // Tuning choices. The time is that of about 2 nF of tube, and a megohm.
  static constexpr double kTimeConstantNs = 2e6;
  static constexpr double kDeepestSag = 0.5;
  static constexpr double kNegligibleSag = 1e-12;  // Before it decays into denormals.
  // TDA4856, characteristics: what HSMOD takes off the width, and VSMOD off the height.
  static constexpr double kFullModulationUa = 120;
  static constexpr double kFullHsmodShare = 0.69 / 14.4;
  static constexpr double kFullVsmodShare = 0.07;

  double sag_ = 0;  // As a share of the unloaded voltage.
};

class BeamLimiter {
 public:
  static constexpr double kTimeConstantS = 0.06;  // A tuning choice.

  // The share of the contrast that a voltage on LIM asks for. Over 1, nothing is limited.
  static constexpr double drive_at(double lim_v) { return (lim_v - kNoDriveV) / kSpanV; }

  // Integrates the excess, once a field. A step of the whole time constant lands at once.
  void step(const SupplySettings& supply, const GunSettings& gun, double mean_ua, double step_s) {
    if (supply.beam_limit_ua == 0) return release();
    const double excess = std::max(mean_ua / supply.beam_limit_ua, kLeastExcess);
    const double rate = std::min(step_s / kTimeConstantS, 1.0) / gun.gamma;
    drive_ = std::clamp(drive_ * std::pow(excess, -rate), kLeastDrive, kReleased);
  }
  void release() { drive_ = kReleased; }

  [[nodiscard]] double lim_v() const { return kNoDriveV + kSpanV * drive_; }

 private:
  // TDA4887PS, LIM: limiting starts at 4.4 V and leaves no contrast at 2 V. The open pin is at 5 V.
  static constexpr double kNoDriveV = 2;
  static constexpr double kSpanV = 2.4;
  static constexpr double kReleased = 1.25;
  // Tuning choices, which bound how quickly it lets go and how far it bites.
  static constexpr double kLeastExcess = 0.1;
  static constexpr double kLeastDrive = 0.02;

  double drive_ = kReleased;
};

}  // namespace flyback
