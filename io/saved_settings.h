#pragma once

#include <filesystem>
#include <optional>

#include "io/file_ledger.h"
#include "io/monitor_file.h"

namespace flyback {

// Whether a key is among the adjustments: the controls and the look.
bool is_remembered(std::string_view key);

// The user's adjustments to one monitor, as an ordinary monitor file under
// $XDG_CONFIG_HOME/flyback.
class SavedSettings {
 public:
  // `monitor` is a preset's name or a file's path, and `own` is what that holds.
  SavedSettings(const std::string& monitor, MonitorFile own);

  // Where they are kept, which is never a file that someone else wrote. Empty if there is no home.
  static std::filesystem::path path_for(const std::string& monitor);
  // Where they are read from until there is such a file. It may be the same.
  static std::filesystem::path usual_path_for(const std::string& monitor);

  // The monitor, with the adjustments if there are any.
  [[nodiscard]] const Settings& settings() const { return settings_; }
  // The keys that the monitor's file gives, and that win since it is newer than the adjustments.
  [[nodiscard]] const std::vector<std::string>& overruled() const { return overruled_; }
  // Why the file was not used. It is then left as it is.
  [[nodiscard]] const std::optional<std::string>& damage() const { return damage_; }

  // Stores the adjustments that differ between the two, so that what --set gave is not kept. Throws
  // if the file cannot be written, or has been damaged meanwhile.
  void save_changes(const Settings& before, const Settings& after, FileLedger& files);

 private:
  void read_adjustments();
  void prefer_edits();

  std::string monitor_;
  MonitorFile own_;
  std::filesystem::path path_;  // Empty if there is no home.
  Settings settings_;
  std::vector<std::string> overruled_;
  std::optional<std::string> damage_;
};

}  // namespace flyback
