#include "pipeline/board/board.h"

#include <limits>
#include <utility>

#include "pipeline/board/alignment_jig.h"
#include "pipeline/board/output_stage.h"

namespace flyback {
namespace {

constexpr double kXrayNormalV = 5.6;  // The EHT's divider, against a threshold of 6.39 V.
constexpr double kPreampResetV = 4;
constexpr double kAutosizeResetShare = 0.5;  // Of its supply.
constexpr double kMainsHz = 50;

Tda4856::Oscillators oscillators_for(const DeflectionSettings& range) {
  // The margins are the sheet's Table 1.
  const double lowest_khz = range.h_min_khz / 1.09;
  return {.free_running_khz = lowest_khz,
          .lowest_khz = lowest_khz,
          .highest_khz = std::min(range.h_max_khz * 1.07, 130 * 1.01),
          .any_mode = range.any_mode,
          .rolls_in_search = true};
}

// The raster of the two oscillators left to themselves, as a mode with everything centred.
Mode free_running_mode(double line_khz) {
  const int lines = round_to_int(1e3 * line_khz / Tda4856::kFreeRunningHz);
  const int porch = lines / 20;
  return {
      "free-running", line_khz * 0.8, {640, 32, 96, 32}, {lines - 2 * porch, porch, 1, porch - 1}};
}

bool needs_aligning(const Settings& before, const Settings& after) {
  return before.preamp.chip != after.preamp.chip || before.gun.gamma != after.gun.gamma ||
         before.gun.spread != after.gun.spread ||
         before.phosphor.primaries != after.phosphor.primaries;
}

}  // namespace

std::vector<std::string> pin_names() {
  return {"lim",   "xray", "vcc",   "deflection.vcc", "hsmod",
          "vsmod", "fblk", "osd.r", "osd.g",          "osd.b"};
}

Board::Board(Settings settings, const Mode& mode, BoardOptions options)
    : settings_(std::move(settings)),
      options_(std::move(options)),
      card_(mode),
      deflection_(scramble(options_.seed, Tda4856::kAddress)),
      autosize_(scramble(options_.seed, Tda4821p::kAddress)),
      lines_(-mode.v.first_active()) {
  bus_.attach(deflection_);
  bus_.attach(autosize_);
  fit_preamplifier();
  alignment_ = align_on_jig(settings_);
  if (!options_.bare) {
    const auto port = [this](const I2cTransfer& messages) {
      I2cResult result = transfer(messages, nullptr);
      if (options_.observer) options_.observer(lines_, messages, result);
      return result;
    };
    firmware_.emplace(port, firmware_pins_, settings_, alignment_,
                      factory_preset(mode, settings_.signal.sync, settings_.deflection.any_mode));
    settings_.controls = firmware_->controls();
  }
  if (options_.bare) power_.warm_up();
  set_up_for_mode();
  apply_supplies();
}

void Board::fit_preamplifier() {
  if (preamp_) bus_.detach(*preamp_);
  preamp_ = Preamplifier::make(settings_.preamp.chip);
  preamp_is_new_ = true;
  bus_.attach(*preamp_);
}

void Board::set_up_for_mode() {
  const ModePreset preset =
      factory_preset(card_.mode(), settings_.signal.sync, settings_.deflection.any_mode);
  yoke_.emplace(settings_, card_.mode(), preset);
  const Tda4856::Oscillators oscillators =
      options_.bare ? Tda4856::Oscillators{} : oscillators_for(settings_.deflection);
  deflection_.set_oscillators(oscillators);
  free_mode_ = free_running_mode(oscillators.free_running_khz);
  free_yoke_.emplace(settings_, free_mode_, factory_preset(free_mode_, SyncKind::kNone, false));
  if (firmware_) firmware_->learn(preset);
}

void Board::configure(const Settings& settings) {
  const Settings before = std::exchange(settings_, settings);
  ++disturbances_;
  if (before.preamp.chip != settings_.preamp.chip) fit_preamplifier();
  if (needs_aligning(before, settings_)) alignment_ = align_on_jig(settings_);
  if (before.signal.sync != settings_.signal.sync) ++firmware_pins_.sync_changes;
  // A change of mode that is still to be scanned sets itself up.
  if (!card_.line().first_of_mode) set_up_for_mode();
  if (firmware_) firmware_->configure(settings_, alignment_);
}

I2cResult Board::transfer(const I2cTransfer& transfer, std::vector<std::string>* commentary) {
  ++disturbances_;
  return bus_.transfer(transfer, commentary);
}

void Board::press(Button button) {
  ++disturbances_;
  if (!firmware_) return;
  if (button == Button::kPower) return power_.toggle_mains();
  firmware_->press(button);
  settings_.controls = firmware_->controls();
  if (update_if_changed(degauss_requests_seen_, firmware_->degauss_requests())) power_.degauss();
}

void Board::hold(Pin pin, std::optional<double> value) {
  ++disturbances_;
  held_[static_cast<int>(pin)] = value;
  held_logic_ = {};
  constexpr std::array<std::pair<Pin, std::uint8_t>, 4> kLogic = {
      {{Pin::kFblk, kernels::kFastBlank},
       {Pin::kOsdRed, kernels::kOsdRed},
       {Pin::kOsdGreen, kernels::kOsdGreen},
       {Pin::kOsdBlue, kernels::kOsdBlue}}};
  for (const auto& [logic_pin, mask] : kLogic) {
    if (held_[static_cast<int>(logic_pin)]) held_logic_.which |= mask;
    if (level(logic_pin, 0) > 0) held_logic_.high |= mask;
  }
  apply_supplies();
}

// The supervisor interrupts the firmware when a chip will have lost its registers.
void Board::apply_supplies() {
  preamp_->set_supply(preamp_supply_v());
  deflection_.set_supply(deflection_supply_v());
  if (preamp_supply_v() < kPreampResetV || deflection_supply_v() < Tda4856::kPowerDipBelowV) {
    if (std::exchange(firmware_pins_.supplies_good, false)) ++firmware_pins_.supply_dips;
  } else if (preamp_supply_v() > 0.9 * preamp_->traits().supply_v && deflection_supply_v() > 9.2) {
    firmware_pins_.supplies_good = true;
  }
}

void Board::step(double limiter_v, LinePlan& line) {
  const Mode& mode = card_.mode();
  line.card = card_.line();
  if (line.card.first_of_mode) {
    ++disturbances_;
    ++firmware_pins_.sync_changes;
    set_up_for_mode();
  }
  line.signal = settings_.signal;
  line.hum_v = line.signal.hum_v == 0
                   ? 0
                   : line.signal.hum_v * std::sin(2 * kPi * line.signal.hum_hz * line.card.time_s);
  line.held = held_logic_;

  apply_supplies();
  step_deflection(line);
  step_preamplifier(limiter_v, line);
  step_autosize_chip(line);

  const double line_s = mode.line_ns() * 1e-9;
  if (!options_.bare) power_.step(line.deflection.bdrv_share, line_s);
  line.emission = power_.emission();
  line.scan_supply = power_.scan();
  line.eht_supply = power_.eht();
  const double envelope = power_.degauss_envelope();
  line.degauss_field =
      envelope == 0 ? 0 : envelope * std::sin(2 * kPi * kMainsHz * line.card.time_s);

  firmware_pins_.time_s += line_s;
  ++lines_;
  card_.next_line();
  step_firmware(line);
}

void Board::step_deflection(LinePlan& line) {
  const Mode& mode = card_.mode();
  const bool synced = has_sync() && (!firmware_ || firmware_->passes_sync());
  line.deflection = deflection_.step({
      .line_ns = mode.line_ns(),
      .supply_v = deflection_supply_v(),
      .xray_v = level(Pin::kXray, kXrayNormalV * power_.eht()),
      .hsync_ns = synced ? mode.h.sync * mode.pixel_ns() : 0,
      // A card stops its sync to change mode. The bench's generator does not.
      .sync_jumped = line.card.first_of_mode && !options_.bare,
      .vsync_edge = synced && line.card.number == 0,
      .since_vsync_ns = line.card.since_vsync_ns,
      .field_ns = mode.field_ns(),
      .line_porch_ns = mode.h.first_active() * mode.pixel_ns(),
      .field_porch_ns = mode.v.first_active() * mode.line_ns(),
  });
  line.waveforms = deflection_.waveforms();
  line.ramp = line.deflection.retrace
                  ? 1
                  : line.deflection.ramp + line.deflection.ramp_per_ns * mode.line_ns() / 2;
  line.delay_share = yoke_->delay_share(line.waveforms, line.ramp) + line.deflection.phase_error;
  // No factory has aligned the test circuit: at no phase, the flyback is centred on the sync.
  if (options_.bare) {
    line.delay_share = line.waveforms.horizontal_phase(line.ramp) + line.deflection.phase_error +
                       0.5 * (mode.h.back - mode.h.front) / mode.line_pixels();
  }
  if (line.signal.jitter_ns > 0) {
    const std::uint64_t of_field =
        scramble(options_.seed + 1, static_cast<std::uint64_t>(line.card.field));
    line.delay_share += line.signal.jitter_ns / mode.line_ns() *
                        scramble_signed(of_field, static_cast<std::uint64_t>(line.card.number));
  }
  line.flyback = yoke_->flyback(line.delay_share);
  const double moire = (line.card.number + line.card.field) % 2 == 0 ? 0.5 : -0.5;
  line.exact_flyback =
      yoke_->exact_flyback(line.delay_share + moire * line.waveforms.horizontal_moire());
  line.held_hsmod_ua = held_[static_cast<int>(Pin::kHsmod)];
  line.held_vsmod_ua = held_[static_cast<int>(Pin::kVsmod)];
}

// Triggered by the sync, and clear of the picture in any mode.
VideoPulses Board::generator_pulses() const {
  const Mode& mode = card_.mode();
  const double sync_ns = mode.h.sync * mode.pixel_ns();
  const double porch_ns = mode.h.back * mode.pixel_ns();
  VideoPulses pulses;
  if (has_sync())
    pulses.clamp = {sync_ns + std::min(130.0, 0.1 * porch_ns),
                    sync_ns + std::min(830.0, 0.9 * porch_ns)};
  const int blanked_pixels = mode.h.sync + mode.h.back / 2;
  pulses.line_blanking = {0, blanked_pixels * mode.pixel_ns()};
  pulses.field_blanking_left_ns = std::max(
      std::min(260e3, mode.v.first_active() * mode.line_ns()) - card_.line().since_vsync_ns, 0.0);
  return pulses;
}

void Board::step_preamplifier(double limiter_v, LinePlan& line) {
  const Mode& mode = card_.mode();
  if (options_.bare ? line.card.number == 0 : line.deflection.blanking_begins)
    preamp_->vertical_blanking();
  const PreampLevels& levels = preamp_->levels();

  line.pulses = options_.bare ? generator_pulses()
                              : VideoPulses{line.deflection.clamp, line.flyback,
                                            line.deflection.blanking_left_ns};
  if (levels.clamp_generator) {
    const bool from_blanking = levels.clamp_generator->from_blanking;
    const double begin_ns =
        from_blanking ? line.pulses.line_blanking.begin_ns : mode.h.sync * mode.pixel_ns();
    line.pulses.clamp = {
        begin_ns, begin_ns + (from_blanking || has_sync() ? levels.clamp_generator->width_ns : 0)};
  }
  if (levels.always_blanked)
    line.pulses.field_blanking_left_ns = std::numeric_limits<double>::infinity();

  line.lim_v = level(Pin::kLim, limiter_v);
  const Interval clamp = line.pulses.clamp;
  const PreampPins pins = {
      .line_ns = mode.line_ns(),
      .supply_v = preamp_supply_v(),
      .lim_v = line.lim_v,
      .clamp_ns = std::max(clamp.end_ns - clamp.begin_ns, 0.0),
      .input_at_clamp_v =
          clamp.empty() ? Triple{line.signal.offset_v, line.signal.offset_v, line.signal.offset_v}
                        : card_.mean_v(line.signal, clamp),
      .output_clamp = options_.bare || line.deflection.flyback(),
      .feedback_zero_v = kDcCoupledZeroV,
  };
  if (std::exchange(preamp_is_new_, false)) preamp_circuit_.settle(*preamp_, pins);
  preamp_circuit_.step(*preamp_, pins);
  line.preamp = preamp_circuit_.params(*preamp_, pins);
  for (int c = 0; c < 3; ++c)
    line.cathode_zero_v[c] = cathode_zero_v(levels, line.preamp[c], c, alignment_.black[c]);

  // A chip without a LIM pin leaves the limiting to the output stage.
  const bool board_limits = preamp_->traits().limiter_start_v == 0 && !options_.bare;
  line.stage_gain = board_limits ? std::clamp((line.lim_v - 2) / 2.4, 0.01, 1.0) : 1;
  line.limited_drive =
      line.stage_gain * PreampCircuit::limited_contrast(preamp_->traits(), line.lim_v);
}

// In the monitor, a separator gives the chip negative H and V from composite sync or green.
void Board::step_autosize_chip(const LinePlan& line) {
  const Mode& mode = card_.mode();
  if (power_.rails() < kAutosizeResetShare) return autosize_.reset();
  const bool separate = line.signal.sync == SyncKind::kSeparate;
  autosize_.step({
      .has_both_syncs = separate || (has_sync() && !options_.bare),
      .hsync_negative = !(separate && mode.h.positive),
      .vsync_negative = !(separate && mode.v.positive),
      .vsync_edge = line.card.number == 0,
      .vsync_active = line.card.vertical_sync,
      .line_ns = mode.line_ns(),
      .hsync_ns = mode.h.sync * mode.pixel_ns(),
      .video = card_.video_above(line.signal, Tda4821p::kSlicingLevelV),
      .flyback = line.deflection.flyback() ? line.exact_flyback : Interval{},
  });
}

void Board::step_firmware(const LinePlan& line) {
  if (line.deflection.hunlock && !firmware_pins_.hunlock) ++firmware_pins_.unlocks;
  firmware_pins_.hunlock = line.deflection.hunlock;
  firmware_pins_.in_picture = line.card.picture_row >= 0 && card_.line().picture_row >= 0;
  // Power comes at the first visible line, where a script starts too.
  if (!firmware_ || line.card.number != 0 || lines_ < 0) return;
  const bool menu_was_open = firmware_->menu().is_open();
  firmware_->tick();
  if (firmware_->menu().is_open() != menu_was_open) ++disturbances_;
  settings_.controls = firmware_->controls();
}

void Board::plan_free_running_field(const LinePlan& like, FieldPlan& field) const {
  field.mode = free_mode_;
  field.lines.assign(static_cast<std::size_t>(free_mode_.field_lines()), like);
  const ModePreset preset = factory_preset(free_mode_, SyncKind::kNone, false);
  const tda4856::Waveforms waveforms(preset.registers);
  for (int number = 0; LinePlan & line : field.lines) {
    line.card.number = number++;
    line.card.picture_row = -1;
    line.waveforms = waveforms;
    line.ramp = preset.ramp_at_vsync + preset.ramp_per_line * (line.card.number + 0.5);
    line.deflection.retrace = line.ramp > 1;
    line.delay_share = 0;
    line.pulses.line_blanking = line.flyback = free_yoke_->flyback(0);
    if (!like.deflection.hunlock) line.pulses.field_blanking_left_ns = 0;
  }
}

void Board::skip(std::int64_t fields) {
  card_.skip(fields);
  firmware_pins_.time_s += static_cast<double>(fields) * card_.mode().field_ns() * 1e-9;
  lines_ += std::llround(static_cast<double>(fields) * card_.mode().field_lines());
}

}  // namespace flyback
