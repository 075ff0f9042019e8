#include "pipeline/front/presenter.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "pipeline/board/test_bench.h"

namespace flyback {
namespace {

constexpr double kNever = std::numeric_limits<double>::infinity();
// A warm start works out a still's slow state by itself, all but the last fields' afterglow.
constexpr double kStillRunInS = 0.05;
// Nothing in the monitor remembers further back, and a host's clock may jump by years.
constexpr double kLongestStepS = 60;

// An auto size depends for good on the picture of that moment.
bool may_start_auto_size(const Script& script) {
  return std::any_of(script.begin(), script.end(), [](const Command& command) {
    const Button* button = std::get_if<Button>(&command);
    return button != nullptr && (*button == Button::kAuto || *button == Button::kMenu);
  });
}

}  // namespace

// A test bench's generator sends the mode as it is asked for.
Mode first_mode(const Presentation& presentation, const Source& source) {
  if (presentation.wiring == Wiring::kTestBench && presentation.framing.mode)
    return *presentation.framing.mode;
  return Framing(source, presentation.framing, presentation.settings).mode();
}

Presenter::Presenter(Presentation presentation, const Source& source, HostFrame& frame,
                     Resources resources)
    : presentation_(std::move(presentation)),
      source_(source),
      frame_(frame),
      resources_(std::move(resources)),
      framing_(source, presentation_.framing, presentation_.settings),
      origin_s_(source.first_frame_s),
      passed_over_until_s_(-kNever) {
  build_monitor();
}

void Presenter::build_monitor() {
  const Mode mode = first_mode(presentation_, source_);
  MonitorOptions options = {presentation_.start,  source_.first_field,
                            resources_.threads,   resources_.kernels,
                            presentation_.script, resources_.on_script_transfer};
  std::unique_ptr<Circuit> circuit;
  if (presentation_.wiring == Wiring::kTestBench) {
    circuit = std::make_unique<TestBench>(presentation_.settings, mode, presentation_.seed);
    options.start = Start::kCold;  // There is no firmware to power anything up.
  } else {
    circuit = std::make_unique<Board>(presentation_.settings, mode, presentation_.seed,
                                      resources_.on_firmware_transfer);
  }
  monitor_.emplace(std::move(circuit), static_cast<PictureSource&>(*this), std::move(options));
  drawing_.reset();
  frame_changed_at_s_.reset();
}

Picture Presenter::picture(const Mode& mode) {
  return frame_.placed(framing_.place(frame_.shape(), mode, monitor_->settings().tube));
}

void Presenter::finish_frame(double time_s) {
  now_s_ = time_s;
  if (!std::exchange(has_frame_, true) || time_s <= passed_over_until_s_) return;
  monitor_->run_until(monitor_s(time_s));
  frame_changed_at_s_ = monitor_s(time_s);
}

void Presenter::splice(double time_s) {
  origin_s_ = time_s - monitor_s(now_s_) - 1 / monitor_->mode().field_hz();
  now_s_ = time_s;
}

// A monitor at rest is not run at all.
void Presenter::linger(double seconds) {
  if (!may_stand_still()) origin_s_ = now_s_ - monitor_s(now_s_) - seconds;
}

void Presenter::follow_clock(double time_s) {
  if (!has_frame_) {
    origin_s_ = time_s;
  } else if (time_s > now_s_ + kLongestStepS) {
    origin_s_ = time_s - monitor_s(now_s_) - kLongestStepS;
  } else if (time_s < now_s_) {
    splice(time_s);
  }
  now_s_ = time_s;
}

void Presenter::start_afresh() {
  monitor_->start_afresh();
  origin_s_ = now_s_;
  drawing_.reset();
  frame_changed_at_s_.reset();
}

RunIn Presenter::run_in_for_film() const {
  return {settling_s(presentation_.settings), may_start_auto_size(presentation_.script)};
}

RunIn Presenter::run_in_for_still() const {
  return {kStillRunInS, may_start_auto_size(presentation_.script)};
}

void Presenter::expose() { monitor_->expose(monitor_s(now_s_)); }

void Presenter::draw(const Canvas& canvas, const View& view) {
  expose();
  monitor_->draw(canvas, view);
  note_drawing();
}

void Presenter::start_drawing(const Canvas& canvas, std::optional<double> shutter_s) {
  monitor_->start_drawing(canvas, framing_.view(), shutter_s);
  note_drawing();
}

void Presenter::note_drawing() { drawing_ = {monitor_s(now_s_), monitor_->is_disturbed()}; }

// Whether the last drawing had nothing left in it of any earlier frame.
bool Presenter::has_faded() const {
  return drawing_ && (!frame_changed_at_s_ ||
                      drawing_->at_s - *frame_changed_at_s_ > settling_s(monitor_->settings()));
}

bool Presenter::may_stand_still() const {
  return has_faded() && !drawing_->was_disturbed && !monitor_->is_disturbed() &&
         monitor_->script_has_ended() && monitor_->circuit().open_menu() == nullptr;
}

bool Presenter::is_at_rest() { return fresh_for_s() == kNever; }

double Presenter::fresh_for_s() {
  if (may_stand_still()) return kNever;
  monitor_->run_until(monitor_s(now_s_));
  if (!drawing_ || drawing_->was_disturbed || monitor_->is_disturbed()) return 0;
  if (has_faded()) return kNever;
  // An afterglow changes ever more slowly, so it is drawn ever more seldom.
  const double age_s = drawing_->at_s - *frame_changed_at_s_;
  return std::max(drawing_->at_s + age_s - monitor_s(now_s_), 0.0);
}

void Presenter::perform(const Command& command) {
  if (has_frame_) monitor_->run_until(monitor_s(now_s_));
  monitor_->perform(command);
}

void Presenter::connect(const Source& source, const FramingOptions& options) {
  const bool has_other_shape = source.shape != source_.shape;
  source_ = source;
  if (update_if_changed(presentation_.framing, options) || has_other_shape) frame_again();
}

void Presenter::frame_again() {
  framing_ = Framing(source_, presentation_.framing, monitor_->settings());
  if (framing_.mode() != monitor_->mode()) perform(framing_.mode());
  drawing_.reset();
}

void Presenter::replace_monitor(const Settings& settings) {
  presentation_.settings = settings;
  presentation_.script.clear();
  presentation_.start = Start::kWarm;
  framing_ = Framing(source_, presentation_.framing, settings);
  origin_s_ = now_s_;
  build_monitor();
}

}  // namespace flyback
