// Mains, the rails, the heaters and the degaussing coil. All the figures here are tuning choices.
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
    reservoir_ = settle(reservoir_, mains_ ? 1 : 0, step_s, kReservoir);
    // Deflection is the heavy load, so it goes first, and the raster collapses while still lit.
    scan_ = settle(scan_, drive * square(reservoir_) * reservoir_, step_s, kScan);
    eht_ = settle(eht_, drive, step_s, kEht);
    heater_ = settle(heater_, mains_ ? 1 : 0, step_s, kHeater);
    degauss_ = settle(degauss_, 0, step_s, kDegauss);
  }

  // As after a long time switched on.
  void warm_up() {
    reservoir_ = scan_ = eht_ = heater_ = 1;
    degauss_ = 0;
  }

  // All as shares of normal. The regulated rails hold until the reservoir is nearly empty.
  [[nodiscard]] double rails() const { return std::min(reservoir_ / kRailsHoldDownTo, 1.0); }
  [[nodiscard]] double scan() const { return scan_; }
  [[nodiscard]] double eht() const { return eht_; }
  // Emission needs a hot cathode, and is then limited by the grid and not by the heater.
  [[nodiscard]] double emission() const {
    return square(
        std::clamp(along(heater_, {kEmitsFromHeat, 0}, {kEmitsFullyFromHeat, 1}), 0.0, 1.0));
  }
  [[nodiscard]] double degauss_envelope() const { return degauss_; }
  [[nodiscard]] bool is_steady() const {
    const auto at_rest = [](double share) { return share == 0 || share == 1; };
    return at_rest(reservoir_) && at_rest(scan_) && at_rest(eht_) && at_rest(heater_) &&
           degauss_ == 0;
  }

 private:
  struct TimeConstants {
    double rising_s;
    double falling_s;
  };
  static constexpr TimeConstants kReservoir = {0.01, 0.2};
  static constexpr TimeConstants kScan = {0.9, 0.02};
  static constexpr TimeConstants kEht = {0.3, 2};
  static constexpr TimeConstants kHeater = {1.6, 4};
  static constexpr TimeConstants kDegauss = {0, 0.3};
  static constexpr double kRailsHoldDownTo = 0.3;
  static constexpr double kEmitsFromHeat = 0.3;
  static constexpr double kEmitsFullyFromHeat = 0.95;

  // A lag that arrives, once it is within a tenth of a pixel's worth.
  static double settle(double value, double target, double step_s, TimeConstants times) {
    if (std::abs(value - target) < 1e-4) return target;
    return lag(value, target, step_s, target > value ? times.rising_s : times.falling_s);
  }

  bool mains_ = true;
  double reservoir_ = 1;
  double scan_ = 0;
  double eht_ = 0;
  double heater_ = 0;
  double degauss_ = 1;  // The coil runs at every switch-on.
};

}  // namespace flyback
