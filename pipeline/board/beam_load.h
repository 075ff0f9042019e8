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
    constexpr double kTimeConstantNs = 2e6;  // A tuning choice: about 2 nF of tube, and a megohm.
    const double target = std::min(beam_ua * supply.eht_source_mohm / (1e3 * supply.eht_kv), 0.5);
    sag_ = lag(sag_, target, line_ns, kTimeConstantNs);
    if (sag_ < 1e-12) sag_ = 0;
  }

  [[nodiscard]] LineLoad load(const SupplySettings& supply, double running_share) const {
    const double swell = 1 / std::sqrt(1 - sag_);
    // At their full 120 uA, HSMOD takes 0.69 V of 14.4 off the width, and VSMOD 7% off the height.
    const double to_cancel = supply.eht_compensation * (1 - 1 / swell);
    return {supply.eht_kv * running_share * (1 - sag_), swell,
            120 * std::min(to_cancel / (0.69 / 14.4), 1.0), 120 * std::min(to_cancel / 0.07, 1.0)};
  }

 private:
  double sag_ = 0;  // As a share of the unloaded voltage.
};

class BeamLimiter {
 public:
  static constexpr double kTimeConstantS = 0.06;  // A tuning choice.

  // Integrates the excess, once a field. A step of the whole time constant lands at once.
  void step(const Settings& settings, double mean_ua, double step_s) {
    if (settings.supply.beam_limit_ua == 0) return release();
    const double excess = std::max(mean_ua / settings.supply.beam_limit_ua, 0.1);
    const double rate = std::min(step_s / kTimeConstantS, 1.0) / settings.gun.gamma;
    allowed_ = std::clamp(allowed_ * std::pow(excess, -rate), 0.02, kReleased);
  }
  void release() { allowed_ = kReleased; }

  // From 2 V, where no contrast is left, to the open pin's 5 V.
  [[nodiscard]] double lim_v() const { return 2 + 2.4 * allowed_; }

 private:
  static constexpr double kReleased = 1.25;
  double allowed_ = kReleased;
};

}  // namespace flyback
