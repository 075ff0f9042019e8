// Monitors as TOML: the built-in presets, and users' files.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "pipeline/base/keys.h"

namespace flyback {

inline constexpr std::string_view kDefaultMonitor = "multisync-17";
inline constexpr int kMonitorFormat = 1;

// The default first.
std::vector<std::string> preset_names();
bool is_preset(std::string_view name);

struct MonitorFile {
  Settings settings;
  std::string base;               // The preset that it starts from, or is.
  std::set<std::string> named{};  // The keys that it gives, such as `modes.640x480@60.hsize`.
};

// A preset's name, or a file's path. Throws an Error that names the file and the line.
MonitorFile load_monitor_file(const std::string& name_or_path);
Settings load_monitor(const std::string& name_or_path);
// `name` is for messages.
Settings parse_monitor(std::string_view text, const std::string& name);

// Every key, so that the file stands alone.
std::string monitor_text(Settings settings);
// The same without the keys that were added after 0.2, unless they are set. Segments that 0.2 made
// then still match.
std::string monitor_text_for_fingerprint(Settings settings);
// Only the keys that differ from that preset's.
std::string monitor_text_on(const std::string& base, Settings settings);

// With the geometry that it remembers for this mode in its controls.
Settings in_mode(Settings settings, const std::string& mode);

// As --set does it: a geometry control also overrides what is remembered for each mode.
void override_key(Settings& settings, const Assignment& assignment);
// With each of these overridden. Throws an Error unless the result is a monitor that can run.
Settings overridden(Settings settings, const std::vector<Assignment>& assignments);
// `running`, with what was changed between two versions of its file. `overrides` still win.
Settings with_edits(Settings running, const Settings& before, const Settings& after,
                    std::vector<Assignment> overrides);

}  // namespace flyback
