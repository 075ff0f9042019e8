#include "pipeline/monitor.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "pipeline/base/error.h"
#include "pipeline/base/stopwatch.h"
#include "pipeline/board/test_circuit.h"
#include "pipeline/tube/phosphor.h"

namespace flyback {
namespace {

// Both have a margin over the slowest circuit, which is the muting after a change of mode.
constexpr double kCircuitsSettleS = 2;
constexpr double kLongestPowerUpS = 2;

// Behind a decoder, the cable and its faults are in front of that.
SignalSettings wire_to_the_board(const SignalSettings& signal, bool is_from_a_decoder) {
  if (!is_from_a_decoder) return signal;
  return {.sync = signal.sync == SyncKind::kNone ? SyncKind::kNone : SyncKind::kSeparate,
          .jitter_ns = signal.jitter_ns};
}

// Whether the source may need another mode.
bool is_another_link(const Settings& before, const Settings& after) {
  return has_decoder(before) != has_decoder(after) ||
         (has_decoder(after) && (before.link.standard != after.link.standard ||
                                 before.link.console != after.link.console));
}

}  // namespace

double settling_s(const Settings& settings) {
  return std::max(kCircuitsSettleS, Phosphor(settings.phosphor, settings.gun).fading_s());
}

Monitor::Monitor(const Settings& settings, const Mode& mode, PictureSource& source,
                 MonitorOptions options)
    : options_(std::move(options)),
      source_(source),
      channel_(channel_for(mode, settings, options_.recording)),
      link_(channel_ ? channel_->scanned : mode,
            wire_to_the_board(settings.signal, channel_.has_value()), options_.seed),
      script_(std::move(options_.script)),
      signal_pass_(options_.kernels, options_.seed),
      screen_(options_.kernels),
      pool_(options_.threads) {
  if (options_.wiring == Wiring::kTestCircuit) {
    circuit_ = std::make_unique<TestCircuit>(settings, link_, options_.seed);
    options_.start = Start::kCold;  // There is no firmware to power anything up.
  } else {
    circuit_ =
        std::make_unique<Board>(settings, link_, options_.seed, options_.on_firmware_transfer);
  }
  fit_receiver();
  if (options_.start == Start::kCold) link_.reset_clock(options_.first_field);
}

void Monitor::start() {
  if (stage_ != Stage::kUnstarted) return;
  stage_ = Stage::kRunning;
  if (options_.start == Start::kWarm) settle();
}

void Monitor::start_afresh() {
  if (stage_ == Stage::kUnstarted) return;
  anode_.reset();
  screen_.forget_afterglow();
  settle();
}

// A warm start is a real power-up, with the slow supplies and the limiter hurried along.
void Monitor::settle() {
  stage_ = Stage::kSettling;
  while ((!circuit_->has_powered_up() && card().line().time_s < kLongestPowerUpS) ||
         card().line().field % 2 != 0)
    plan_field();
  circuit_->warm_up();
  const SupplySettings supply = circuit_->anode_supply();
  for (int field = 0; field < 2 && AnodeCircuit::feels_the_beam(supply); ++field) {
    plan_field();
    measure_currents();
    load_supply();
    anode_.end_field_settled(supply, settings().gun);
  }
  lines_planned_ = 0;
  stage_ = Stage::kRunning;
  link_.reset_clock(options_.first_field);
  disturbances_before_field_ = circuit_->disturbances();
  disturbed_at_s_ = -std::numeric_limits<double>::infinity();
}

double Monitor::next_field_s() const {
  const Mode& mode = card().mode();
  return card().line().time_s +
         (mode.v.first_active() - card().line().number) * mode.line_ns() * 1e-9;
}

void Monitor::run_until(double time_s) {
  start();
  while (next_field_s() + field_s() / 2 <= time_s) {
    skip_toward(time_s);
    plan_field();
    // A long phosphor shows fields that were never drawn.
    const double scanned_s = field_.lines[field_.mode.v.first_active()].link.time_s;
    if (Phosphor(settings().phosphor, settings().gun).is_long() &&
        time_s - scanned_s < settling_s(settings()))
      light_phosphor(scanned_s);
  }
}

void Monitor::expose(double time_s) {
  run_until(time_s);
  if (lines_planned_ == 0 || next_field_s() - field_s() / 2 <= time_s) plan_field(Seen::kYes);
  take_picture();
  light_phosphor(time_s);
  load_supply();
}

// Hours of a steady signal need not be stepped through.
void Monitor::skip_toward(double time_s) {
  if (!has_settled() || card().coming_mode() != card().mode() || circuit_->open_menu() != nullptr ||
      card().line().number != 0)
    return;
  const double idle_s = std::min(time_s, script_.idle_until_s(card())) - card().line().time_s -
                        settling_s(settings());
  // In pairs, to keep the parity of interlaced fields.
  if (idle_s <= 2 * field_s()) return;
  const std::int64_t fields = 2 * static_cast<std::int64_t>(idle_s / (2 * field_s()));
  link_.skip(fields);
  circuit_->skip(fields);
}

void Monitor::run_script_to_end() {
  start();
  for (run_due_commands(); !script_.has_ended(); run_due_commands()) {
    if (card().line().number == 0) skip_toward(script_.idle_until_s(card()));
    plan_line();
  }
}

CapturedField Monitor::capture_next_field() {
  start();
  if (card().line().number != 0) plan_field();
  plan_field(Seen::kYes);
  if (AnodeCircuit::feels_the_beam(circuit_->anode_supply())) measure_currents();
  load_supply();
  return last_field();
}

Mode Monitor::tune_to(const Mode& mode, const Settings& settings) {
  channel_ = channel_for(mode, settings, options_.recording);
  return channel_ ? channel_->scanned : mode;
}

void Monitor::fit_receiver() {
  if (receiver_ ? channel_ == receiver_->channel() : !channel_) return;
  finish_drawing();
  receiver_.reset();
  if (channel_) {
    receiver_ = std::make_unique<Receiver>(*channel_, settings(), options_.first_field,
                                           options_.seed, pool_, options_.kernels.target);
  }
  const SignalSettings wire = wire_to_the_board(settings().signal, channel_.has_value());
  if (wire == link_.line().wire) return;
  link_.configure(wire);
  circuit_->configure(Settings(settings()));
}

// An auto size measures fields that may not be seen. A warm start has good sync.
void Monitor::receive_field(Seen seen) {
  if (card().coming_mode() == card().mode()) fit_receiver();
  field_number_ = card().line().field;
  if (!receiver_) return;
  if (seen == Seen::kYes || receiver_->needs_every_field() || circuit_->open_menu() != nullptr)
    take_picture();
  if (stage_ != Stage::kSettling && receiver_->has_decoded(field_number_))
    link_.spoil_sync(receiver_->faults());
}

void Monitor::take_picture() {
  if (!receiver_) {
    picture_ = source_.picture(field_.mode);
    return;
  }
  finish_drawing();
  const Stopwatch stopwatch(times_.television_s);
  receiver_->decode(source_, field_number_);
  picture_ = receiver_->picture();
}

void Monitor::plan_field(Seen seen) {
  if (card().line().number == 0) {
    close_field();
    receive_field(seen);
  }
  const Stopwatch stopwatch(times_.plan_s);
  do {
    run_due_commands();
    plan_line();
  } while (card().line().number != 0);
}

void Monitor::run_due_commands() {
  if (stage_ == Stage::kSettling) return;
  while (const Command* command = script_.take_due(card())) perform(*command);
}

void Monitor::plan_line() {
  if (card().line().number == 0) {
    close_field();
    receive_field(Seen::kNo);
    field_.mode = card().mode();
    if (!receiver_) take_picture();
    link_.show(picture_);
    field_.lines.resize(static_cast<std::size_t>(card().lines_in_field()));
    anode_.begin_field();
  }
  circuit_->step(anode_.lim_v(), field_.lines[lines_planned_++]);
  link_.next_line();
}

// Carries the last field's load over to the next.
void Monitor::close_field() {
  if (std::exchange(lines_planned_, 0) == 0 || stage_ == Stage::kSettling) return;
  if (const SupplySettings supply = circuit_->anode_supply();
      AnodeCircuit::feels_the_beam(supply)) {
    if (!anode_.has_currents(circuit_->disturbances())) measure_currents();
    if (!anode_.is_loaded()) load_supply();
    anode_.end_field(supply, settings().gun, field_.mode.field_ns() * 1e-9);
  } else {
    anode_.reset();
  }
  if (update_if_changed(disturbances_before_field_, circuit_->disturbances()) ||
      !circuit_->power().is_steady())
    disturbed_at_s_ = card().line().time_s;
}

void Monitor::amplify(std::optional<double> lit_at_s) {
  finish_drawing();
  if (receiver_ && !receiver_->has_decoded(field_number_)) take_picture();
  const Stopwatch stopwatch(times_.signal_s);
  const FieldPlan& scanned = circuit_->as_scanned(field_).plan;
  std::optional<SignalPass::LightTarget> target;
  if (lit_at_s) target.emplace(screen_.open_for(settings(), scanned.mode, *lit_at_s, pool_.size()));
  signal_pass_.run(settings(), scanned, picture_, circuit_->osd(), pool_,
                   target ? &*target : nullptr);
  anode_.take_currents(signal_pass_.beam_ua(), scanned, disturbances_before_field_);
}

void Monitor::load_supply() {
  const Stopwatch stopwatch(times_.scan_s);
  anode_.load(circuit_->anode_supply(), settings().gun, circuit_->as_scanned(field_).plan,
              field_.lines.size());
}

void Monitor::draw(const Canvas& canvas, std::optional<double> shutter_s) {
  start_drawing(canvas, shutter_s);
  finish_drawing();
}

void Monitor::start_drawing(const Canvas& canvas, std::optional<double> shutter_s) {
  finish_drawing();
  if (!screen_.has_been_exposed()) throw Error("nothing has been exposed yet");
  {
    const Stopwatch stopwatch(times_.scan_s);
    const ScannedField scanned = circuit_->as_scanned(field_);
    screen_.place_lines(*circuit_, scanned, anode_.loads());
    if (shutter_s) screen_.catch_with_shutter(settings(), scanned.plan, *shutter_s);
  }
  screen_.look_from(settings(), canvas.size);
  pool_.run(2, [this](int task, int /*worker*/) {
    const Stopwatch stopwatch(task == 0 ? times_.glow_s : times_.light_s);
    task == 0 ? screen_.gather_glow() : screen_.plan_painting();
  });
  const Stopwatch stopwatch(times_.light_s);
  screen_.start_drawing(pool_, canvas);
}

void Monitor::finish_drawing() {
  const Stopwatch stopwatch(times_.light_s);
  pool_.finish();
}

void Monitor::perform(const Command& command) {
  start();
  if (const auto* transfer = std::get_if<I2cTransfer>(&command)) {
    std::vector<std::string> commentary;
    const I2cResult result =
        circuit_->transfer(*transfer, options_.on_script_transfer ? &commentary : nullptr);
    if (options_.on_script_transfer) options_.on_script_transfer(result, commentary);
  } else if (const auto* button = std::get_if<Button>(&command)) {
    circuit_->press(*button);
  } else if (const auto* assignment = std::get_if<Assignment>(&command)) {
    Settings changed = settings();
    find_key(keys_of(changed), assignment->key).set(assignment->value);
    check_consistent(changed);
    configure(changed);
  } else if (const auto* mode = std::get_if<Mode>(&command)) {
    // A test circuit's generator sends the mode as it is asked for.
    const bool adapts = options_.wiring == Wiring::kMonitor;
    link_.change_mode(
        tune_to(adapts ? adapted_to(settings().deflection, *mode) : *mode, settings()));
  } else if (const auto* hold = std::get_if<HoldPin>(&command)) {
    circuit_->hold(hold->pin, hold->value);
  }
}

void Monitor::configure(Settings settings) {
  const Mode wanted = is_another_link(this->settings(), settings)
                          ? source_.mode_for_link(settings, mode())
                          : mode();
  if (const Mode scanned = tune_to(wanted, settings); scanned != card().coming_mode())
    link_.change_mode(scanned);
  if (receiver_ && channel_) receiver_->configure(settings);
  link_.configure(wire_to_the_board(settings.signal, receiver_ != nullptr));
  circuit_->configure(settings);
}

bool Monitor::switch_size(const Mode& mode) {
  if (!card().can_switch_size()) return false;
  link_.switch_size(tune_to(mode, settings()));
  screen_.expect_switch_of_size();
  return true;
}

bool Monitor::has_settled() const {
  return card().line().time_s - disturbed_at_s_ > settling_s(settings()) &&
         circuit_->disturbances() == disturbances_before_field_;
}

bool Monitor::is_disturbed() const {
  const SignalSettings& signal = settings().signal;
  // A subcarrier's phase moves from field to field.
  const bool is_noisy = channel_ || signal.noise_v > 0 || signal.hum_v > 0 ||
                        signal.jitter_ns > 0 || settings().preamp.noise;
  return is_noisy || !has_settled() || card().coming_mode() != field_.mode ||
         script_.idle_until_s(card()) <= next_field_s() + 2 * field_s();
}

}  // namespace flyback
