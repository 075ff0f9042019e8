#include "pipeline/board/circuit.h"

#include <limits>
#include <utility>

#include "pipeline/board/alignment_jig.h"
#include "pipeline/board/output_stage.h"

namespace flyback {
namespace {

// What the divider from the anode puts on XRAY. A tuning choice, under the threshold of 6.39 V.
constexpr double kXrayNormalV = 5.6;

bool needs_aligning(const Settings& before, const Settings& after) {
  return before.preamp.chip != after.preamp.chip || before.gun.gamma != after.gun.gamma ||
         before.gun.spread != after.gun.spread ||
         before.phosphor.primaries != after.phosphor.primaries;
}

}  // namespace

std::vector<std::string> pin_names() {
  return {"lim",   "xray",  "vcc",  "deflection.vcc", "hsmod", "vsmod", "lev", "fbr.r",
          "fbr.g", "fbr.b", "fblk", "osd.r",          "osd.g", "osd.b", "xsel"};
}

Circuit::Circuit(Settings settings, Link& link, std::uint64_t seed)
    : settings_(std::move(settings)),
      link_(link),
      deflection_(scramble(seed, Tda4856::kAddress)),
      autosize_(scramble(seed, Tda4821p::kAddress)),
      alignment_(align_on_jig(settings_)) {
  bus_.attach(deflection_);
  bus_.attach(autosize_);
  fit_preamplifier();
}

void Circuit::fit_preamplifier() {
  if (preamp_) bus_.detach(*preamp_);
  preamp_ = Preamplifier::make(settings_.preamp.chip);
  preamp_is_new_ = true;
  bus_.attach(*preamp_);
}

void Circuit::set_up_for_mode() {
  green_slicer_.emplace(link_);
  ModePreset preset = preset_for(link_.mode());
  // The firmware does not notice a switch of size.
  preset.registers = preset_for(link_.sync_mode()).registers;
  yoke_.emplace(settings_, link_.mode(), preset);
}

void Circuit::configure(const Settings& settings) {
  const Settings before = std::exchange(settings_, settings);
  ++disturbances_;
  if (before.preamp.chip != settings_.preamp.chip) fit_preamplifier();
  if (needs_aligning(before, settings_)) alignment_ = align_on_jig(settings_);
  // A change of mode that is still to be scanned sets itself up.
  if (!link_.line().first_of_mode) set_up_for_mode();
}

I2cResult Circuit::transfer(const I2cTransfer& transfer, std::vector<std::string>* commentary) {
  ++disturbances_;
  return bus_.transfer(transfer, commentary);
}

void Circuit::hold(Pin pin, std::optional<double> value) {
  ++disturbances_;
  held_[static_cast<int>(pin)] = value;
  held_logic_ = {};
  constexpr std::array<std::pair<Pin, std::uint8_t>, 4> kLogic = {
      {{Pin::kFblk, kernels::kFastBlank},
       {Pin::kOsdRed, kernels::kOsdRed},
       {Pin::kOsdGreen, kernels::kOsdGreen},
       {Pin::kOsdBlue, kernels::kOsdBlue}}};
  for (const auto& [logic_pin, mask] : kLogic) {
    if (held(logic_pin)) held_logic_.which |= mask;
    if (level(logic_pin, 0) > 0) held_logic_.high |= mask;
  }
  deflection_.set_xsel(level(Pin::kXsel, 0));
  apply_supplies();
}

void Circuit::apply_supplies() {
  preamp_->set_supply(preamp_supply_v());
  deflection_.set_supply(deflection_supply_v());
}

void Circuit::begin_line(LinePlan& line) {
  line.link = link_.line();
  if (line.link.first_of_mode) {
    ++disturbances_;
    set_up_for_mode();
  }
  line.held = held_logic_;
  line.held_hsmod_ua = held(Pin::kHsmod);
  line.held_vsmod_ua = held(Pin::kVsmod);
  apply_supplies();
}

Tda4856::Inputs Circuit::deflection_inputs(const LinePlan& line) const {
  const Mode& mode = link_.mode();
  return {.line_ns = mode.line_ns(),
          .supply_v = deflection_supply_v(),
          .xray_v = level(Pin::kXray, kXrayNormalV * power_.eht()),
          .has_sync = has_sync(),
          .hsync = line.link.wire.sync == SyncKind::kGreen
                       ? green_slicer_->slice()
                       : tda4856::sliced_ttl(mode.h.sync * mode.pixel_ns(), line.link),
          .is_composite = has_sync() && line.link.wire.sync != SyncKind::kSeparate,
          .vsync_edge = has_sync() && line.link.number == 0 && !line.link.fault.lacks_vsync,
          .since_vsync_ns = line.link.since_vsync_ns};
}

void Circuit::step_deflection(const Tda4856::Inputs& inputs, LinePlan& line) {
  line.deflection = deflection_.step(inputs);
  line.waveforms = deflection_.waveforms();
  line.ramp = line.deflection.retrace
                  ? 1
                  : line.deflection.ramp + line.deflection.ramp_per_ns * inputs.line_ns / 2;
}

void Circuit::place_flyback(double delay_share, LinePlan& line) const {
  line.delay_share = delay_share + line.link.jitter_ns / link_.mode().line_ns();
  line.flyback = yoke_->flyback(line.delay_share);
  const double moire = (line.link.number + line.link.field) % 2 == 0 ? 0.5 : -0.5;
  line.exact_flyback =
      yoke_->exact_flyback(line.delay_share + moire * line.waveforms.horizontal_moire());
}

void Circuit::step_preamplifier(const PreampWiring& wiring, LinePlan& line) {
  const Mode& mode = link_.mode();
  if (wiring.vertical_blanking_begins) preamp_->vertical_blanking();
  const PreampLevels& levels = preamp_->levels();

  line.pulses = wiring.pulses;
  if (levels.clamp_generator) {
    const bool from_blanking = levels.clamp_generator->from_blanking;
    const double begin_ns =
        from_blanking ? line.pulses.line_blanking.begin_ns : mode.h.sync * mode.pixel_ns();
    line.pulses.clamp = {
        begin_ns, begin_ns + (from_blanking || has_sync() ? levels.clamp_generator->width_ns : 0)};
  }
  line.probed_pulses = line.pulses;
  if (Interval& blanking = line.pulses.field_blanking; !blanking.empty()) {
    blanking.begin_ns += wiring.vertical_blanking_begins ? preamp_->traits().blanking_on_ns : 0;
    blanking.end_ns += preamp_->traits().blanking_off_ns;
  }
  if (levels.always_blanked)
    line.probed_pulses.field_blanking =
        line.pulses.field_blanking = {0, std::numeric_limits<double>::infinity()};

  line.lim_v = level(Pin::kLim, wiring.limiter_v);
  const Interval clamp = line.pulses.clamp;
  const PreampPins pins = {
      .line_ns = mode.line_ns(),
      .supply_v = preamp_supply_v(),
      .lim_v = line.lim_v,
      .clamp_ns = std::max(clamp.end_ns - clamp.begin_ns, 0.0),
      .input_at_clamp_v = link_.mean_v(clamp),
      .output_clamp = wiring.has_output_clamp,
      .feedback_zero_v = kDcCoupledZeroV,
      .held_feedback_v = {held(Pin::kFeedbackRed), held(Pin::kFeedbackGreen),
                          held(Pin::kFeedbackBlue)},
  };
  if (std::exchange(preamp_is_new_, false)) preamp_circuit_.settle(*preamp_, pins);
  preamp_circuit_.step(*preamp_, pins);
  line.preamp = preamp_circuit_.params(*preamp_, pins);
  line.droop_v_per_ns = PreampCircuit::droop_v_per_ns(*preamp_);
  for (int c = 0; c < 3; ++c) {
    line.cathode_zero_v[c] =
        cathode_zero_v(levels, line.preamp[c], c, alignment_.black[c], line.link.wire.offset_v);
    line.feedback_v[c] = levels.output_clamp == OutputClamp::kCathodeFeedback
                             ? pins.held_feedback_v[c]
                             : levels.black_dac_v[c];
  }
  line.limited_drive = PreampCircuit::limited_contrast(preamp_->traits(), line.lim_v);
}

Tda4821p::Inputs Circuit::autosize_inputs(const LinePlan& line, Interval clamp) const {
  const Mode& mode = link_.mode();
  const bool separate = line.link.wire.sync == SyncKind::kSeparate;
  return {
      .has_both_syncs = separate,
      .hsync_negative = !(separate && mode.h.positive),
      .vsync_negative = !(separate && mode.v.positive),
      .vsync_edge = line.link.number == 0,
      .vsync_active = line.link.vertical_sync,
      .line_ns = mode.line_ns(),
      .hsync_ns = mode.h.sync * mode.pixel_ns(),
      .clamp = clamp,
      .lev_v = level(Pin::kLev, Tda4821p::kLevOpenV),
      .flyback = line.deflection.flyback() ? line.exact_flyback : Interval{},
  };
}

}  // namespace flyback
