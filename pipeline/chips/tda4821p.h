// TDA4821P, Philips' autosize IC for colour monitors (2000 Feb 09).
//
// Left out: the comparators' delay of 10 ns, which is under one clock, and their shortest pulse.
//
//   Table 4: each result is a pair of registers, most significant first, left-aligned.
//
//   00 VsWidth   8 bits, lines     08 HsWidth   8 bits, clocks    10 Hfbstrt  12 bits, clocks
//   02 VfstVid  12                 0A HfstVid  12                 12 Hfbstop  12
//   04 VlstVid  12                 0C HlstVid  12                 14 polarities: - - - - - - H V
//   06 Vperiod  12                 0E Hperiod  12                 20 Mclk, 3 bits, write only
#pragma once

#include <array>

#include "pipeline/chips/i2c_bus.h"
#include "pipeline/signal/link.h"

namespace flyback {

class Tda4821p final : public I2cDevice {
 public:
  static constexpr std::uint8_t kAddress = 0x3a;
  static constexpr std::uint8_t kPolarities = 0x14;
  static constexpr std::uint8_t kMclk = 0x20;
  static constexpr double kPinClockMhz = 8;
  static constexpr double kLevOpenV = 0.4;
  static constexpr int kNothingSeen = 0xfff;

  // In the order of their registers.
  enum Result {
    kVsWidth,
    kVfstVid,
    kVlstVid,
    kVperiod,
    kHsWidth,
    kHfstVid,
    kHlstVid,
    kHperiod,
    kHfbstrt,
    kHfbstop,
    kResultCount
  };
  using Counts = std::array<int, kResultCount>;
  static constexpr int bits_of(int result) {
    return result == kVsWidth || result == kHsWidth ? 8 : 12;
  }

  // What the pins other than the video's carry during one line.
  struct Inputs {
    bool has_both_syncs = false;
    bool hsync_negative = false;
    bool vsync_negative = false;
    bool vsync_edge = false;
    bool vsync_active = false;
    double line_ns = 0;
    double hsync_ns = 0;
    Interval clamp;
    double lev_v = kLevOpenV;
    Interval flyback;
  };

  explicit Tda4821p(std::uint64_t seed) : seed_(seed) { reset(); }

  [[nodiscard]] std::string_view part_number() const override { return "TDA4821P"; }
  [[nodiscard]] std::uint8_t address() const override { return kAddress; }
  [[nodiscard]] bool answers(bool /*read*/) const override { return true; }
  void point_at(std::uint8_t subaddress) override { subaddress_ = subaddress; }
  bool write(std::uint8_t value) override;
  std::uint8_t read() override;
  [[nodiscard]] std::uint8_t subaddress() const override { return subaddress_; }
  [[nodiscard]] std::string describe(std::uint8_t subaddress, std::uint8_t value) const override;

  void reset();
  void step(const Inputs& inputs, Link& video);

 private:
  void latch_noise();
  [[nodiscard]] double clock_mhz() const { return kPinClockMhz * multiplier_; }
  [[nodiscard]] int clocks(double time_ns) const {
    return static_cast<int>(time_ns * clock_mhz() * 1e-3);
  }

  std::uint64_t seed_;
  std::uint64_t noise_place_ = 0;
  std::uint8_t subaddress_ = 0;
  int multiplier_ = 2;
  bool counting_ = false;  // A V-sync has started the counters.
  Counts running_{};
  Counts latched_{};
  int polarities_ = 0;
  Triple black_v_{};  // On the card's side of the coupling capacitors.
};

}  // namespace flyback
