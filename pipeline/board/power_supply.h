// Mains, the rails, the heaters and the degaussing coil. All the times here are tuning choices.
#pragma once

#include <algorithm>

#include "pipeline/base/numbers.h"

namespace flyback {

class PowerSupply {
 public:
  void toggle_mains() {
    mains_ = !mains_;
    if (mains_) degauss();
  }
  void degauss() { degauss_ = 1; }

  // `drive` is the TDA4856's B+ duty cycle, as a share of its final one.
  void step(double drive, double step_s) {
    reservoir_ = settle(reservoir_, mains_ ? 1 : 0, step_s, mains_ ? 0.01 : 0.2);
    // Deflection is the heavy load, so it goes first, and the raster collapses while still lit.
    const double scan = drive * square(reservoir_) * reservoir_;
    scan_ = settle(scan_, scan, step_s, scan > scan_ ? 0.9 : 0.02);
    eht_ = settle(eht_, drive, step_s, drive > eht_ ? 0.3 : 2);
    heater_ = settle(heater_, mains_ ? 1 : 0, step_s, mains_ ? 1.6 : 4);
    degauss_ = settle(degauss_, 0, step_s, 0.3);
  }

  // As after a long time switched on.
  void warm_up() {
    reservoir_ = scan_ = eht_ = heater_ = 1;
    degauss_ = 0;
  }

  // All as shares of normal. The regulated rails hold until the reservoir is nearly empty.
  [[nodiscard]] double rails() const { return std::min(reservoir_ / 0.3, 1.0); }
  [[nodiscard]] double scan() const { return scan_; }
  [[nodiscard]] double eht() const { return eht_; }
  // Emission needs a hot cathode, and is then limited by the grid and not by the heater.
  [[nodiscard]] double emission() const {
    return square(std::clamp(along(heater_, {0.3, 0}, {0.95, 1}), 0.0, 1.0));
  }
  [[nodiscard]] double degauss_envelope() const { return degauss_; }
  [[nodiscard]] bool is_steady() const {
    const auto at_rest = [](double share) { return share == 0 || share == 1; };
    return at_rest(reservoir_) && at_rest(scan_) && at_rest(eht_) && at_rest(heater_) &&
           degauss_ == 0;
  }

 private:
  // A lag that arrives, once it is within a tenth of a pixel's worth.
  static double settle(double value, double target, double step_s, double time_constant_s) {
    return std::abs(value - target) < 1e-4 ? target : lag(value, target, step_s, time_constant_s);
  }

  bool mains_ = true;
  double reservoir_ = 1;
  double scan_ = 0;
  double eht_ = 0;
  double heater_ = 0;
  double degauss_ = 1;  // The coil runs at every switch-on.
};

}  // namespace flyback
