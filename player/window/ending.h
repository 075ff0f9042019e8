#pragma once

#include <cstdint>

namespace flyback {

// What the player does once an input has ended. It is asked again for as long as it says to wait.
class Ending {
 public:
  enum class Next : std::uint8_t { kNothing, kTheSame, kAnother };
  enum class Step : std::uint8_t { kGoOn, kWait, kClose };

  struct Situation {
    Next next = Next::kNothing;
    bool is_tuning = false;  // In the panel, or in the monitor's menu.
    bool is_exporting = false;
  };

  // From now on only the user closes the window.
  void keep_open() { keeps_open_ = true; }

  Step decide(const Situation& now) {
    if (now.next == Next::kTheSame) return Step::kGoOn;
    if (now.next == Next::kAnother) return now.is_tuning ? Step::kWait : Step::kGoOn;
    // Closing the panel must not close the window.
    keeps_open_ |= now.is_tuning;
    return keeps_open_ || now.is_exporting ? Step::kWait : Step::kClose;
  }

 private:
  bool keeps_open_ = false;
};

}  // namespace flyback
