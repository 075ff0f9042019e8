#include "player/rendering/progress.h"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>

#include "player/console.h"

namespace flyback {

std::string clock_text(double seconds) {
  const auto whole = std::llround(std::max(seconds, 0.0));
  const std::string minutes = fmt::format("{:02}:{:02}", whole / 60 % 60, whole % 60);
  return whole < 3600 ? minutes : fmt::format("{}:{}", whole / 3600, minutes);
}

Progress::Progress(std::string label, std::optional<double> total_s, Reader reader)
    : label_(std::move(label)),
      total_s_(total_s),
      reader_(reader),
      on_terminal_(reader == Reader::kPerson && isatty(STDERR_FILENO) != 0) {}

Progress::~Progress() {
  if (shown_at_ && on_terminal_) write_standard_error("\r\x1b[K");
}

void Progress::update(std::int64_t frames, double done_s) {
  const Clock::time_point now = Clock::now();
  const bool is_read = on_terminal_ || (reader_ == Reader::kProgram && frames > 0);
  if (!is_read || (shown_at_ && now - *shown_at_ < std::chrono::milliseconds(100))) return;
  shown_at_ = now;
  if (reader_ == Reader::kProgram) {
    const double share = total_s_ > 0 ? std::min(done_s / *total_s_, 1.0) : 0;
    write_standard_error(fmt::format("{}{:.4f}\n", kReport, share));
    return;
  }
  const double elapsed_s = std::chrono::duration<double>(now - started_).count();
  std::string line = fmt::format("{} frames  {:.0f} fps  {:.2f}x", frames,
                                 static_cast<double>(frames) / elapsed_s, done_s / elapsed_s);
  if (total_s_ > 0 && done_s > 0) {
    constexpr std::size_t kWidth = 24;
    const double share = std::min(done_s / *total_s_, 1.0);
    const std::string filled(static_cast<std::size_t>(share * kWidth), '#');
    line = fmt::format("[{:<{}}] {:3.0f}%  {}  {} left", filled, kWidth, 100 * share, line,
                       clock_text(elapsed_s * (1 - share) / share));
  }
  write_standard_error(fmt::format("\r{}{}\x1b[K", label_, line));
}

}  // namespace flyback
