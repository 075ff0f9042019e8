// Monitors as TOML: the built-in presets, and users' files.
#pragma once

#include <string>
#include <vector>

#include "pipeline/base/keys.h"

namespace flyback {

inline constexpr std::string_view kDefaultMonitor = "multisync-17";
inline constexpr int kMonitorFormat = 1;

// The default first.
std::vector<std::string> preset_names();
bool is_preset(std::string_view name);

// A preset's name, or a file's path. Throws an Error that names the file and the line.
Settings load_monitor(const std::string& name_or_path);
// `name` is for messages.
Settings parse_monitor(std::string_view text, const std::string& name);

// Every key, so that the file stands alone.
std::string monitor_text(Settings settings);

// As --set does it: a geometry control also overrides what is remembered for each mode.
void override_key(Settings& settings, const Assignment& assignment);
// With each of these overridden. Throws an Error unless the result is a monitor that can run.
Settings overridden(Settings settings, const std::vector<Assignment>& assignments);

}  // namespace flyback
