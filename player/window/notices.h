#pragma once

#include <algorithm>
#include <set>
#include <string>
#include <utility>

#include "player/console.h"
#include "player/window/devices.h"

namespace flyback {

// What the window has to say, at its top left.
class Notices {
 public:
  explicit Notices(const Clock& wall) : wall_(wall) {}

  // For as long as it takes to read.
  void show(std::string text) {
    constexpr double kShortestS = 1.2;
    constexpr double kLetterS = 0.05;
    until_s_ = wall_.now_s() + std::max(kShortestS, kLetterS * static_cast<double>(text.size()));
    passing = std::move(text);
    has_news_ = true;
  }
  // On standard error, where a film that loops would repeat it.
  void warn_once(const std::string& message) {
    if (warned_.insert(message).second) warn(message);
  }
  // Whether anything has been shown since the last call.
  bool take_news() { return std::exchange(has_news_, false); }
  [[nodiscard]] double left_s() const { return std::max(until_s_ - wall_.now_s(), 0.0); }
  [[nodiscard]] bool empty() const { return passing.empty() && fault.empty() && progress.empty(); }

  std::string passing;
  // These two stay until they are emptied.
  std::string fault;
  std::string progress;

 private:
  const Clock& wall_;
  double until_s_ = 0;
  bool has_news_ = false;
  std::set<std::string> warned_;
};

}  // namespace flyback
