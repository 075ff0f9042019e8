#include "pipeline/monitor.h"

#include <algorithm>
#include <chrono>
#include <limits>

#include "pipeline/base/error.h"

namespace flyback {
namespace {

// Everything slow has settled this long after a disturbance: clamps, limiter, afterglow, muting.
constexpr double kSettlingS = 2;
constexpr double kLongestBootS = 2;

// Adds its lifetime to a total. For the benchmark: nothing in the picture depends on it.
class Stopwatch {
 public:
  explicit Stopwatch(double& total_s) : total_s_(total_s) {}
  ~Stopwatch() {
    total_s_ += std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }
  Stopwatch(const Stopwatch&) = delete;
  Stopwatch& operator=(const Stopwatch&) = delete;

 private:
  double& total_s_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace

Monitor::Monitor(const Settings& settings, const Mode& mode, PictureSource& source,
                 MonitorOptions options)
    : options_(std::move(options)),
      source_(source),
      kernels_(options_.kernels),

      board_(settings, mode, options_.board),
      script_(std::move(options_.script)),
      signal_pass_(kernels_, options_.board.seed),
      pool_(options_.threads) {
  if (options_.cold) board_.card().reset_clock(options_.bottom_field_first);
}

// A warm start is a real power-up, with the slow supplies and the limiter hurried along.
void Monitor::start() {
  if (!std::exchange(started_, true) && !options_.cold && !board_.is_bare()) settle();
}

void Monitor::start_afresh() {
  if (!started_) return;
  limiter_.release();
  high_voltage_ = {};
  exposed_at_s_.reset();
  settle();
}

void Monitor::settle() {
  booting_ = true;
  const GraphicsCard& card = board_.card();
  while ((!board_.firmware()->is_settled() && card.line().time_s < kLongestBootS) ||
         card.line().field % 2 != 0)
    run_field();
  board_.warm_up();
  for (int field = 0; field < (has_load_effects() ? 2 : 0); ++field) {
    run_field();
    amplify(false, 0);
    load_supply();
    // Only while it bites does the limiter's voltage change the current, so it takes a few steps to
    // get there.
    for (int step = 0; step < 20; ++step) {
      const double drive = std::min((limiter_.lim_v() - 2) / 2.4, 1.0) / amplified_drive_;
      limiter_.step(settings(), mean_beam_ua_ * std::pow(drive, settings().gun.gamma),
                    BeamLimiter::kTimeConstantS);
    }
    high_voltage_ = high_voltage_after_;
    lines_planned_ = 0;
  }
  lines_planned_ = 0;
  booting_ = false;
  board_.card().reset_clock(options_.bottom_field_first);
  disturbances_ = board_.disturbances();
  disturbed_at_s_ = -std::numeric_limits<double>::infinity();
}

double Monitor::next_field_s() const {
  const GraphicsCard& card = board_.card();
  return card.line().time_s +
         (card.mode().v.first_active() - card.line().number) * card.mode().line_ns() * 1e-9;
}

void Monitor::run_until(double time_s) {
  start();
  while (next_field_s() + field_s() / 2 <= time_s) {
    skip_toward(time_s);
    run_field();
    // A long phosphor shows fields that were never drawn.
    const double scanned_s = field_.lines[field_.mode.v.first_active()].card.time_s;
    if (time_s - scanned_s < kSettlingS && Phosphor(settings().phosphor, settings().gun).is_long())
      amplify(true, scanned_s);
  }
}

void Monitor::expose(double time_s) {
  run_until(time_s);
  if (lines_planned_ == 0 || next_field_s() - field_s() / 2 <= time_s) run_field();
  fetch_picture(field_.mode);
  amplify(true, time_s);
  load_supply();
}

// Hours of a steady signal need not be stepped through.
void Monitor::skip_toward(double time_s) {
  GraphicsCard& card = board_.card();
  const bool at_rest = quiet_for_s() > kSettlingS && board_.disturbances() == disturbances_ &&
                       card.coming_mode() == card.mode() &&
                       (board_.is_bare() || !board_.firmware()->menu().is_open());
  if (!at_rest || card.line().number != 0) return;
  const double idle_s =
      std::min(time_s, script_.idle_until_s(card)) - card.line().time_s - kSettlingS;
  // In pairs, to keep the parity of interlaced fields.
  if (idle_s > 2 * field_s()) board_.skip(2 * static_cast<std::int64_t>(idle_s / (2 * field_s())));
}

void Monitor::run_script_to_end() {
  start();
  for (run_due_commands(); !script_.has_ended(); run_due_commands()) {
    if (board_.card().line().number == 0) skip_toward(script_.idle_until_s(board_.card()));
    step_line();
  }
}

CapturedField Monitor::capture_next_field() {
  start();
  if (board_.card().line().number != 0) run_field();
  run_field();
  if (!board_.is_bare()) amplify(false, 0);  // The test circuits have no beam to load the supply.
  load_supply();
  return last_field();
}

void Monitor::run_field() {
  if (board_.card().line().number == 0) close_field();
  const Stopwatch stopwatch(times_.plan_s);
  do {
    run_due_commands();
    step_line();
  } while (board_.card().line().number != 0);
}

void Monitor::run_due_commands() {
  if (booting_) return;
  while (const Command* command = script_.take_due(board_.card())) perform(*command);
}

void Monitor::step_line() {
  GraphicsCard& card = board_.card();
  if (card.line().number == 0) {
    close_field();
    fetch_picture(card.mode());
    card.show(picture_);
    field_.mode = card.mode();
    field_.lines.resize(static_cast<std::size_t>(card.lines_in_field()));
    amplified_ = loaded_ = false;
  }
  board_.step(limiter_.lim_v(), field_.lines[lines_planned_++]);
}

void Monitor::fetch_picture(const Mode& mode) {
  const Picture before = std::exchange(picture_, source_.picture(mode));
  if (exposed_at_s_ && picture_.serial != before.serial)
    picture_changed_at_s_ = board_.card().line().time_s;
}

// Carries the last field's load over to the next.
void Monitor::close_field() {
  if (std::exchange(lines_planned_, 0) == 0 || booting_) return;
  if (has_load_effects()) {
    // The currents of an earlier field serve, unless something has been changed since it began.
    if (!amplified_ && amplified_disturbances_ != board_.disturbances()) amplify(false, 0);
    if (!loaded_) load_supply();
    high_voltage_ = high_voltage_after_;
    limiter_.step(settings(), mean_beam_ua_, field_.mode.field_ns() * 1e-9);
  } else {
    high_voltage_ = {};
    limiter_.release();
  }
  if (disturbances_ != board_.disturbances() || !board_.power().is_steady())
    disturbed_at_s_ = board_.card().line().time_s;
  disturbances_ = board_.disturbances();
}

bool Monitor::has_load_effects() const {
  return !board_.is_bare() &&
         (settings().supply.eht_source_mohm > 0 || settings().supply.beam_limit_ua > 0);
}

bool Monitor::is_free_running() const {
  return !board_.is_bare() && field_.lines.back().deflection.free_running;
}

void Monitor::amplify(bool light_phosphor, double time_s) {
  finish_drawing();
  const Stopwatch stopwatch(times_.signal_s);
  if (is_free_running()) board_.plan_free_running_field(field_.lines.back(), free_field_);
  const FieldPlan& field = scanned_field();
  std::optional<SignalPass::Exposure> exposure;
  if (light_phosphor) {
    const int most_lines = ceil_to_int(field.mode.field_lines());
    if (raster_.samples() != scan_pixels(field.mode) || raster_.light[0].height() != most_lines) {
      raster_.resize(scan_pixels(field.mode), most_lines);
    }
    coarse_.fit(raster_, pool_.size());
    // What is on the phosphor went on being scanned until a field ago. At the very start nothing
    // fades in.
    const double elapsed_s =
        exposed_at_s_ ? std::clamp(time_s - *exposed_at_s_, 1e-3, field.mode.field_ns() * 1e-9)
                      : 1e9;
    exposure.emplace(
        SignalPass::Exposure{raster_, Tube::has_glow(settings().tube) ? &coarse_ : nullptr,
                             Phosphor(settings().phosphor, settings().gun).params(elapsed_s)});
    exposed_at_s_ = time_s;
  }
  signal_pass_.run(settings(), field, picture_, board_.osd(), pool_,
                   exposure ? &*exposure : nullptr);
  amplified_ = true;
  amplified_drive_ = field.lines.back().limited_drive;
  amplified_disturbances_ = disturbances_;
}

void Monitor::load_supply() {
  const Stopwatch stopwatch(times_.scan_s);
  const FieldPlan& field = scanned_field();
  const SupplySettings supply =
      board_.is_bare() ? SupplySettings{.eht_kv = settings().supply.eht_kv} : settings().supply;
  const std::vector<double>& beam_ua = signal_pass_.beam_ua();
  const double scale =
      std::pow(field.lines.back().limited_drive / amplified_drive_, settings().gun.gamma);
  high_voltage_after_ = high_voltage_;
  loads_.resize(std::max(field.lines.size(), field_.lines.size()));
  double sum_ua = 0;
  for (std::size_t i = 0; i < loads_.size(); ++i) {
    const double line_ua = i < beam_ua.size() ? scale * beam_ua[i] : 0;
    sum_ua += line_ua;
    high_voltage_after_.step(supply, line_ua, field.mode.line_ns());
    const LinePlan& line = field.lines[std::min(i, field.lines.size() - 1)];
    loads_[i] = high_voltage_after_.load(supply, line.eht_supply);
    loads_[i].hsmod_ua = line.held_hsmod_ua.value_or(loads_[i].hsmod_ua);
    loads_[i].vsmod_ua = line.held_vsmod_ua.value_or(loads_[i].vsmod_ua);
  }
  mean_beam_ua_ = sum_ua / field.mode.field_lines();
  loaded_ = true;
}

void Monitor::place_lines(std::optional<double> shutter_s) {
  const Stopwatch stopwatch(times_.scan_s);
  const FieldPlan& field = scanned_field();
  const Yoke& yoke = board_.yoke(is_free_running());
  raster_.lines.resize(field.lines.size());
  for (std::size_t i = 0; i < field.lines.size(); ++i)
    raster_.lines[i] = yoke.place(field.lines[i], loads_[i]);
  const LinePlan& last = field.lines.back();
  raster_.picture_mm = Yoke::picture_mm(settings().tube, field.mode);
  raster_.moire_mm = yoke.moire_mm(last.waveforms);
  raster_.impurity = settings().phosphor.monochrome ? 0 : board_.power().degauss_envelope();
  raster_.impurity_phase = 2 * kPi * 7 * last.card.time_s;

  const double period_s = field.mode.field_ns() * 1e-9;
  if (!shutter_s || *shutter_s >= period_s) return;
  const Phosphor phosphor(settings().phosphor, settings().gun);
  const double closes_s = *exposed_at_s_ + *shutter_s - field_.lines.front().card.time_s;
  for (std::size_t i = 0; i < field.lines.size(); ++i) {
    const double age_s =
        wrap(closes_s - (static_cast<double>(i) + 0.5) * field.mode.line_ns() * 1e-9, period_s);
    for (int c = 0; c < 3; ++c)
      raster_.lines[i].gain[c] *= as_float(phosphor.exposed_share(c, age_s, *shutter_s, period_s));
  }
}

void Monitor::draw(const Canvas& canvas, const Zoom& zoom, std::optional<double> shutter_s) {
  start_drawing(canvas, zoom, shutter_s);
  finish_drawing();
}

void Monitor::finish_drawing() {
  const Stopwatch stopwatch(times_.light_s);
  pool_.finish();
}

void Monitor::start_drawing(const Canvas& canvas, const Zoom& zoom,
                            std::optional<double> shutter_s) {
  finish_drawing();
  if (!exposed_at_s_) throw Error("nothing has been exposed yet");
  place_lines(shutter_s);
  if (!tube_ || !tube_->suits(settings(), raster_.picture_mm, canvas.size, zoom)) {
    tube_.emplace(kernels_, settings(), raster_.picture_mm, canvas.size, zoom);
  }
  {
    const Stopwatch stopwatch(times_.glow_s);
    tube_->gather_glow(raster_, coarse_);
  }
  const Stopwatch stopwatch(times_.light_s);
  tube_->start_drawing(raster_, pool_, canvas);
}

void Monitor::perform(const Command& command) {
  start();
  if (const auto* transfer = std::get_if<I2cTransfer>(&command)) {
    std::vector<std::string> commentary;
    const I2cResult result =
        board_.transfer(*transfer, options_.on_script_transfer ? &commentary : nullptr);
    if (options_.on_script_transfer) options_.on_script_transfer(result, commentary);
  } else if (const auto* button = std::get_if<Button>(&command)) {
    board_.press(*button);
  } else if (const auto* assignment = std::get_if<Assignment>(&command)) {
    Settings changed = settings();
    find_key(keys_of(changed), assignment->key).set(assignment->value);
    check_consistent(changed);
    board_.configure(changed);
  } else if (const auto* mode = std::get_if<Mode>(&command)) {
    board_.card().change_mode(board_.is_bare() ? *mode : adapted_to(settings().deflection, *mode));
  } else if (const auto* hold = std::get_if<HoldPin>(&command)) {
    board_.hold(hold->pin, hold->value);
  }
}

Settings Monitor::settings_to_save() const {
  Settings saved = settings();
  if (!board_.is_bare()) board_.firmware()->save(saved);
  return saved;
}

bool Monitor::is_disturbed() const {
  const SignalSettings& signal = settings().signal;
  return signal.noise_v > 0 || signal.hum_v > 0 || signal.jitter_ns > 0 ||
         settings().preamp.noise || quiet_for_s() <= kSettlingS ||
         board_.disturbances() != disturbances_ || mode() != field_.mode ||
         script_.idle_until_s(board_.card()) <= next_field_s() + 2 * field_s();
}

bool Monitor::is_steady() const {
  return !is_disturbed() && !mode().interlaced() &&
         next_field_s() - picture_changed_at_s_ > kSettlingS;
}

}  // namespace flyback
