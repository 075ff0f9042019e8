#include "pipeline/chips/tda4856.h"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

namespace flyback {
namespace {

using namespace tda4856;

constexpr double kBusOnAboveV = 8.3;
constexpr double kSoftStartNeedsV = 8.6;
constexpr double kXrayThresholdV = 6.39;
constexpr double kXrayNeedsNs = 20e3;  // "30 us at most".

// Soft start: 1 uA into the capacitor at HPLL2, here 12 nF.
constexpr double kHpll2VoltsPerNs = 1e-6 / 12;
constexpr double kHdrvStartsV = 1.8;
constexpr double kBdrvStartsV = 3.2;
constexpr double kBdrvFullV = 4.0;
constexpr double kBlankingEndsV = 4.6;

// Fitted so that a typical change of mode locks in 40 ms, and the widest in under 80.
constexpr double kSearchRatePerNs = 45e-9;
constexpr double kSoftLockNs = 30e6;
constexpr double kPhasePullNs = 4e6;
constexpr double kCoincidence = 0.04;

// Characteristics, CLBL: with CLAMP = 0 the pulse follows the sync, and with CLAMP = 1 lies on it.
constexpr double kClampWidthNs = 700;
constexpr double kClampAfterSyncNs = 130;
constexpr double kClampAfterLeadingEdgeNs = 300;
constexpr double kClampEndsAfterSyncNs = 100;

// Characteristics, HDRV: the off time's share of the line, against the line rate in kHz.
constexpr std::array<Point, 3> kHdrvOffShare = {{{31.45, 0.45}, {58, 0.485}, {110, 0.52}}};
// The ramp runs from 1 to -1. Where a late sync lets it run on, it stops here: a tuning choice.
constexpr double kLowestRamp = -1.2;

double rising_share(double volts, double from_v, double to_v) {
  return std::clamp((volts - from_v) / (to_v - from_v), 0.0, 1.0);
}

}  // namespace

Tda4856::Tda4856(std::uint64_t seed) : seed_(seed) { lose_registers(); }

bool Tda4856::write(std::uint8_t value) {
  const int index = WriteBuffer::register_of(subaddress_);
  if (standby_ && index != kPowerRegister) return false;
  if (WriteBuffer::selected_by(subaddress_) && !standby_) {
    buffer_.store(subaddress_, value);
  } else {
    store(index, value);
  }
  return true;
}

std::string Tda4856::describe(std::uint8_t subaddress, std::uint8_t value) const {
  const int index = WriteBuffer::register_of(subaddress);
  const std::string text =
      index == kPowerRegister
          ? fmt::format("SOFTST={} STDBY={}", bits(value, 1, 1), bits(value, 0, 1))
          : describe_register(index, value);
  return WriteBuffer::selected_by(subaddress) ? text + ", buffered" : text;
}

void Tda4856::store(int subaddress, std::uint8_t value) {
  if (subaddress < std::ssize(registers_.bytes)) {
    registers_.bytes[subaddress] = value;
    waveforms_ = Waveforms(registers_);
  } else if (subaddress == kPowerRegister) {
    // Out of standby, STDBY is "don't care" while SOFTST is set.
    const bool start = (value & kSoftst) != 0;
    if ((value & kStdby) != 0 && (standby_ || !start)) return enter_standby();
    standby_ = false;
    soft_start_ = start && (soft_start_ || supply_v_ >= kSoftStartNeedsV);
  }
}

void Tda4856::lose_registers() {
  for (std::uint8_t& byte : registers_.bytes)
    byte = static_cast<std::uint8_t>(scramble(seed_, losses_++));
  waveforms_ = Waveforms(registers_);
}

void Tda4856::enter_standby() {
  if (!standby_) lose_registers();
  standby_ = true;
  soft_start_ = false;
  hpll2_v_ = 0;
  buffer_ = {};
  since_retrace_ns_ = 0;
  synchronised_ = false;
}

void Tda4856::set_supply(double volts) {
  supply_v_ = volts;
  if (volts > kBusOnAboveV) powered_ = true;
  if (volts < kPowerDipBelowV) {
    powered_ = false;
    enter_standby();
  }
}

bool Tda4856::soft_start_done() const { return hpll2_v_ >= kBlankingEndsV; }

Tda4856::Outputs Tda4856::step(const Inputs& inputs) {
  set_supply(inputs.supply_v);
  step_protection(inputs);
  step_horizontal(inputs);

  Outputs outputs;
  if (!standby_) {
    step_vertical(inputs, outputs);
    outputs.clamp = clamp_pulse(inputs);
  }
  outputs.hunlock = !soft_start_done() || (lock_ != Lock::kLocked && !registers_.is_set(kBlkdis));
  if (outputs.hunlock) {
    outputs.blanking_left_ns = std::numeric_limits<double>::infinity();
    outputs.blanking_begins = false;
  }
  const double final_off_share =
      along(oscillator_khz_, kHdrvOffShare[0], kHdrvOffShare[1], kHdrvOffShare[2]);
  outputs.hdrv_off_share =
      std::lerp(1.0, final_off_share, rising_share(hpll2_v_, kHdrvStartsV, kBdrvStartsV));
  outputs.bdrv_share = rising_share(hpll2_v_, kBdrvStartsV, kBdrvFullV);
  outputs.free_running = inputs.hsync_ns == 0;
  outputs.oscillator_khz = oscillator_khz_;
  outputs.phase_error = phase_error_;
  return outputs;
}

void Tda4856::step_protection(const Inputs& inputs) {
  xray_for_ns_ = inputs.xray_v > kXrayThresholdV ? xray_for_ns_ + inputs.line_ns : 0;
  if (xray_for_ns_ >= kXrayNeedsNs && soft_start_) {
    soft_start_ = false;
    hpll2_v_ = 0;
    lose_registers();  // Table 3: they must be loaded again.
  }
  // A dip that stays above 8.1 V gives a soft down, and then a soft start by itself.
  const bool rising = soft_start_ && supply_v_ >= kSoftStartNeedsV;
  hpll2_v_ = std::clamp(hpll2_v_ + (rising ? 1 : -1) * kHpll2VoltsPerNs * inputs.line_ns, 0.0,
                        kBlankingEndsV);
}

void Tda4856::step_horizontal(const Inputs& inputs) {
  const double sync_khz = 1e6 / inputs.line_ns;
  const bool usable = inputs.hsync_ns > 0 && inputs.hsync_ns >= limits_.shortest_hsync_ns &&
                      inputs.hsync_ns <= limits_.longest_hsync_share * inputs.line_ns;
  if (!soft_start_done()) oscillator_khz_ = oscillators_.free_running_khz;
  const double target_khz =
      usable ? std::clamp(sync_khz, oscillators_.lowest_khz, oscillators_.highest_khz)
             : oscillators_.free_running_khz;

  const bool reachable = soft_start_done() && usable && target_khz == sync_khz;
  if (!reachable || inputs.sync_jumped || std::abs(oscillator_khz_ / sync_khz - 1) > kCoincidence) {
    lock_ = Lock::kSearching;
  } else if (lock_ == Lock::kSearching) {
    lock_ = Lock::kSoftLock;
    soft_lock_left_ns_ = kSoftLockNs;
  } else if (lock_ == Lock::kSoftLock && (soft_lock_left_ns_ -= inputs.line_ns) <= 0) {
    lock_ = Lock::kLocked;
  }

  if (lock_ == Lock::kSearching) {
    const double most_khz = oscillator_khz_ * kSearchRatePerNs * inputs.line_ns;
    oscillator_khz_ += std::clamp(target_khz - oscillator_khz_, -most_khz, most_khz);
    phase_error_ = wrap(phase_error_ + oscillator_khz_ / sync_khz + 0.5, 1.0) - 0.5;
  } else {
    oscillator_khz_ = sync_khz;
    phase_error_ = lock_ == Lock::kLocked ? 0 : lag(phase_error_, 0, inputs.line_ns, kPhasePullNs);
  }
}

void Tda4856::step_vertical(const Inputs& inputs, Outputs& outputs) {
  constexpr double kFreeRunningNs = 1e9 / kFreeRunningHz;
  const double elapsed_ns = since_retrace_ns_;
  const bool searching = oscillators_.rolls_in_search && soft_start_done() && inputs.hsync_ns > 0 &&
                         lock_ == Lock::kSearching;
  const bool too_soon = synchronised_ && elapsed_ns < limits_.shortest_field_ns;
  const bool triggered = inputs.vsync_edge && !searching && !too_soon;
  const double waits_ns = inputs.hsync_ns > 0 ? limits_.longest_field_ns : kFreeRunningNs;

  double now_ns = elapsed_ns;
  if (triggered || elapsed_ns >= waits_ns) {
    now_ns = triggered ? inputs.since_vsync_ns : elapsed_ns - kFreeRunningNs;
    // The amplitude control settles within a field. Faster syncs are divided down.
    const double divided = std::max(std::ceil(limits_.shortest_field_ns / inputs.field_ns), 1.0);
    agc_period_ns_ = triggered ? divided * inputs.field_ns : kFreeRunningNs;
    synchronised_ = triggered;
    outputs.blanking_begins = true;
    if (const auto write = buffer_.take()) store(write->subaddress, write->value);
    if (standby_) return;
  }
  since_retrace_ns_ = now_ns + inputs.line_ns;

  const double blanking_ns = std::min(1e3 * registers_.value(kVblk), limits_.longest_blanking_ns);
  const double period_ns = registers_.is_set(kAgcdis) ? kFreeRunningNs : agc_period_ns_;
  outputs.vertical_running = true;
  outputs.blanking_left_ns = std::max(blanking_ns - now_ns, 0.0);
  outputs.retrace = outputs.blanking_left_ns > 0;
  outputs.ramp_per_ns = -2 / (period_ns - blanking_ns);
  outputs.ramp = std::max(1 + (now_ns - blanking_ns) * outputs.ramp_per_ns, kLowestRamp);
}

Interval Tda4856::clamp_pulse(const Inputs& inputs) const {
  if (inputs.hsync_ns == 0) return {};
  if (!registers_.is_set(kClamp))
    return {inputs.hsync_ns + kClampAfterSyncNs,
            inputs.hsync_ns + kClampAfterSyncNs + kClampWidthNs};
  return {kClampAfterLeadingEdgeNs, std::min(kClampAfterLeadingEdgeNs + kClampWidthNs,
                                             inputs.hsync_ns + kClampEndsAfterSyncNs)};
}

}  // namespace flyback
