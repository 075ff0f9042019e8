#pragma once

#include <algorithm>

namespace flyback {

// The source's time, and the monitor's, both in seconds.
//
// While a source plays, the two run together. When it seeks, loops or pauses they part: the host
// then says where the source is now, and how long that took for the monitor, whose time must never
// go back. Moving the clock runs nothing. The monitor catches up when it is next shown a frame,
// given a command or drawn.
class SourceClock {
 public:
  // The monitor's time is 0 until the source reaches this time.
  explicit SourceClock(double origin_s) : origin_s_(origin_s) {}

  [[nodiscard]] double source_s() const { return source_s_; }
  [[nodiscard]] double monitor_s() const { return std::max(source_s_ - origin_s_, 0.0); }

  void play_to(double source_s) { source_s_ = source_s; }
  void jump_to(double source_s, double monitor_took_s) {
    origin_s_ = source_s - monitor_s() - monitor_took_s;
    source_s_ = source_s;
  }

 private:
  friend class Presenter;
  // For a monitor that starts again.
  void zero_monitor_time() { origin_s_ = source_s_; }

  double origin_s_;
  double source_s_ = 0;
};

}  // namespace flyback
