#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace flyback {

// As [h:]mm:ss.
std::string clock_text(double seconds);

// A bar on standard error, if that is a terminal.
class Progress {
 public:
  // A program gets lines, terminal or not, from the first frame on: kReport and the share done.
  enum class Reader { kPerson, kProgram };
  static constexpr std::string_view kReport = "progress ";

  // The label comes before the bar.
  Progress(std::string label, std::optional<double> total_s, Reader reader = Reader::kPerson);
  ~Progress();
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;

  void update(std::int64_t frames, double done_s);

 private:
  using Clock = std::chrono::steady_clock;

  std::string label_;
  std::optional<double> total_s_;
  Reader reader_;
  bool on_terminal_;
  Clock::time_point started_ = Clock::now();
  std::optional<Clock::time_point> shown_at_;
};

}  // namespace flyback
