#pragma once

#include <atomic>
#include <future>
#include <optional>
#include <string>
#include <vector>

#include "pipeline/base/image.h"
#include "pipeline/base/settings.h"

namespace flyback {

// A close-up of one small drawing on this monitor, which shows its lines, mask and colour.
CanvasBuffer picture_of_monitor(const Settings& settings, Size size);

// Makes those on a thread of its own, so that the film does not wait.
class PresetPictures {
 public:
  struct Entry {
    std::string description;
    CanvasBuffer picture;  // Black if the monitor cannot be loaded.
  };

  // Presets' names, or paths.
  PresetPictures(std::vector<std::string> monitors, Size size);
  ~PresetPictures() { is_abandoned_ = true; }
  PresetPictures(const PresetPictures&) = delete;
  PresetPictures& operator=(const PresetPictures&) = delete;

  [[nodiscard]] Size size() const { return size_; }
  // They are made in order, and only those that are counted here may be looked at.
  [[nodiscard]] int count_made() const { return made_; }
  [[nodiscard]] Entry& entry(int index) { return entries_.at(index); }

 private:
  Size size_;
  std::vector<Entry> entries_;
  std::atomic<int> made_ = 0;
  std::atomic<bool> is_abandoned_ = false;
  std::future<void> done_;  // Waits for the thread when it goes, so it comes last.
};

}  // namespace flyback
