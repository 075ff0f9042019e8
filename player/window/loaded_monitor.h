#pragma once

#include "io/file_watch.h"
#include "io/saved_settings.h"
#include "player/options/monitor_choice.h"

namespace flyback {

// A preset or a monitor file, as the player found it.
struct LoadedMonitor {
  // Throws if it cannot be loaded.
  LoadedMonitor(std::string name_or_path, const MonitorChoice& choice);

  // Says what the saved adjustments do to it, where that could be a surprise.
  void report() const;

  std::string name;
  std::optional<FileWatch> watch;
  MonitorFile own;
  std::optional<SavedSettings> saved;
  Settings settings;  // With the saved adjustments and --set.
};

// The presets, and the file of --monitor.
std::vector<std::string> monitors_on_offer(const MonitorChoice& choice);
// Tells the ledger of the saved adjustments of them all.
void note_adjustments(const MonitorChoice& choice, FileLedger& files);

}  // namespace flyback
