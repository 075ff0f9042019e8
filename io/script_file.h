// The script language, read and written.
#pragma once

#include <string>

#include "pipeline/script.h"

namespace flyback {

inline constexpr double kLongestScriptS = 24 * 3600;
inline constexpr int kLongestMessage = 8192;  // Linux's, for one I2C message.

// Throws an Error with `name`, the line and what was expected. `settings` and `mode` are the ones
// that the script will start from, so that every fault is found before anything runs.
Script parse_script(std::string_view text, const std::string& name, Settings settings, Mode mode);

// "ack", "nack N", or the bytes read.
std::string result_text(const I2cResult& result);

// Collects the firmware's transfers as a script that replays them.
class BusTrace {
 public:
  void add(std::int64_t line, const I2cTransfer& transfer, const I2cResult& result);
  // Another monitor takes over, and counts its lines from its own power-on.
  void begin_monitor(const std::string& name);
  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  std::string text_ = "# The firmware's I2C transfers, from power-on.\n";
  std::int64_t line_ = 0;
};

}  // namespace flyback
