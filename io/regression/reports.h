// A suite's results, for a CI server and for a person. Whatever names hold, they stay text.
#pragma once

#include <string>
#include <vector>

namespace flyback {

struct CaseResult {
  enum class Outcome { kPassed, kUpdated, kFailed, kError };

  std::string name;
  Outcome outcome = Outcome::kError;
  std::string detail{};
  double seconds = 0;
  std::string png{};  // The file's bytes, or empty.

  [[nodiscard]] bool is_good() const {
    return outcome == Outcome::kPassed || outcome == Outcome::kUpdated;
  }
  [[nodiscard]] const char* verdict() const;
};

// Such as "12 passed, 1 failed".
std::string totals_of(const std::vector<CaseResult>& results);
std::string junit_report(const std::string& suite, const std::vector<CaseResult>& results);
// One file, with the pictures in it and the failures first.
std::string html_report(const std::string& suite, std::vector<CaseResult> results);

}  // namespace flyback
