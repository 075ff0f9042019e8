#include "io/saved_settings.h"

#include <algorithm>

#include "io/files.h"
#include "io/monitor_file.h"
#include "io/toml_text.h"
#include "io/user_folders.h"
#include "pipeline/base/error.h"
#include "pipeline/base/numbers.h"
#include "pipeline/base/text.h"

namespace flyback {
namespace {

namespace fs = std::filesystem;

template <typename Part>
void copy_changes(Part before, Part after, Part& into) {
  const std::vector<Key> old_keys = keys_of(before);
  const std::vector<Key> new_keys = keys_of(after);
  const std::vector<Key> keys = keys_of(into);
  for (std::size_t i = 0; i < keys.size(); ++i) {
    if (is_remembered(keys[i].name) && old_keys[i].value() != new_keys[i].value())
      keys[i].set(new_keys[i].value());
  }
}

Geometry geometry_in(const Settings& settings, const std::string& mode) {
  return in_mode(settings, mode).controls;
}

// We write no comment and no base, and either the controls alone or every key. A file that cannot
// be read is reported later.
bool is_someone_elses(const fs::path& file) try {
  const std::string text = read_text_file(file);
  for (const std::string_view line : split(text, '\n')) {
    const std::size_t quote = line.rfind('"');
    if (line.find('#', quote == std::string_view::npos ? 0 : quote) != std::string_view::npos ||
        trim(line).starts_with('#') || trim(split(line, '=').front()) == "base")
      return true;
  }
  const std::set<std::string> named = load_monitor_file(file).named;
  const auto others = std::count_if(named.begin(), named.end(), [](const std::string& key) {
    return key != "format" && !key.starts_with("controls.") && !key.starts_with("modes.");
  });
  constexpr int kFewestInAWholeMonitor = 50;
  return others > 0 && others < kFewestInAWholeMonitor;
} catch (const Error&) {
  return false;
}

// Two files of one name in different folders are different monitors.
std::string name_for_file(const fs::path& file) {
  std::uint64_t hash = 0;
  for (const char letter : file.string()) hash = scramble(hash, static_cast<unsigned char>(letter));
  return fmt::format("{}-{:08x}", file.stem().string(), hash >> 32U);
}

}  // namespace

bool is_remembered(std::string_view key) {
  return key.starts_with("controls.") || key.starts_with("look.");
}

fs::path SavedSettings::usual_path_for(const std::string& monitor) {
  const fs::path folder = user_folder("XDG_CONFIG_HOME", ".config");
  if (folder.empty()) return {};
  if (is_preset(monitor)) return folder / (lower_case(monitor) + ".toml");
  std::error_code ignored;
  fs::path file = fs::weakly_canonical(monitor, ignored);
  const bool is_a_presets_adjustments = fs::equivalent(file.parent_path(), folder, ignored) &&
                                        file.extension() == ".toml" &&
                                        is_preset(file.stem().string());
  return is_a_presets_adjustments ? file : folder / (name_for_file(file) + ".toml");
}

fs::path SavedSettings::path_for(const std::string& monitor) {
  fs::path path = usual_path_for(monitor);
  while (!path.empty() && is_someone_elses(path)) path = with_number(path, 2);
  return path;
}

SavedSettings::SavedSettings(const std::string& monitor, MonitorFile own)
    : monitor_(monitor), own_(std::move(own)), path_(path_for(monitor)), settings_(own_.settings) {
  try {
    read_adjustments();
  } catch (const Error& error) {
    damage_ = error.what();
  }
}

void SavedSettings::read_adjustments() {
  std::error_code ignored;
  const fs::path path = fs::exists(path_, ignored) ? path_ : usual_path_for(monitor_);
  if (path.empty() || !fs::exists(path, ignored)) return;
  const std::string name = shown_path(path);
  const std::string text = read_text_file(path);
  // An emptied file would pass for the default monitor.
  if (parse_toml(text, name).empty()) throw Error("{}: is empty", name);
  // The rest of that file is a copy of the monitor, which may have been edited or improved since.
  const Settings saved = parse_monitor(text, name);
  settings_.controls = saved.controls;
  settings_.modes = saved.modes;
  // A file of the first release has no look.
  if (load_monitor_file(path).named.contains("look.scanlines")) settings_.look = saved.look;
  if (!is_preset(monitor_) &&
      fs::last_write_time(monitor_, ignored) > fs::last_write_time(path, ignored))
    prefer_edits();
}

void SavedSettings::prefer_edits() {
  std::set<std::string> overruled;
  const auto take_named = [&](const std::vector<Key>& from, const std::vector<Key>& into,
                              const std::string& mode) {
    for (std::size_t i = 0; i < from.size(); ++i) {
      const std::string name(from[i].name);
      const std::string for_the_mode = fmt::format("modes.{}.{}", mode, split(name, '.').back());
      if ((own_.named.contains(name) || own_.named.contains(for_the_mode)) &&
          into[i].text() != from[i].text()) {
        into[i].set(from[i].text());
        overruled.insert(name);
      }
    }
  };
  for (const auto& entry : own_.settings.modes)
    settings_.modes.try_emplace(entry.first, settings_.controls);
  take_named(keys_of(own_.settings), keys_of(settings_), "");
  for (auto& [mode, geometry] : settings_.modes) {
    Geometry edited = geometry_in(own_.settings, mode);
    take_named(keys_of(edited), keys_of(geometry), mode);
  }
  overruled_.assign(overruled.begin(), overruled.end());
}

void SavedSettings::save_changes(const Settings& before, const Settings& after, FileLedger& files) {
  if (damage_ || path_.empty()) return;
  // Another player, or an editor, may have written it since.
  path_ = path_for(monitor_);
  read_adjustments();
  Settings changed = settings_;
  copy_changes(before, after, changed);
  for (const Settings* adjusted : {&before, &after}) {
    for (const auto& entry : adjusted->modes) {
      const std::string& mode = entry.first;
      copy_changes(geometry_in(before, mode), geometry_in(after, mode),
                   changed.modes.try_emplace(mode, changed.controls).first->second);
    }
  }
  if (changed == settings_) return;
  // The file is the monitor's too, if that was named with --monitor.
  const Claim claim = {.role = role::kAdjustments,
                       .makes_folder = true,
                       .updates = {role::kAdjustments, role::kMonitor}};
  files.claim(path_, claim).write(monitor_text(changed));
  settings_ = changed;
}

}  // namespace flyback
