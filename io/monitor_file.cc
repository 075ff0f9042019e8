#include "io/monitor_file.h"

#include <algorithm>
#include <set>

#include "io/files.h"
#include "io/toml_text.h"
#include "pipeline/base/assets.h"
#include "pipeline/base/error.h"
#include "pipeline/base/text.h"
#include "pipeline/signal/mode.h"

namespace flyback {
namespace {

constexpr std::string_view kPresetFolder = "monitors/";
constexpr std::string_view kControls = "controls.";

std::string_view preset_text(std::string_view name) {
  return asset_text(fmt::format("{}{}.toml", kPresetFolder, lower_case(name)));
}

std::string key_name(const TomlEntry& entry) { return lower_case(join(entry.path, ".")); }

bool is_for_a_mode(const TomlEntry& entry) {
  return entry.path.size() == 3 && lower_case(entry.path[0]) == "modes";
}

MonitorFile parse_on(std::string_view text, const std::string& name, std::string_view default_base);

Settings load_preset(std::string_view name) {
  const std::vector<std::string> names = preset_names();
  const std::string& preset = names[choose_name(name, names, "base")];
  return parse_on(preset_text(preset), preset, "").settings;
}

MonitorFile parse_on(std::string_view text, const std::string& name,
                     std::string_view default_base) {
  const std::vector<TomlEntry> entries = parse_toml(text, name);
  check_format(entries, kMonitorFormat, name);

  std::optional<Settings> base;
  std::string base_name(default_base);
  for_each_entry(entries, name, [&](const TomlEntry& entry) {
    if (key_name(entry) == "base") base = load_preset(base_name = lower_case(entry.value));
  });
  Settings settings = base ? *base : default_base.empty() ? Settings{} : load_preset(default_base);

  const std::vector<Key> keys = keys_of(settings);
  std::set<std::string> seen;
  for_each_entry(entries, name, [&](const TomlEntry& entry) {
    const std::string key = key_name(entry);
    if (!seen.insert(key).second) throw Error("{} is given twice", in_quotes(key));
    if (key == "format" || key == "base" || is_for_a_mode(entry)) return;
    find_key(keys, key).set(entry.value);
    if (key == "deflection.preferred_mode") preferred_mode(settings.deflection);
  });
  // A mode's table starts from [controls], wherever in the file that is.
  for_each_entry(entries, name, [&](const TomlEntry& entry) {
    if (!is_for_a_mode(entry)) return;
    Geometry& geometry =
        settings.modes.try_emplace(lower_case(entry.path[1]), settings.controls).first->second;
    find_key(keys_of(geometry), std::string(kControls) + entry.path[2]).set(entry.value);
  });
  try {
    check_consistent(settings);
  } catch (const Error& error) {
    throw Error("{}: {}", name, error.what());
  }
  return {settings, base_name, seen};
}

// Those of `keys` that `is_wanted` by their index, each under its table.
template <typename Wanted>
std::string tables_of(const std::vector<Key>& keys, const Wanted& is_wanted) {
  std::string text;
  std::string_view table;
  for (std::size_t i = 0; i < keys.size(); ++i) {
    if (!is_wanted(i)) continue;
    const std::vector<std::string_view> parts = split(keys[i].name, '.');
    if (parts.size() == 2 && parts[0] != table) text += fmt::format("\n[{}]\n", table = parts[0]);
    text += fmt::format("{} = {}\n", parts.back(), keys[i].value());
  }
  return text;
}

// Only what differs from `known`, if there is one.
std::string mode_table(const std::string& mode, Geometry geometry, std::optional<Geometry> known) {
  if (known == geometry) return "";
  std::string text = fmt::format("\n[modes.{}]\n", toml_string(mode));
  for (const Key& key : keys_of(geometry)) {
    if (!known || find_key(keys_of(*known), key.name).value() != key.value())
      text += fmt::format("{} = {}\n", key.name.substr(kControls.size()), key.value());
  }
  return text;
}

template <typename IsWanted>
std::string whole_text(Settings& settings, const IsWanted& is_wanted) {
  std::string text =
      fmt::format("format = {}\n", kMonitorFormat) + tables_of(keys_of(settings), is_wanted);
  for (const auto& [mode, geometry] : settings.modes)
    text += mode_table(mode, geometry, std::nullopt);
  return text;
}

}  // namespace

std::vector<std::string> preset_names() {
  std::vector<std::string> names = {std::string(kDefaultMonitor)};
  for (const Asset& asset : assets()) {
    if (!asset.path.starts_with(kPresetFolder)) continue;
    const std::string name = std::filesystem::path(asset.path).stem();
    if (name != kDefaultMonitor) names.push_back(name);
  }
  return names;
}

bool is_preset(std::string_view name) { return !preset_text(name).empty(); }

MonitorFile load_monitor_file(const std::string& name_or_path) {
  if (is_preset(name_or_path)) return {load_preset(name_or_path), lower_case(name_or_path)};
  std::error_code ignored;
  if (name_or_path.find_first_of("./") == std::string::npos &&
      !std::filesystem::exists(name_or_path, ignored)) {
    throw Error("unknown monitor {} (see `flyback list monitors`){}", in_quotes(name_or_path),
                suggestion(name_or_path, preset_names()));
  }
  return parse_on(read_text_file(name_or_path), shown_path(name_or_path), kDefaultMonitor);
}

Settings load_monitor(const std::string& name_or_path) {
  return load_monitor_file(name_or_path).settings;
}

Settings parse_monitor(std::string_view text, const std::string& name) {
  return parse_on(text, name, kDefaultMonitor).settings;
}

std::string monitor_text(Settings settings) {
  return whole_text(settings, [](std::size_t /*index*/) { return true; });
}

std::string monitor_text_for_fingerprint(Settings settings) {
  constexpr std::array kAddedSince = {"controls.saturation",
                                      "controls.hue",
                                      "controls.sharpness",
                                      "link.",
                                      "tape.",
                                      "rf.",
                                      "decoder.",
                                      "tube.overscan"};
  Settings usual;
  const std::vector<Key> usual_keys = keys_of(usual);
  const std::vector<Key> keys = keys_of(settings);
  return whole_text(settings, [&](std::size_t i) {
    return keys[i].value() != usual_keys[i].value() ||
           std::none_of(kAddedSince.begin(), kAddedSince.end(),
                        [&](const char* start) { return keys[i].name.starts_with(start); });
  });
}

std::string monitor_text_on(const std::string& base, Settings settings) {
  Settings known = load_preset(base);
  const std::vector<Key> known_keys = keys_of(known);
  const std::vector<Key> keys = keys_of(settings);
  std::string text =
      fmt::format("format = {}\nbase = {}\n", kMonitorFormat, toml_string(base)) +
      tables_of(keys, [&](std::size_t i) { return keys[i].value() != known_keys[i].value(); });
  known.controls = settings.controls;
  for (const auto& [mode, geometry] : settings.modes)
    text += mode_table(mode, geometry, in_mode(known, mode).controls);
  return text;
}

Settings in_mode(Settings settings, const std::string& mode) {
  if (const auto found = settings.modes.find(mode); found != settings.modes.end())
    static_cast<Geometry&>(settings.controls) = found->second;
  return settings;
}

void override_key(Settings& settings, const Assignment& assignment) {
  find_key(keys_of(settings), assignment.key).set(assignment.value);
  for (auto& [mode, geometry] : settings.modes) {
    for (const Key& key : keys_of(geometry)) {
      if (key.name == assignment.key) key.set(assignment.value);
    }
  }
}

Settings overridden(Settings settings, const std::vector<Assignment>& assignments) {
  for (const Assignment& assignment : assignments) override_key(settings, assignment);
  check_consistent(settings);
  preferred_mode(settings.deflection);
  return settings;
}

Settings with_edits(Settings running, const Settings& before, const Settings& after,
                    std::vector<Assignment> overrides) {
  std::set<std::string> edited;
  const auto apply = [&](Settings into, const std::string& mode) {
    for (const Assignment& edit : differences(in_mode(before, mode), in_mode(after, mode))) {
      find_key(keys_of(into), edit.key).set(edit.value);
      edited.insert(edit.key);
    }
    return into;
  };
  for (const Settings* version : {&before, &after}) {
    for (const auto& entry : version->modes)
      running.modes.try_emplace(entry.first, running.controls);
  }
  for (auto& [mode, geometry] : running.modes)
    geometry = static_cast<Geometry>(apply(in_mode(running, mode), mode).controls);
  running = apply(running, "");
  std::erase_if(overrides, [&](const Assignment& given) { return !edited.contains(given.key); });
  return overridden(running, overrides);
}

}  // namespace flyback
