#pragma once

#include <filesystem>
#include <optional>

#include "io/file_ledger.h"
#include "pipeline/base/settings.h"

namespace flyback {

// The user's adjustments to one monitor, as an ordinary monitor file under
// $XDG_CONFIG_HOME/flyback.
class SavedSettings {
 public:
  // `monitor` is a preset's name or a file's path. Throws if that cannot be loaded.
  explicit SavedSettings(const std::string& monitor);

  // Where they are kept. Empty if there is no home.
  static std::filesystem::path path_for(const std::string& monitor);

  // The monitor, with the adjustments if there are any.
  [[nodiscard]] const Settings& settings() const { return settings_; }
  // Why the file was not used. It is then left as it is.
  [[nodiscard]] const std::optional<std::string>& damage() const { return damage_; }

  // Stores the controls that differ between the two, so that what --set gave is not kept. Throws
  // if the file cannot be written, or has been damaged meanwhile.
  void save_changes(const Settings& before, const Settings& after, FileLedger& files);

 private:
  void read_adjustments();

  std::filesystem::path path_;  // Empty if there is no home.
  Settings settings_;
  std::optional<std::string> damage_;
};

}  // namespace flyback
