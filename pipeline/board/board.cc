#include "pipeline/board/board.h"

#include <limits>
#include <utility>

#include "pipeline/board/beam_load.h"

namespace flyback {
namespace {

// The supervisor's thresholds are tuning choices, just above those at which the chips lose their
// registers (3.5 V, 8.1 V) and can start again.
constexpr double kPreampResetV = 4;
constexpr double kPreampGoodShare = 0.9;  // Of its supply.
constexpr double kDeflectionGoodV = 9.2;
constexpr double kAutosizeResetShare = 0.5;  // Of its supply.

constexpr double kMainsHz = 50;
constexpr double kLeastStageGain = 0.01;  // -40 dB, like the TDA4887PS's own limiter.
constexpr double kUnlimited = std::numeric_limits<double>::infinity();

Tda4856::Oscillators oscillators_for(const DeflectionSettings& range) {
  // TDA4856, Table 1: the spread of chip and parts at each end, and the chip's own top rate.
  constexpr double kLowMargin = 1.09;
  constexpr double kHighMargin = 1.07;
  constexpr double kHighestKhz = 130 * 1.01;
  const double lowest_khz = range.h_min_khz / kLowMargin;
  return {.free_running_khz = lowest_khz,
          .lowest_khz = range.any_mode ? 0 : lowest_khz,
          .highest_khz =
              range.any_mode ? kUnlimited : std::min(range.h_max_khz * kHighMargin, kHighestKhz),
          .rolls_in_search = true};
}

// A television's vertical oscillator runs free just under the field rate, so that it rolls slowly.
// A monitor that takes any mode has a chip that no factory made.
Tda4856::Limits limits_for(const Settings& settings, const Mode& mode, SyncKind sync) {
  constexpr double kFreeFieldShare = 1.03;  // A tuning choice.
  if (!settings.deflection.any_mode) {
    Tda4856::Limits limits;
    if (has_decoder(settings)) limits.longest_field_ns = kFreeFieldShare * mode.field_ns();
    return limits;
  }
  return {
      .shortest_hsync_ns = 0,
      .longest_hsync_share = 1,
      .shortest_field_ns = 0,
      .longest_field_ns = kUnlimited,
      .longest_blanking_ns = mode.v.first_active() * mode.line_ns() - trigger_delay_ns(mode, sync),
      .agc_share = 1};
}

// It also moves a clamp pulse that would reach the picture onto whatever porch there is.
Interval clear_of_the_picture(Interval clamp, const Mode& mode) {
  const double picture_ns = mode.h.first_active() * mode.pixel_ns();
  if (!clamp.empty() && clamp.end_ns <= picture_ns) return clamp;
  return {mode.h.back > 0 ? mode.h.sync * mode.pixel_ns() : 0, picture_ns};
}

// As a mode with everything centred: VGA's line, and a twentieth of the field for each porch.
Mode free_running_mode(double line_khz) {
  const int lines = round_to_int(1e3 * line_khz / Tda4856::kFreeRunningHz);
  const int porch = lines / 20;
  return {
      "free-running", line_khz * 0.8, {640, 32, 96, 32}, {lines - 2 * porch, porch, 1, porch - 1}};
}

}  // namespace

Board::Board(Settings settings, Link& link, std::uint64_t seed, BusObserver observer)
    : Circuit(std::move(settings), link, seed),
      observer_(std::move(observer)),
      lines_since_power_on_(-link.mode().v.first_active()),
      firmware_([this](const I2cTransfer& messages) { return firmware_transfer(messages); },
                firmware_pins_, settings_, alignment_, preset_for(link.mode())) {
  settings_.controls = firmware_.controls();
  set_up_for_mode();
  apply_supplies();
}

I2cResult Board::firmware_transfer(const I2cTransfer& messages) {
  I2cResult result = transfer(messages, nullptr);
  if (observer_) observer_(lines_since_power_on_, messages, result);
  return result;
}

void Board::set_up_for_mode() {
  Circuit::set_up_for_mode();
  const Tda4856::Oscillators oscillators = oscillators_for(settings_.deflection);
  deflection_.set_oscillators(oscillators);
  deflection_.set_limits(limits_for(settings_, link_.mode(), sync_kind()));
  free_mode_ = free_running_mode(oscillators.free_running_khz);
  const ModePreset free_preset = factory_preset(free_mode_, SyncKind::kNone, {});
  free_yoke_.emplace(settings_, free_mode_, free_preset);
  firmware_.learn_free_running(free_preset);
  firmware_.learn(preset_for(link_.sync_mode()));
}

Settings Board::settings_to_save() const {
  Settings saved = settings_;
  firmware_.save(saved);
  return saved;
}

void Board::configure(const Settings& settings) {
  if (settings.signal.sync != settings_.signal.sync) ++firmware_pins_.sync_changes;
  Circuit::configure(settings);
  firmware_.configure(settings_, alignment_);
}

void Board::press(Button button) {
  Circuit::press(button);
  if (button == Button::kPower) return power_.toggle_mains();
  firmware_.press(button);
  settings_.controls = firmware_.controls();
  if (update_if_changed(degauss_requests_seen_, firmware_.degauss_requests())) power_.degauss();
}

// The supervisor interrupts the firmware when a chip will have lost its registers.
void Board::apply_supplies() {
  Circuit::apply_supplies();
  if (preamp_supply_v() < kPreampResetV || deflection_supply_v() < Tda4856::kPowerDipBelowV) {
    if (std::exchange(firmware_pins_.supplies_good, false)) ++firmware_pins_.supply_dips;
  } else if (preamp_supply_v() > kPreampGoodShare * preamp_->traits().supply_v &&
             deflection_supply_v() > kDeflectionGoodV) {
    firmware_pins_.supplies_good = true;
  }
}

void Board::step(double limiter_v, LinePlan& line) {
  begin_line(line);
  step_scan(line);
  step_video(limiter_v, line);
  step_autosize_chip(line);
  step_power(line);
  firmware_pins_.time_s += link_.mode().line_ns() * 1e-9;
  ++lines_since_power_on_;
  step_firmware(line);
}

void Board::step_scan(LinePlan& line) {
  Tda4856::Inputs inputs = deflection_inputs(line);
  inputs.sync_jumped = line.link.after_gap_in_sync;
  if (inputs.sync_jumped) ++firmware_pins_.sync_changes;
  if (!firmware_.passes_sync()) inputs.has_sync = inputs.vsync_edge = false;
  step_deflection(inputs, line);
  // A decoder keys the clamp from its own oscillator, and so goes on without sync.
  const bool supplies_clamp = settings_.deflection.any_mode || line.link.fault.lacks_hsync;
  if (supplies_clamp && inputs.has_sync && line.deflection.vertical_running)
    line.deflection.clamp = clear_of_the_picture(line.deflection.clamp, link_.mode());
  place_flyback(yoke_->delay_share(line.waveforms, line.ramp) + line.deflection.phase_error, line);
}

void Board::step_video(double limiter_v, LinePlan& line) {
  step_preamplifier({.pulses = {line.deflection.clamp, line.flyback, line.deflection.blanking},
                     .vertical_blanking_begins = line.deflection.blanking_begins,
                     .has_output_clamp = line.deflection.flyback(),
                     .limiter_v = limiter_v},
                    line);
  // A chip without a LIM pin leaves the limiting to the output stage.
  line.stage_gain = preamp_->traits().limiter_start_v == 0
                        ? std::clamp(BeamLimiter::drive_at(line.lim_v), kLeastStageGain, 1.0)
                        : 1;
  line.limited_drive *= line.stage_gain;
}

// A separator gives the chip negative H and V from composite sync or green.
void Board::step_autosize_chip(const LinePlan& line) {
  if (power_.rails() < kAutosizeResetShare) return autosize_.reset();
  Tda4821p::Inputs inputs = autosize_inputs(line, line.deflection.clamp);
  inputs.has_both_syncs = has_sync();
  autosize_.step(inputs, link_);
}

void Board::step_power(LinePlan& line) {
  power_.step(line.deflection.bdrv_share, link_.mode().line_ns() * 1e-9);
  line.emission = power_.emission();
  line.scan_supply = power_.scan();
  line.eht_supply = power_.eht();
  const double envelope = power_.degauss_envelope();
  line.degauss_field =
      envelope == 0 ? 0 : envelope * std::sin(2 * kPi * kMainsHz * line.link.time_s);
}

void Board::step_firmware(const LinePlan& line) {
  if (line.deflection.hunlock && !firmware_pins_.hunlock) ++firmware_pins_.unlocks;
  firmware_pins_.hunlock = line.deflection.hunlock;
  // Between two visible lines.
  const int visible_line = line.link.number - link_.mode().v.first_active();
  firmware_pins_.in_picture = visible_line >= 0 && visible_line + 1 < link_.mode().visible_lines();
  // Power comes at the first visible line, where a script starts too.
  if (line.link.number != 0 || lines_since_power_on_ < 0) return;
  const bool menu_was_open = firmware_.menu().is_open();
  firmware_.tick();
  if (firmware_.menu().is_open() != menu_was_open) ++disturbances_;
  settings_.controls = firmware_.controls();
}

// With the chips as they are at the end of the field that was sent.
ScannedField Board::as_scanned(const FieldPlan& sent) {
  const LinePlan& like = sent.lines.back();
  if (!like.deflection.free_running) return {sent, *yoke_};
  FieldPlan& field = free_field_;
  field.mode = free_mode_;
  field.lines.assign(static_cast<std::size_t>(free_mode_.field_lines()), like);
  const double line_ns = free_mode_.line_ns();
  // The AGC has made the ramp fit a field of 42 Hz, which here is rounded to whole lines.
  const double retrace_ns = like.deflection.retrace_ns;
  const double ramp_per_ns = like.deflection.ramp_per_ns *
                             (1e9 / Tda4856::kFreeRunningHz - retrace_ns) /
                             (free_mode_.field_ns() - retrace_ns);
  for (int number = 0; LinePlan & line : field.lines) {
    line.link.number = number++;
    line.link.picture_row = LinkLine::kBlankLine;
    Tda4856::Outputs& chip = line.deflection;
    chip.since_trigger_ns = line.link.number * line_ns;
    const double blanked_for_ns = retrace_ns - chip.since_trigger_ns;
    chip.retrace = blanked_for_ns > 0;
    line.ramp = std::min(1 + ramp_per_ns * (line_ns / 2 - blanked_for_ns), 1.0);
    line.delay_share = free_yoke_->delay_share(line.waveforms, line.ramp);
    line.pulses.line_blanking = line.flyback = free_yoke_->flyback(line.delay_share);
    if (!chip.hunlock) line.pulses.field_blanking = {0, std::max(blanked_for_ns, 0.0)};
  }
  return {field, *free_yoke_};
}

void Board::skip(std::int64_t fields) {
  firmware_pins_.time_s += static_cast<double>(fields) * link_.mode().field_ns() * 1e-9;
  lines_since_power_on_ += std::llround(static_cast<double>(fields) * link_.mode().field_lines());
}

}  // namespace flyback
