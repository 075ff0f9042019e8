#include "player/window/tuning.h"

#include <algorithm>

#include "pipeline/base/text.h"

namespace flyback {
namespace {

constexpr double kFilePollS = 0.1;  // A tuning choice. An edit shows after two or three.
constexpr std::string_view kSavedMonitorRole = "a monitor that was saved";

// The name `step` places on from this one, which need not be among them.
std::string cycled(const std::vector<std::string>& names, const std::string& name, int step) {
  const auto found = std::find(names.begin(), names.end(), name);
  return found == names.end() ? names.front()
                              : names[wrap(static_cast<int>(found - names.begin()) + step,
                                           static_cast<int>(names.size()))];
}

bool is_a_control(const Assignment& assignment) { return assignment.key.starts_with("controls."); }
bool is_of_the_look(const Assignment& assignment) { return assignment.key.starts_with("look."); }

void remember(std::vector<Assignment>& all, const Assignment& latest) {
  std::erase_if(all, [&](const Assignment& each) { return each.key == latest.key; });
  all.push_back(latest);
}

}  // namespace

Tuning::Tuning(const MonitorChoice& choice, LoadedMonitor loaded, const Source& source,
               FileLedger& files, Notices& notices)
    : choice_(choice),
      files_(files),
      notices_(notices),
      loaded_(std::move(loaded)),
      media_(choice, loaded_.settings, source, files),
      mode_at_start_(choice.framing.mode) {}

Settings Tuning::in_effect() {
  return in_mode(presenter().settings_to_save(), media_.monitor().mode().name);
}

Settings Tuning::untouched() const {
  return in_mode(loaded_.own.settings, media_.monitor().mode().name);
}

std::vector<std::string> Tuning::modes_on_offer() const {
  const DeflectionSettings& range = media_.monitor().settings().deflection;
  std::vector<Mode> modes = built_in_modes();
  std::erase_if(modes, [&](const Mode& mode) { return !accepts(range, adapted_to(range, mode)); });
  return names_of(modes);
}

// ---- Changes

void Tuning::rebuild(const Settings& settings) {
  note_auto_size();
  if (runs_a_script()) notices_.show("The script has been stopped");
  media_.replace_monitor(settings, loaded_.name);
}

void Tuning::select_monitor(const std::string& name) {
  save_adjustments();
  LoadedMonitor next(name, choice_);
  next.report();
  const Settings settings = overridden(overridden(next.settings, waiting_keys_[next.name]), look_);
  loaded_ = std::move(next);
  rebuild(settings);
  temporary_sizes_.clear();
  // The mode that was chosen for the last monitor may be out of this one's range.
  if (choice_.framing.mode != mode_at_start_ &&
      !accepts(settings.deflection, presenter().framing().mode())) {
    FramingOptions framing = choice_.framing;
    framing.mode = mode_at_start_;
    reframe(framing);
    rebuild(settings);
  }
  notices_.fault.clear();
  notices_.show(loaded_.name);
}

void Tuning::cycle_monitor(int step) {
  select_monitor(cycled(monitors_on_offer(choice_), loaded_.name, step));
}

void Tuning::cycle_mode(int step) {
  const std::vector<std::string> modes = modes_on_offer();
  if (modes.empty()) return;
  const std::string next =
      cycled(modes, choice_.framing.mode.value_or(media_.monitor().mode()).name, step);
  set_option("mode", next);
  notices_.show(next);
}

// A control goes through the firmware, as from the front panel. Any other key makes another
// monitor.
void Tuning::set_key(const Assignment& assignment) {
  const Settings now = presenter().settings_to_save();
  const Settings changed = overridden(now, {assignment});
  if (is_a_control(assignment)) {
    if (runs_a_script()) rebuild(now);
    return presenter().perform(assignment);
  }
  rebuild(changed);
  remember(is_of_the_look(assignment) ? look_ : waiting_keys_[loaded_.name], assignment);
}

void Tuning::set_option(const std::string& name, const std::string& value) {
  FramingOptions framing = choice_.framing;
  find_framing_option(name)->set(framing, value, name);
  reframe(framing);
}

// The size that is shown is the window's affair.
void Tuning::reframe(const FramingOptions& framing) {
  FramingOptions shown = framing;
  shown.size = presenter().presentation().framing.size;
  note_auto_size();
  presenter().reframe(shown);
  choice_.framing = framing;
}

void Tuning::expect_another_input() {
  note_auto_size();
  if (temporary_sizes_.empty()) return;
  rebuild(settings_to_keep());
  temporary_sizes_.clear();
}

// What a script does is not the user's doing.
bool Tuning::note_auto_size() {
  return !runs_a_script() && temporary_sizes_.note(media_.monitor().circuit().last_auto_sizing());
}

bool Tuning::follow_changes(double now_s) {
  if (note_auto_size()) {
    notices_.show("Auto size, for this file only");
    return true;
  }
  if (!loaded_.watch || now_s < looks_at_file_s_) return false;
  looks_at_file_s_ = now_s + kFilePollS;
  if (!loaded_.watch->has_changed()) return false;
  reload();
  return true;
}

void Tuning::reload() try {
  // An emptied file would pass for the default monitor.
  if (trim(read_text_file(loaded_.name)).empty())
    throw Error("{}: is empty", shown_path(loaded_.name));
  LoadedMonitor next(loaded_.name, choice_);
  const Settings settings = with_edits(presenter().settings_to_save(), loaded_.own.settings,
                                       next.own.settings, choice_.overrides);
  for (const Assignment& edit : differences(loaded_.own.settings, next.own.settings)) {
    for (std::vector<Assignment>* tuned : {&look_, &waiting_keys_[loaded_.name]})
      std::erase_if(*tuned, [&](const Assignment& each) { return each.key == edit.key; });
  }
  loaded_ = std::move(next);
  notices_.fault.clear();
  notices_.show("Reloaded");
  rebuild(settings);
} catch (const Error& error) {
  warn(fmt::format("{}; the monitor stays as it was", error.what()));
  notices_.fault = error.what();
}

// ---- Keeping it

Settings Tuning::settings_to_keep() {
  note_auto_size();
  return temporary_sizes_.undone(presenter().settings_to_save());
}

void Tuning::save_adjustments() try {
  if (loaded_.saved && choice_.script.empty())
    loaded_.saved->save_changes(loaded_.settings, settings_to_keep(), files_);
} catch (const Error& error) {
  warn(error.what());
}

void Tuning::finish() {
  save_adjustments();
  media_.write_trace();
}

void Tuning::save_as(const std::string& path) {
  const Claim claim = {.role = kSavedMonitorRole, .updates = {role::kMonitor, kSavedMonitorRole}};
  files_.claim(path, claim).write(monitor_text_on(loaded_.own.base, settings_to_keep()));
  notices_.show("Saved " + shown_path(path));
}

// It names a preset, and no file, which could be edited meanwhile. A script starts from the
// monitor as it was loaded.
MonitorChoice Tuning::as_choice() {
  MonitorChoice choice = choice_;
  choice.monitor = loaded_.own.base;
  choice.start = presenter().presentation().start;
  if (!runs_a_script()) choice.script.clear();
  const std::string& mode = media_.monitor().mode().name;
  choice.overrides = differences(in_mode(load_monitor(choice.monitor), mode),
                                 runs_a_script() ? in_mode(loaded_.settings, mode) : in_effect());
  std::erase_if(choice.overrides, [](const Assignment& each) { return each.key == "description"; });
  return choice;
}

}  // namespace flyback
