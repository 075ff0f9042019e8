#include "pipeline/front/presenter.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "pipeline/base/transpose.h"

namespace flyback {
namespace {

constexpr double kNever = std::numeric_limits<double>::infinity();
// A warm start works out a still's slow state by itself, all but the last fields' afterglow.
constexpr double kStillRunInS = 0.05;

// An auto size depends for good on the picture of that moment.
bool may_start_auto_size(const Script& script) {
  return std::any_of(script.begin(), script.end(), [](const Command& command) {
    const Button* button = std::get_if<Button>(&command);
    return button != nullptr && (*button == Button::kAuto || *button == Button::kMenu);
  });
}

}  // namespace

// A test circuit's generator sends the mode as it is asked for.
Mode first_mode(const Presentation& presentation, const Source& source) {
  if (presentation.wiring == Wiring::kTestCircuit && presentation.framing.mode)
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
      clock_(source.first_frame_s),
      passed_over_until_s_(-kNever) {
  build_monitor();
}

void Presenter::build_monitor() {
  const Mode mode = framed_mode_ = first_mode(presentation_, source_);
  const Settings settings = framing_.as_framed(presentation_.settings);
  framed_shape_ = source_.shape;
  monitor_.emplace(settings, mode, static_cast<PictureSource&>(*this),
                   MonitorOptions{presentation_.start, source_.first_field, resources_.threads,
                                  resources_.kernels, presentation_.script,
                                  resources_.on_script_transfer, resources_.on_firmware_transfer,
                                  presentation_.wiring, presentation_.seed, source_.recording});
  monitor_->set_view(framing_.view());
  drawn_.reset();
  frame_changed_at_s_.reset();
  if (has_frame_) follow_frame_size();
}

Picture Presenter::picture(const Mode& mode) {
  const Picture upright =
      frame_.placed(framing_.place(frame_.shape(), mode, monitor_->settings().tube));
  if (presentation_.framing.stance == Stance::kUpright) return upright;
  const Size size = upright.size.transposed();
  if (turned_.size() != size) {
    turned_ = PictureBuffer(size);
    turned_serial_.reset();
  }
  // The source's rightmost column is the monitor's top line.
  if (update_if_changed(turned_serial_, std::optional(upright.serial))) {
    for (int c = 0; c < 3; ++c) {
      transpose(upright.planes[c], upright.strides[c], upright.size,
                turned_.rows(size.height - 1)[c], -size.width);
    }
  }
  return turned_.view(upright.serial);
}

// A mode that a script has set is kept, as far as the link can send it.
Mode Presenter::mode_for_link(Settings& settings, const Mode& present) {
  const bool is_framed = present == framed_mode_;
  const Settings owned = framing_.as_owned(settings);
  framing_ = Framing(source_, presentation_.framing, owned);
  settings = framing_.as_framed(owned);
  framed_mode_ = framing_.mode_for(framed_shape_);
  return is_framed || !has_decoder(settings) ? framed_mode_ : present;
}

void Presenter::follow_frame_size() {
  if (frame_.shape() == framed_shape_ || monitor_->mode() != framed_mode_) return;
  const Mode mode = framing_.mode_for(frame_.shape());
  if (mode != framed_mode_ && !monitor_->switch_size(mode)) return;
  framed_shape_ = frame_.shape();
  framed_mode_ = mode;
}

void Presenter::finish_frame() {
  if (!std::exchange(has_frame_, true) || clock_.source_s() <= passed_over_until_s_) return;
  monitor_->run_until(clock_.monitor_s());
  frame_changed_at_s_ = clock_.monitor_s();
}

void Presenter::start_afresh() {
  monitor_->start_afresh();
  clock_.zero_monitor_time();
  drawn_.reset();
  frame_changed_at_s_.reset();
}

RunIn Presenter::run_in_for_film() const {
  return {settling_s(presentation_.settings), may_start_auto_size(presentation_.script)};
}

RunIn Presenter::run_in_for_still() const {
  return {kStillRunInS, may_start_auto_size(presentation_.script)};
}

void Presenter::expose() {
  monitor_->set_view(framing_.view());
  monitor_->expose(clock_.monitor_s());
}

void Presenter::draw(const Canvas& canvas) {
  expose();
  monitor_->draw(canvas);
  note_drawing();
}

void Presenter::draw_close_up(const Canvas& canvas, const Zoom& zoom) {
  View close_up = framing_.view();
  close_up.exposed_at_zoom = std::exchange(close_up.zoom, zoom).factor;
  monitor_->set_view(close_up);
  monitor_->draw(canvas);
  monitor_->set_view(framing_.view());
}

void Presenter::start_drawing(const Canvas& canvas, std::optional<double> shutter_s) {
  monitor_->start_drawing(canvas, shutter_s);
  note_drawing();
}

void Presenter::note_drawing() { drawn_ = {clock_.monitor_s(), monitor_->is_disturbed()}; }

// Whether the last drawing had nothing left in it of any earlier frame.
bool Presenter::has_faded() const {
  return drawn_ && (!frame_changed_at_s_ ||
                    drawn_->at_s - *frame_changed_at_s_ > settling_s(monitor_->settings()));
}

bool Presenter::may_stand_still() const {
  return has_faded() && !drawn_->was_disturbed && !monitor_->is_disturbed() &&
         monitor_->script_has_ended() && monitor_->circuit().open_menu() == nullptr;
}

bool Presenter::is_at_rest() { return fresh_for_s() == kNever; }

double Presenter::fresh_for_s() {
  if (may_stand_still()) return kNever;
  monitor_->run_until(clock_.monitor_s());
  if (!drawn_ || drawn_->was_disturbed || monitor_->is_disturbed()) return 0;
  if (has_faded()) return kNever;
  // An afterglow changes ever more slowly, so it is drawn ever more seldom.
  const double age_s = drawn_->at_s - *frame_changed_at_s_;
  return std::max(drawn_->at_s + age_s - clock_.monitor_s(), 0.0);
}

void Presenter::perform(const Command& command) {
  if (has_frame_) monitor_->run_until(clock_.monitor_s());
  const bool asked_for_deep_lines = asks_for_deep_lines(monitor_->settings());
  monitor_->perform(command);
  if (asks_for_deep_lines(monitor_->settings()) == asked_for_deep_lines) return;
  const Framing next(source_, presentation_.framing, framing_.as_owned(monitor_->settings()));
  if (next.chosen_lines() != framing_.chosen_lines()) frame_with(next, false);
}

ScanLines Presenter::scan_lines() const {
  return {monitor_->settings(), monitor_->mode(), framing_.output_size(), framing_.view()};
}

bool Presenter::depends_on_size() const {
  return presentation_.framing.fills || presentation_.framing.lines ||
         asks_for_deep_lines(monitor_->settings());
}

void Presenter::connect(const Source& source, const FramingOptions& options) {
  source_.first_field = source.first_field;
  const bool is_another_signal = source.recording != source_.recording;
  const bool is_another = source.shape != source_.shape || source.cutout != source_.cutout ||
                          source.frames_per_s != source_.frames_per_s || is_another_signal;
  if (!is_another && options == presentation_.framing) return;
  const Framing next(source, options, framing_.as_owned(monitor_->settings()));
  source_ = source;
  presentation_.framing = options;
  frame_with(next, is_another_signal);
}

// Another tube, stance or recorded signal is another monitor. A script is played to it again, up to
// the present. Another number of lines is too, so that a slider does not black the picture out.
void Presenter::frame_with(const Framing& next, bool is_another_signal) {
  const Settings owned = framing_.as_owned(monitor_->settings());
  const bool has_other_lines =
      next.chosen_lines() != framing_.chosen_lines() && presentation_.script.empty();
  if (is_another_signal || has_other_lines || next.as_framed(owned) != monitor_->settings() ||
      next.view().stance != framing_.view().stance) {
    if (presentation_.script.empty()) return replace_monitor(settings_to_save());
    framing_ = Framing(source_, presentation_.framing, presentation_.settings);
    return build_monitor();
  }
  framing_ = next;
  framed_shape_ = source_.shape;
  framed_mode_ = framing_.mode();
  if (framed_mode_ != monitor_->mode()) perform(framed_mode_);
  if (std::exchange(drawn_, std::nullopt)) frame_changed_at_s_ = clock_.monitor_s();
}

void Presenter::replace_monitor(const Settings& settings) {
  presentation_.settings = settings;
  presentation_.script.clear();
  presentation_.start = Start::kWarm;
  framing_ = Framing(source_, presentation_.framing, settings);
  clock_.zero_monitor_time();
  build_monitor();
}

}  // namespace flyback
