#include "player/window/viewer.h"

#include <algorithm>
#include <cmath>

#include "io/monitor_file.h"
#include "pipeline/base/text.h"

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

std::vector<std::string> monitors_to_cycle(const MonitorChoice& choice) {
  std::vector<std::string> names = preset_names();
  if (!is_preset(choice.monitor)) names.push_back(choice.monitor);
  return names;
}

}  // namespace

Viewer::Viewer(const MonitorChoice& choice, Loaded loaded, const Source& source, FileLedger& files,
               const Clock& wall)
    : choice_(choice),
      files_(files),
      wall_(wall),
      loaded_(std::move(loaded)),
      media_(choice, loaded_.settings, source, files) {}

void Viewer::note_reads(const MonitorChoice& choice, FileLedger& files) {
  for (const std::string& monitor : monitors_to_cycle(choice))
    files.reads(SavedSettings::path_for(monitor), role::kAdjustments);
}

Viewer::Loaded Viewer::load(const std::string& monitor, const MonitorChoice& choice) {
  if (choice.no_config)
    return {monitor, std::nullopt, with_overrides(load_monitor(monitor), choice)};
  const SavedSettings saved(monitor);
  if (saved.damage())
    warn(*saved.damage() + "; the file is left as it is, and adjustments will not be saved");
  return {monitor, saved, with_overrides(saved.settings(), choice)};
}

void Viewer::save_adjustments() try {
  // What a script did is not the user's adjustment.
  if (loaded_.saved && choice_.script.empty())
    loaded_.saved->save_changes(loaded_.settings, presenter().settings_to_save(), files_);
} catch (const Error& error) {
  warn(error.what());
}

void Viewer::finish() {
  save_adjustments();
  media_.write_trace();
}

Point Viewer::pointer_on(const Canvas& canvas) const {
  return pointer_.value_or(Point{canvas.size.width / 2.0, canvas.size.height / 2.0});
}

void Viewer::draw_monitor(const Canvas& canvas) {
  // The tube of --fill takes the window's shape.
  if (const FramingOptions& now = presenter().presentation().framing;
      now.fills && now.size != canvas.size) {
    FramingOptions resized = now;
    resized.size = canvas.size;
    presenter().reframe(resized);
  }
  View view = presenter().framing().view();
  if (const Point pointer = pointer_on(canvas); overlays_.loupe) {
    view.zoom = {kLoupeFactor,
                 {std::clamp(pointer.x / canvas.size.width, 0.0, 1.0),
                  std::clamp(pointer.y / canvas.size.height, 0.0, 1.0)}};
  }
  presenter().draw(canvas, view);
}

void Viewer::draw(const Canvas& canvas) {
  draw_monitor(canvas);
  if (wall_.now_s() >= notice_until_s_) notice_.clear();
  if (overlays_.split) draw_source_half(canvas, media_.monitor());
  if (overlays_.scope) draw_live_scope(canvas, media_.monitor(), pointer_on(canvas));
  if (!overlays_.help.empty()) draw_help(canvas, overlays_.help);
  if (!notice_.empty()) draw_notice(canvas, notice_);
}

double Viewer::fresh_for_s() {
  const double notice_s =
      notice_.empty() ? HUGE_VAL : std::max(notice_until_s_ - wall_.now_s(), 0.0);
  return std::min(presenter().fresh_for_s(), notice_s);
}

void Viewer::press(Button button) { presenter().perform(button); }

bool Viewer::menu_wants_arrows() const {
  const Menu* menu = media_.monitor().circuit().open_menu();
  return menu != nullptr && menu->wants_arrows();
}

void Viewer::cycle_monitor(int step) {
  save_adjustments();
  const std::vector<std::string> names = monitors_to_cycle(choice_);
  const std::string name = is_preset(loaded_.name) ? lower_case(loaded_.name) : loaded_.name;
  Loaded next = load(names[cycled(names, name, step)], choice_);
  media_.replace_monitor(next.settings, next.name);
  loaded_ = std::move(next);
  notify(loaded_.name);
}

void Viewer::cycle_mode(int step) {
  const Monitor& monitor = media_.monitor();
  const DeflectionSettings& range = monitor.settings().deflection;
  std::vector<Mode> modes;
  for (const Mode& listed : built_in_modes()) {
    const Mode mode = adapted_to(range, listed);
    if (accepts(range, mode.line_khz(), mode.field_hz())) modes.push_back(mode);
  }
  if (modes.empty()) return;
  const Mode& next = modes[cycled(names_of(modes), monitor.mode().name, step)];
  presenter().perform(next);
  notify(next.name);
}

void Viewer::notify(std::string text) {
  notice_ = std::move(text);
  notice_until_s_ = wall_.now_s() + kNoticeS;
}

}  // namespace flyback
