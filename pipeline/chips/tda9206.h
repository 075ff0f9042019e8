// TDA9206, SGS-Thomson's I2C-bus controlled 130 MHz RGB preamplifier (1996).
//
// Left out: the distortion figure, the pulse inputs' thresholds, temperature, supply currents and
// the bus's electrical timing.
//
//                     7    6    5    4    3    2    1    0   power-on
//   01 contrast       [                8                 ]     B4
//   02 brightness     [                8                 ]     B4
//   03-05 drive       [                8                 ]     B4
//   06 DC level       -    -    -    -    [      4       ]     08
//   07 OSD contrast   -    -    -    -    [      4       ]     08
//   08 miscellaneous  -   semi [soft blank ]  [BP width] BP    04
#pragma once

#include <array>

#include "pipeline/chips/preamplifier.h"

namespace flyback {

class Tda9206 final : public Preamplifier {
 public:
  static constexpr std::uint8_t kAddress = 0x6e;
  enum Register : std::uint8_t {
    kContrast = 1,
    kBrightness,
    kDrive1,
    kDcLevel = 6,
    kOsdContrast,
    kMiscellaneous
  };
  static constexpr int kSemiTransparent = 1 << 6;
  static constexpr std::array<double, 4> kClampWidthsNs = {330, 660, 1000, 1300};

  using Registers = std::array<std::uint8_t, 9>;

  Tda9206() { reset(); }

  [[nodiscard]] std::string_view part_number() const override { return "TDA9206"; }
  [[nodiscard]] std::uint8_t address() const override { return kAddress; }
  [[nodiscard]] bool answers(bool read) const override { return !read && powered_; }
  void point_at(std::uint8_t subaddress) override { subaddress_ = subaddress; }
  bool write(std::uint8_t value) override;
  [[nodiscard]] std::uint8_t subaddress() const override { return subaddress_; }
  [[nodiscard]] std::string describe(std::uint8_t subaddress, std::uint8_t value) const override;

  [[nodiscard]] const PreampTraits& traits() const override;
  [[nodiscard]] const PreampLevels& levels() const override { return levels_; }
  void set_supply(double volts) override;

 private:
  void reset();

  Registers registers_{};
  PreampLevels levels_;
  std::uint8_t subaddress_ = 0;
  bool powered_ = true;
};

}  // namespace flyback
