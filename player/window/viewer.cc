#include "player/window/viewer.h"

#include <algorithm>
#include <cmath>

#include "io/monitor_file.h"
#include "pipeline/base/text.h"
#include "player/commands.h"

namespace flyback {
namespace {

constexpr double kLoupeFactor = 8;
constexpr double kNoticeS = 1.2;
constexpr double kFadingS = 3;  // The longest afterglow.

// The name `step` places on from this one, which need not be among them.
int cycled(const std::vector<std::string>& names, const std::string& name, int step) {
  const auto found = std::find(names.begin(), names.end(), name);
  return found == names.end()
             ? 0
             : wrap(static_cast<int>(found - names.begin()) + step, static_cast<int>(names.size()));
}

}  // namespace

Viewer::Viewer(const MonitorChoice& choice, const InputInfo& input, double start_s)
    : choice_(choice),
      input_(input),
      loaded_(load(choice.monitor)),
      time_s_(std::max(start_s - input.first_frame_s, 0.0)) {
  rig_.emplace(choice, loaded_.settings, input);
}

Viewer::Loaded Viewer::load(const std::string& monitor) const {
  if (choice_.no_config)
    return {monitor, std::nullopt, with_overrides(load_monitor(monitor), choice_)};
  const SavedSettings saved(monitor);
  if (saved.damage())
    warn(*saved.damage() + "; the file is left as it is, and adjustments will not be saved");
  return {monitor, saved, with_overrides(saved.settings(), choice_)};
}

void Viewer::save_adjustments() try {
  // What a script did is not the user's adjustment.
  if (loaded_.saved && choice_.script.empty())
    loaded_.saved->save_changes(loaded_.settings, rig_->monitor().settings_to_save());
} catch (const Error& error) {
  warn(error.what());
}

void Viewer::finish() {
  save_adjustments();
  rig_->write_trace();
}

void Viewer::connect(const InputInfo& input) {
  if (std::exchange(input_, input).shape == input.shape) return;
  Monitor& monitor = rig_->monitor();
  const Mode mode = mode_for(choice_, monitor.settings(), input);
  if (mode != monitor.mode()) monitor.perform(mode);
}

// A monitor at rest is not run at all.
void Viewer::pass_time(double seconds) {
  if (!is_at_rest()) time_s_ += std::max(seconds, 0.0);
}

bool Viewer::has_faded() const { return drawn_steady_ || drawn_at_s_ - shown_at_s_ > kFadingS; }

bool Viewer::is_at_rest() {
  const Monitor& monitor = rig_->monitor();
  return has_faded() && !drawn_disturbed_ && !monitor.is_disturbed() && notice_.empty() &&
         choice_.script.empty() && !monitor.board().firmware()->menu().is_open();
}

void Viewer::show(VideoFrame frame) {
  if (frames().has_frame()) {
    // The next frame needs a field of its own, even if time has stood still.
    time_s_ =
        std::max(time_s_, is_at_rest() ? drawn_at_s_ + 1 / rig_->monitor().mode().field_hz() : 0);
    rig_->monitor().run_until(time_s_);
  }
  frames().show(std::move(frame));
  shown_at_s_ = time_s_;
}

void Viewer::draw(const Canvas& canvas, bool with_overlays) {
  Monitor& monitor = rig_->monitor();
  const Point pointer = pointer_.value_or(Point{canvas.size.width / 2.0, canvas.size.height / 2.0});
  const Zoom loupe = {kLoupeFactor,
                      {std::clamp(pointer.x / canvas.size.width, 0.0, 1.0),
                       std::clamp(pointer.y / canvas.size.height, 0.0, 1.0)}};
  monitor.expose(time_s_);
  monitor.draw(canvas, overlays_.loupe ? loupe : choice_.zoom);
  if (time_s_ >= notice_until_s_) notice_.clear();
  drawn_at_s_ = time_s_;
  drawn_steady_ = monitor.is_steady();
  drawn_disturbed_ = monitor.is_disturbed();
  if (!with_overlays) return;
  if (overlays_.split) draw_source_half(canvas, monitor);
  if (overlays_.scope) draw_live_scope(canvas, monitor, pointer);
  if (!overlays_.help.empty()) draw_help(canvas, overlays_.help);
  if (!notice_.empty()) draw_notice(canvas, notice_);
}

// An afterglow changes ever more slowly, so it is drawn ever more seldom.
double Viewer::fresh_for_s() {
  rig_->monitor().run_until(time_s_);
  if (drawn_disturbed_ || rig_->monitor().is_disturbed()) return 0;
  const double fades_at_s = has_faded() ? HUGE_VAL : drawn_at_s_ + (drawn_at_s_ - shown_at_s_);
  return std::max(std::min(fades_at_s, notice_.empty() ? HUGE_VAL : notice_until_s_) - time_s_,
                  0.0);
}

void Viewer::press(Button button) {
  rig_->monitor().run_until(time_s_);
  rig_->monitor().perform(button);
}

void Viewer::cycle_monitor(int step) {
  save_adjustments();
  std::vector<std::string> names = preset_names();
  if (!is_preset(choice_.monitor)) names.push_back(choice_.monitor);
  const std::string name = is_preset(loaded_.name) ? lower_case(loaded_.name) : loaded_.name;
  Loaded next = load(names[cycled(names, name, step)]);
  rig_->replace_monitor(next.settings, mode_for(choice_, next.settings, input_));
  loaded_ = std::move(next);
  time_s_ = shown_at_s_ = drawn_at_s_ = 0;
  notify(loaded_.name);
}

void Viewer::cycle_mode(int step) {
  Monitor& monitor = rig_->monitor();
  const DeflectionSettings& range = monitor.settings().deflection;
  std::vector<Mode> modes;
  for (const Mode& listed : built_in_modes()) {
    const Mode mode = adapted_to(range, listed);
    if (accepts(range, mode.line_khz(), mode.field_hz())) modes.push_back(mode);
  }
  if (modes.empty()) return;
  const Mode& next = modes[cycled(names_of(modes), monitor.mode().name, step)];
  monitor.run_until(time_s_);
  monitor.perform(next);
  notify(next.name);
}

void Viewer::notify(std::string text) {
  notice_ = std::move(text);
  notice_until_s_ = time_s_ + kNoticeS;
}

}  // namespace flyback
