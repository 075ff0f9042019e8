// TDA4856, Philips' I2C-bus autosync deflection controller for PC monitors (1999): its bus, its
// start-up and protection, and its two oscillators, one step a line. The registers and the
// waveforms that they set are in tda4856_registers.h, and the sync separator in tda4856_sync.h.
//
// Left out: the analogue inside of both PLLs, and the switched waveforms of HDRV and BDRV, which
// are means over a line.
#pragma once

#include "pipeline/chips/tda4856_registers.h"
#include "pipeline/chips/tda4856_sync.h"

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
    // Of its error, what the AGC takes off in a field. The sheet gives no settling time.
    double agc_share = 0.7;
  };

  struct Inputs {
    double line_ns = 0;  // The length of this step, and of the sync's period if there is one.
    double supply_v = kSupplyV;
    double xray_v = 0;
    bool has_sync = false;
    tda4856::SlicedSync hsync{};
    bool sync_jumped = false;
    bool is_composite = false;  // V-sync then has to be integrated out of it.
    bool vsync_edge = false;
    double since_vsync_ns = 0;
  };

  struct Outputs {
    Interval clamp;  // CLBL's upper level.
    // CLBL's middle level, from the start of this line. It ends no earlier than that.
    Interval blanking;
    bool is_too_low_to_blank = false;
    bool blanking_begins = false;
    bool hunlock = true;
    bool vertical_running = false;
    bool retrace = false;
    // From the start of the retrace to that of this line, and how long it takes.
    double since_trigger_ns = 0;
    double retrace_ns = 0;
    double retrace_from_ramp = -1;
    double ramp = 0;  // At the start of the line.
    double ramp_per_ns = 0;
    double hdrv_off_share = 1;  // 1 while there is no line drive.
    double bdrv_share = 0;      // Of its final duty cycle.
    double hpll2_v = 0;
    bool free_running = false;
    double oscillator_khz = 0;
    double phase_error = 0;  // Against the sync, as a share of the line.
    [[nodiscard]] bool flyback() const { return hdrv_off_share < 1; }
    // The pins, at a time within the line. HUNLOCK has a pull-up to 5 V.
    [[nodiscard]] double clbl_v(double t_ns) const;
    [[nodiscard]] double hunlock_v(double t_ns) const;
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
  // With XSEL high, only a loss of supply clears the X-ray latch.
  void set_xsel(double level) { xsel_is_high_ = level > 0; }
  Outputs step(const Inputs& inputs);

  // Whether the AGC had nothing to correct in the last field.
  [[nodiscard]] bool height_is_steady() const { return height_is_steady_; }
  [[nodiscard]] bool in_standby() const { return standby_; }
  [[nodiscard]] const tda4856::Waveforms& waveforms() const { return waveforms_; }

 private:
  enum class Lock { kSearching, kSoftLock, kLocked };

  void store(int subaddress, std::uint8_t value);
  void lose_registers();
  void enter_standby();
  void step_protection(const Inputs& inputs);
  void step_horizontal(const Inputs& inputs);
  void start_agc(const Inputs& inputs);
  // How long ago the trigger came, at the start of this line; negative if it comes within it.
  std::optional<double> vertical_trigger_ns(const Inputs& inputs);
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
  bool xray_is_latched_ = false;
  bool xsel_is_high_ = false;

  Lock lock_ = Lock::kSearching;
  double oscillator_khz_ = 0;
  double phase_error_ = 0;
  double soft_lock_left_ns_ = 0;
  double spoilt_share_ = 0;  // Of recent lines.
  double sync_late_ns_ = 0;  // As PLL1 has followed it.

  double since_retrace_ns_ = 0;
  bool synchronised_ = false;
  // Out of standby, the AGC starts from the last period of V-sync that it has seen.
  bool agc_has_started_ = false;
  std::optional<double> since_vsync_edge_ns_;
  bool height_is_steady_ = false;
  bool is_integrating_ = false;
  double retrace_from_ramp_ = -1;
  double agc_period_ns_ = 1e9 / kFreeRunningHz;
};

}  // namespace flyback
