#include "player/window/loaded_monitor.h"

#include <algorithm>

#include "pipeline/base/text.h"

namespace flyback {
namespace {

std::optional<FileWatch> watch_on(const std::string& monitor) {
  std::error_code ignored;
  if (is_preset(monitor) || !std::filesystem::is_regular_file(monitor, ignored))
    return std::nullopt;
  return FileWatch(monitor);
}

}  // namespace

LoadedMonitor::LoadedMonitor(std::string name_or_path, const MonitorChoice& choice)
    : name(is_preset(name_or_path) ? lower_case(name_or_path) : std::move(name_or_path)),
      watch(watch_on(name)),
      own(load_monitor_file(name)) {
  if (!choice.no_config) saved.emplace(name, own);
  settings = with_overrides(saved ? saved->settings() : own.settings, choice);
}

void LoadedMonitor::report() const {
  constexpr double kCroppingSize = 90;  // Such as an auto size of the first release saved.
  if (!saved) return;
  if (saved->damage())
    warn(*saved->damage() + "; the file is left as it is, and adjustments will not be saved");
  const std::string path = shown_path(SavedSettings::path_for(name));
  const Settings& adjusted = saved->settings();
  const auto cropping =
      std::find_if(adjusted.modes.begin(), adjusted.modes.end(), [&](const auto& mode) {
        return std::max(mode.second.hsize, mode.second.vsize) >= kCroppingSize &&
               mode.second != static_cast<Geometry>(in_mode(own.settings, mode.first).controls);
      });
  if (cropping != adjusted.modes.end()) {
    warn(
        fmt::format("the size saved in {} crops the picture in {}; the panel on t resets "
                    "controls.hsize and controls.vsize",
                    path, cropping->first));
  }
  if (!saved->overruled().empty()) {
    tell(fmt::format("{} is newer than its saved adjustments, so it decides {}", shown_path(name),
                     join(saved->overruled(), ", ")));
  } else if (!is_preset(name) && adjusted != own.settings) {
    tell(fmt::format("{} has adjustments saved in {}; --no-config leaves them out",
                     shown_path(name), path));
  }
}

std::vector<std::string> monitors_on_offer(const MonitorChoice& choice) {
  std::vector<std::string> names = preset_names();
  if (!is_preset(choice.monitor)) names.push_back(choice.monitor);
  return names;
}

void note_adjustments(const MonitorChoice& choice, FileLedger& files) {
  for (const std::string& monitor : monitors_on_offer(choice)) {
    files.reads(SavedSettings::usual_path_for(monitor), role::kAdjustments);
    files.reads(SavedSettings::path_for(monitor), role::kAdjustments);
  }
}

}  // namespace flyback
