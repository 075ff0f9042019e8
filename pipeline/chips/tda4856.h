// TDA4856, Philips' I2C-bus autosync deflection controller for PC monitors (1999): its bus, its
// start-up and protection, and its two oscillators, one step a line. The registers and the
// waveforms that they set are in tda4856_registers.h.
//
// Left out: the sync slicers and the vertical integrator, the analogue inside of both PLLs and of
// the vertical AGC, the voltages of CLBL and HUNLOCK, XSEL, and the switched waveforms of HDRV and
// BDRV, which are means over a line.
#pragma once

#include "pipeline/chips/tda4856_registers.h"
#include "pipeline/signal/graphics_card.h"

namespace flyback {

class Tda4856 final : public I2cDevice {
 public:
  static constexpr std::uint8_t kAddress = 0x46;
  static constexpr std::uint8_t kPowerRegister = 0x1a;
  static constexpr int kStdby = 1;
  static constexpr int kSoftst = 2;
  static constexpr double kSupplyV = 12;
  static constexpr double kPowerDipBelowV = 8.1;
  static constexpr double kFreeRunningHz = 42;

  // What the parts around the chip set.
  struct Oscillators {
    double free_running_khz = 31.45;
    double lowest_khz = 15;
    double highest_khz = 130;
    bool rolls_in_search = false;  // The board holds V-sync back while the line loop searches.
  };

  // What the silicon can follow. A board may fit an idealised part with wider limits.
  struct Limits {
    double shortest_hsync_ns = 250;  // The sheet guarantees 700.
    double longest_hsync_share = 0.25;
    double shortest_field_ns = 1e9 / 170;
    double longest_field_ns = 1e9 / kFreeRunningHz;  // Then it stops waiting for V-sync.
    double longest_blanking_ns = 350e3;              // VBLK = 1.
  };

  struct Inputs {
    double line_ns = 0;  // The length of this step, and of the sync's period if there is one.
    double supply_v = kSupplyV;
    double xray_v = 0;
    double hsync_ns = 0;  // The pulse's width; 0 for no sync.
    bool sync_jumped = false;
    bool vsync_edge = false;
    double since_vsync_ns = 0;
    double field_ns = 0;
  };

  struct Outputs {
    Interval clamp;               // CLBL's upper level.
    double blanking_left_ns = 0;  // CLBL's lower level, from the start of this line.
    bool blanking_begins = false;
    bool hunlock = true;
    bool vertical_running = false;
    bool retrace = false;
    double ramp = 0;  // At the start of the line.
    double ramp_per_ns = 0;
    double hdrv_off_share = 1;  // 1 while there is no line drive.
    double bdrv_share = 0;      // Of its final duty cycle.
    bool free_running = false;
    double oscillator_khz = 0;
    double phase_error = 0;  // Against the sync, as a share of the line.
    [[nodiscard]] bool flyback() const { return hdrv_off_share < 1; }
  };

  explicit Tda4856(std::uint64_t seed);

  [[nodiscard]] std::string_view part_number() const override { return "TDA4856"; }
  [[nodiscard]] std::uint8_t address() const override { return kAddress; }
  [[nodiscard]] bool answers(bool read) const override {
    return !read && powered_ && !buffer_.waiting();
  }
  void point_at(std::uint8_t subaddress) override { subaddress_ = subaddress; }
  bool write(std::uint8_t value) override;
  void end_message() override { buffer_.end_message(); }
  [[nodiscard]] std::uint8_t subaddress() const override { return subaddress_; }
  [[nodiscard]] std::string describe(std::uint8_t subaddress, std::uint8_t value) const override;

  void set_oscillators(const Oscillators& oscillators) { oscillators_ = oscillators; }
  void set_limits(const Limits& limits) { limits_ = limits; }
  void set_supply(double volts);
  Outputs step(const Inputs& inputs);

  [[nodiscard]] bool in_standby() const { return standby_; }
  [[nodiscard]] const tda4856::Waveforms& waveforms() const { return waveforms_; }

 private:
  enum class Lock { kSearching, kSoftLock, kLocked };

  void store(int subaddress, std::uint8_t value);
  void lose_registers();
  void enter_standby();
  void step_protection(const Inputs& inputs);
  void step_horizontal(const Inputs& inputs);
  void step_vertical(const Inputs& inputs, Outputs& outputs);
  [[nodiscard]] bool soft_start_done() const;
  [[nodiscard]] Interval clamp_pulse(const Inputs& inputs) const;

  std::uint64_t seed_;
  std::uint64_t losses_ = 0;
  Oscillators oscillators_;
  Limits limits_;
  tda4856::Registers registers_;
  tda4856::Waveforms waveforms_;
  WriteBuffer buffer_;
  std::uint8_t subaddress_ = 0;

  double supply_v_ = kSupplyV;
  bool powered_ = true;
  bool standby_ = true;
  bool soft_start_ = false;
  double hpll2_v_ = 0;
  double xray_for_ns_ = 0;

  Lock lock_ = Lock::kSearching;
  double oscillator_khz_ = 0;
  double phase_error_ = 0;
  double soft_lock_left_ns_ = 0;

  double since_retrace_ns_ = 0;
  bool synchronised_ = false;
  double agc_period_ns_ = 1e9 / kFreeRunningHz;
};

}  // namespace flyback
