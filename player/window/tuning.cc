#include "player/window/tuning.h"

#include <algorithm>

#include "pipeline/base/text.h"
#include "player/window/last_monitor.h"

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
      framing_at_start_(choice.framing),
      cutouts_(choice.framing) {}

InputOptions Tuning::input_options(const std::string& input) {
  MonitorChoice choice = choice_;
  choice.framing = cutouts_.applied(choice.framing, input);
  return flyback::input_options(choice, presenter().presentation().settings);
}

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
  may_need_to_look_ = true;
}

// A look that only passes through a monitor is not saved with it.
void Tuning::switch_to(LoadedMonitor next) {
  save_adjustments(overridden(loaded_.settings, look_on_arrival_));
  loaded_ = std::move(next);
  look_on_arrival_ = look_;
  notices_.withdraw(Notices::kFault);
}

void Tuning::select_monitor(const std::string& name) {
  if (name == loaded_.name) return;
  LoadedMonitor next(name, choice_);
  next.report();
  const Settings settings = overridden(overridden(next.settings, waiting_keys_[next.name]), look_);
  switch_to(std::move(next));
  rebuild(settings);
  temporary_sizes_.clear();
  // The mode that was chosen for the last monitor may be out of this one's range.
  if (choice_.framing.mode != framing_at_start_.mode &&
      !accepts(settings.deflection, presenter().framing().mode())) {
    FramingOptions framing = choice_.framing;
    framing.mode = framing_at_start_.mode;
    reframe(framing);
    rebuild(settings);
  }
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
  // A mode has its own number of lines, so the later of the two choices wins.
  if (name == "lines" && framing.lines) framing.mode.reset();
  if (name == "mode" && framing.mode) framing.lines.reset();
  // The usual fit goes on following the fill.
  if (name == "fit" && framing.fit == (framing.fills ? Fit::kCover : Fit::kContain))
    framing.fit.reset();
  cutouts_.check(framing, presenter().presentation().settings);
  reframe(framing);
  cutouts_.choose(framing);
}

void Tuning::reset_all() {
  look_.clear();
  waiting_keys_.erase(loaded_.name);
  cutouts_.forget_choice();
  reframe(framing_at_start_);
  rebuild(loaded_.own.settings);
  temporary_sizes_.clear();
  notices_.show("Everything is reset; Ctrl+Z undoes that");
}

// The size that is shown is the window's affair.
void Tuning::reframe(const FramingOptions& framing) {
  FramingOptions shown = framing;
  shown.size = presenter().presentation().framing.size;
  note_auto_size();
  presenter().reframe(shown);
  choice_.framing = framing;
  may_need_to_look_ = true;
}

void Tuning::take_up(const Input& another) {
  end_step();
  note_auto_size();
  if (!temporary_sizes_.empty()) {
    rebuild(settings_to_keep());
    temporary_sizes_.clear();
  }
  cutouts_.take_up(another, choice_.framing, presenter().presentation().settings);
  reframe(cutouts_.applied(choice_.framing));
  history_.amend(state());
}

bool Tuning::take_need_to_look() {
  return std::exchange(may_need_to_look_, false) &&
         cutouts_.take_need_to_look(choice_.framing, presenter().presentation().settings);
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
  end_step();
  reload();
  end_step();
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
  notices_.withdraw(Notices::kFault);
  notices_.show("Reloaded");
  rebuild(settings);
} catch (const Error& error) {
  warn(fmt::format("{}; the monitor stays as it was", error.what()));
  notices_.keep(Notices::kFault, error.what());
}

// ---- Undo

Tuning::State Tuning::state() {
  note_auto_size();
  return {loaded_.name,    presenter().settings_to_save(),
          choice_.framing, cutouts_.all(),
          look_,           waiting_keys_,
          temporary_sizes_};
}

// While a script runs, it is the script that changes the settings.
void Tuning::end_step() { runs_a_script() ? history_.amend(state()) : history_.note(state()); }

void Tuning::restore(const State& earlier) {
  if (earlier.monitor != loaded_.name) switch_to(LoadedMonitor(earlier.monitor, choice_));
  cutouts_.restore(earlier.cutouts);
  reframe(cutouts_.applied(earlier.framing));
  rebuild(earlier.settings);
  look_ = earlier.look;
  waiting_keys_ = earlier.waiting_keys;
  temporary_sizes_ = earlier.temporary_sizes;
}

void Tuning::undo() {
  end_step();
  notices_.show(history_.undo([this](const State& to) { restore(to); }) ? "Undone"
                                                                        : "Nothing to undo");
  history_.amend(state());
}

void Tuning::redo() {
  end_step();
  notices_.show(history_.redo([this](const State& to) { restore(to); }) ? "Redone"
                                                                        : "Nothing to redo");
  history_.amend(state());
}

// ---- Keeping it

Settings Tuning::settings_to_keep() {
  note_auto_size();
  return temporary_sizes_.undone(presenter().settings_to_save());
}

void Tuning::save_adjustments(const Settings& before) try {
  if (loaded_.saved && choice_.script.empty())
    loaded_.saved->save_changes(before, settings_to_keep(), files_);
} catch (const Error& error) {
  warn(error.what());
}

void Tuning::finish() {
  save_adjustments(loaded_.settings);
  if (!choice_.no_config && choice_.script.empty()) remember_last_monitor(loaded_.name, files_);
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
