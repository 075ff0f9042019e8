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
constexpr double kXrayNeedsNs = 20e3;   // "30 us at most".
constexpr double kXrayLatchHoldsV = 3;  // It holds at 4 V, and is clear at 2 V.
constexpr double kBlankingNeedsV = 3.5;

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
// Tuning choices: how quickly PLL1 follows the sync's phase; and the share of recent lines with a
// missing or a false pulse at which the coincidence detector gives up.
constexpr double kPll1FollowsNs = 150e3;
constexpr double kDetectorFollowsNs = 2e6;
constexpr double kMostSpoiltShare = 0.5;

// Characteristics, CLBL: with CLAMP = 0 the pulse follows the sync, and with CLAMP = 1 lies on it.
constexpr double kClampWidthNs = 700;
constexpr double kClampAfterSyncNs = 130;
constexpr double kClampAfterLeadingEdgeNs = 300;
constexpr double kClampEndsAfterSyncNs = 100;
constexpr double kClampTimedAtV = 3;
constexpr double kClampNsPerV = 50;
constexpr double kClblClampV = 4.75;
constexpr double kClblBlankV = 1.9;
constexpr double kClblScanV = 0.63;
constexpr double kHunlockBlankV = 1;
constexpr double kHunlockScanV = 0.15;  // "250 mV at most".
constexpr double kPullUpV = 5;

// Characteristics, HDRV: the off time's share of the line, against the line rate in kHz.
constexpr std::array<Point, 3> kHdrvOffShare = {{{31.45, 0.45}, {58, 0.485}, {110, 0.52}}};
// The ramp runs from 1 to -1. Where a late sync lets it run on, it stops here: a tuning choice.
constexpr double kLowestRamp = -1.2;
constexpr double kNegligible = 1e-6;  // A lag arrives once it is this near.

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
    if (start && !xsel_is_high_) xray_is_latched_ = false;
    soft_start_ = start && !xray_is_latched_ && (soft_start_ || supply_v_ >= kSoftStartNeedsV);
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
  synchronised_ = agc_has_started_ = false;
}

void Tda4856::set_supply(double volts) {
  supply_v_ = volts;
  if (volts < kXrayLatchHoldsV) xray_is_latched_ = false;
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

  if (!agc_has_started_) start_agc(inputs);

  Outputs outputs;
  if (!standby_) {
    step_vertical(inputs, outputs);
    outputs.clamp = clamp_pulse(inputs);
  }
  outputs.hunlock = !soft_start_done() || (lock_ != Lock::kLocked && !registers_.is_set(kBlkdis));
  if (outputs.hunlock) {
    outputs.blanking = {0, std::numeric_limits<double>::infinity()};
    outputs.blanking_begins = false;
  }
  const double final_off_share =
      along(oscillator_khz_, kHdrvOffShare[0], kHdrvOffShare[1], kHdrvOffShare[2]);
  outputs.hdrv_off_share =
      std::lerp(1.0, final_off_share, rising_share(hpll2_v_, kHdrvStartsV, kBdrvStartsV));
  outputs.bdrv_share = rising_share(hpll2_v_, kBdrvStartsV, kBdrvFullV);
  outputs.is_too_low_to_blank = supply_v_ < kBlankingNeedsV;
  outputs.hpll2_v = hpll2_v_;
  outputs.free_running = !inputs.has_sync;
  outputs.oscillator_khz = oscillator_khz_;
  outputs.phase_error = phase_error_ - sync_late_ns_ / inputs.line_ns;
  return outputs;
}

