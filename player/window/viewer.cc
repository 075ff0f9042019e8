#include "player/window/viewer.h"

#include <algorithm>

#include "io/monitor_file.h"
#include "pipeline/base/text.h"
#include "player/commands.h"

namespace flyback {
namespace {

constexpr double kLoupeFactor = 8;
constexpr double kNoticeS = 1.2;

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
      as_loaded_(load(choice.monitor)),
      time_s_(std::max(start_s - input.first_frame_s, 0.0)) {
  rig_.emplace(choice, as_loaded_, input);
}

Settings Viewer::load(const std::string& monitor) {
  monitor_name_ = monitor;
  if (choice_.no_config) return with_overrides(load_monitor(monitor), choice_);
  saved_.emplace(monitor);
  if (saved_->damage())
    warn(*saved_->damage() + "; the file is left as it is, and adjustments will not be saved");
  return with_overrides(saved_->settings(), choice_);
}

void Viewer::save_adjustments() try {
  // What a script did is not the user's adjustment.
  if (saved_ && choice_.script.empty())
    saved_->save_changes(as_loaded_, rig_->monitor().settings_to_save());
} catch (const Error& error) {
  warn(error.what());
}

void Viewer::finish() {
  save_adjustments();
  rig_->write_trace();
}

void Viewer::connect(const InputInfo& input) {
  const bool same_shape = std::exchange(input_, input).shape == input.shape;
  if (!same_shape) rig_->monitor().perform(mode_for(choice_, rig_->monitor().settings(), input));
}

void Viewer::show(VideoFrame frame) {
  if (frames().has_frame()) rig_->monitor().run_until(time_s_);
  frames().show(std::move(frame));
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
  drawn_steady_ = monitor.is_steady();
  if (!with_overlays) return;
  if (overlays_.split) draw_source_half(canvas, monitor);
  if (overlays_.scope) draw_live_scope(canvas, monitor, pointer);
  if (!overlays_.help.empty()) draw_help(canvas, overlays_.help);
  if (!notice_.empty()) draw_notice(canvas, notice_);
}

bool Viewer::is_steady() {
  rig_->monitor().run_until(time_s_);
  return drawn_steady_ && rig_->monitor().is_steady() &&
         (notice_.empty() || time_s_ < notice_until_s_);
}

void Viewer::press(Button button) {
  rig_->monitor().run_until(time_s_);
  rig_->monitor().perform(button);
}

void Viewer::cycle_monitor(int step) {
  save_adjustments();
  const std::vector<std::string> names = preset_names();
  as_loaded_ = load(names[cycled(names, lower_case(monitor_name_), step)]);
  rig_->replace_monitor(as_loaded_, mode_for(choice_, as_loaded_, input_));
  time_s_ = 0;
  notify(monitor_name_);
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