void Tda4856::step_protection(const Inputs& inputs) {
  xray_for_ns_ = inputs.xray_v > kXrayThresholdV ? xray_for_ns_ + inputs.line_ns : 0;
  if (xray_for_ns_ >= kXrayNeedsNs && soft_start_) {
    xray_is_latched_ = true;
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
  const double pulse_ns = inputs.hsync.pulse.end_ns - inputs.hsync.pulse.begin_ns;
  const bool has_pulse = inputs.has_sync && pulse_ns > 0 && pulse_ns >= limits_.shortest_hsync_ns &&
                         pulse_ns <= limits_.longest_hsync_share * inputs.line_ns;
  const bool is_spoilt = inputs.has_sync && (!has_pulse || inputs.hsync.has_false_pulses);
  if (is_spoilt || spoilt_share_ > kNegligible)
    spoilt_share_ = lag(spoilt_share_, is_spoilt ? 1 : 0, inputs.line_ns, kDetectorFollowsNs);
  const bool usable = inputs.has_sync && spoilt_share_ < kMostSpoiltShare;
  sync_late_ns_ = inputs.hsync.loop_starts_late_ns.value_or(sync_late_ns_);
  const double loop_ns = inputs.hsync.has_slow_loop ? kTelevisionLoopNs : kPll1FollowsNs;
  const double late_ns = has_pulse ? inputs.hsync.late_ns : inputs.has_sync ? sync_late_ns_ : 0;
  sync_late_ns_ = std::abs(sync_late_ns_ - late_ns) < kNegligible
                      ? late_ns
                      : lag(sync_late_ns_, late_ns, inputs.line_ns, loop_ns);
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

void Tda4856::start_agc(const Inputs& inputs) {
  if (inputs.vsync_edge) {
    if (since_vsync_edge_ns_) {
      agc_period_ns_ = std::clamp(*since_vsync_edge_ns_ - inputs.since_vsync_ns,
                                  limits_.shortest_field_ns, limits_.longest_field_ns);
    }
    since_vsync_edge_ns_ = inputs.since_vsync_ns;
  }
  if (since_vsync_edge_ns_) *since_vsync_edge_ns_ += inputs.line_ns;
}

// The integrator charges while sync is active and discharges while it is not.
std::optional<double> Tda4856::vertical_trigger_ns(const Inputs& inputs) {
  if (!inputs.is_composite)
    return inputs.vsync_edge ? std::optional(inputs.since_vsync_ns) : std::nullopt;
  const double charging = 2 * inputs.hsync.broad_share - 1;
  is_integrating_ = (is_integrating_ || inputs.vsync_edge) && inputs.hsync.broad_share > 0;
  if (!is_integrating_ || charging <= 0) return std::nullopt;
  const double since_ns = inputs.since_vsync_ns - integration_ns(oscillator_khz_) / charging;
  if (since_ns <= -inputs.line_ns) return std::nullopt;
  is_integrating_ = false;
  return since_ns;
}

void Tda4856::step_vertical(const Inputs& inputs, Outputs& outputs) {
  const double free_running_ns = 1e9 / kFreeRunningHz;
  const double elapsed_ns = since_retrace_ns_;
  const bool searching = oscillators_.rolls_in_search && soft_start_done() && inputs.has_sync &&
                         lock_ == Lock::kSearching;
  const bool too_soon = synchronised_ && elapsed_ns < limits_.shortest_field_ns;
  const std::optional<double> trigger_ns = vertical_trigger_ns(inputs);
  const bool triggered = trigger_ns && !searching && !too_soon;
  const double waits_ns = inputs.has_sync ? limits_.longest_field_ns : free_running_ns;

  const auto blanking_ns = [this] {
    return std::min(1e3 * registers_.value(kVblk), limits_.longest_blanking_ns);
  };
  const auto ramp_per_ns = [&] {
    return -2 / ((registers_.is_set(kAgcdis) ? free_running_ns : agc_period_ns_) - blanking_ns());
  };
  const auto ramp_at = [&](double t_ns) {
    return std::max(1 + (t_ns - blanking_ns()) * ramp_per_ns(), kLowestRamp);
  };

  double now_ns = elapsed_ns;
  if (triggered || elapsed_ns >= waits_ns) {
    now_ns = triggered ? *trigger_ns : elapsed_ns - waits_ns;
    const double field_ns = elapsed_ns - now_ns;
    retrace_from_ramp_ = std::min(ramp_at(field_ns), 1.0);
    // The AGC sees how far the ramp has got, and corrects its slope for the next field. A field
    // that was cut short by the first V-sync teaches it nothing.
    if (agc_has_started_ && (synchronised_ || !triggered)) {
      const double too_tall = field_ns / agc_period_ns_;
      height_is_steady_ = std::abs(too_tall - 1) < kNegligible;
      agc_period_ns_ =
          height_is_steady_ ? field_ns : agc_period_ns_ * std::pow(too_tall, limits_.agc_share);
    }
    agc_has_started_ = true;
    since_vsync_edge_ns_.reset();
    synchronised_ = triggered;
    outputs.blanking_begins = true;
    if (const auto write = buffer_.take()) store(write->subaddress, write->value);
    if (standby_) return;
  }
  since_retrace_ns_ = now_ns + inputs.line_ns;

  outputs.vertical_running = true;
  outputs.blanking = {std::max(-now_ns, 0.0), std::max(blanking_ns() - now_ns, 0.0)};
  outputs.retrace = outputs.blanking.end_ns > 0;
  outputs.since_trigger_ns = now_ns;
  outputs.retrace_ns = blanking_ns();
  outputs.retrace_from_ramp = retrace_from_ramp_;
  outputs.ramp_per_ns = ramp_per_ns();
  outputs.ramp = std::max(1 + (now_ns - outputs.retrace_ns) * outputs.ramp_per_ns, kLowestRamp);
}

Interval Tda4856::clamp_pulse(const Inputs& inputs) const {
  const Interval sync = inputs.hsync.pulse;
  if (!inputs.has_sync || sync.empty()) return {};
  if (!registers_.is_set(kClamp))
    return {sync.end_ns + kClampAfterSyncNs, sync.end_ns + kClampAfterSyncNs + kClampWidthNs};
  const double begin_ns = sync.begin_ns + kClampAfterLeadingEdgeNs;
  return {begin_ns, std::min(begin_ns + kClampWidthNs, sync.end_ns + kClampEndsAfterSyncNs)};
}

double Tda4856::Outputs::clbl_v(double t_ns) const {
  if (is_too_low_to_blank) return 0;
  const double under_v = blanking.holds(t_ns) ? kClblBlankV : kClblScanV;
  if (clamp.empty()) return under_v;
  const double inside_ns = std::min(t_ns - clamp.begin_ns, clamp.end_ns - t_ns);
  return std::clamp(kClampTimedAtV + inside_ns / kClampNsPerV, under_v, kClblClampV);
}

double Tda4856::Outputs::hunlock_v(double t_ns) const {
  return hunlock ? kPullUpV : blanking.holds(t_ns) ? kHunlockBlankV : kHunlockScanV;
}

}  // namespace flyback
