#pragma once

#include <algorithm>
#include <cmath>

namespace flyback {

// When to draw, from what drawing and presenting have cost so far. It only does arithmetic on the
// times that it is told.
class Pacer {
 public:
  // These are all tuning choices.
  static constexpr double kLongestSleepS = 0.1;
  static constexpr double kRefreshS = 1.0 / 60;  // The most often that a standing frame is drawn.
  static constexpr double kHeadStartS = 0.004;   // A frame is drawn this much before its cost says.
  static constexpr double kCostFollows = 0.2;    // The weight of the latest in a running mean.

  // Costs and waits are on the wall's clock. The film's runs so many times as fast.
  void set_speed(double speed) { speed_ = speed; }
  void note_drawing_began(double wall_s) { drawn_at_wall_s_ = wall_s; }
  void note_draw_cost(double cost_s) {
    draw_cost_s_ = std::lerp(draw_cost_s_, cost_s, kCostFollows);
  }
  void note_present_cost(double cost_s) {
    present_cost_s_ = std::lerp(present_cost_s_, cost_s, kCostFollows);
  }

  // The film's time when a frame that is begun now will be ready.
  [[nodiscard]] double ready_at_s(double clock_s) const { return clock_s + speed_ * draw_cost_s_; }
  // How long until a frame must be begun.
  [[nodiscard]] double slack_s(double due_s, double clock_s) const {
    return (due_s - ready_at_s(clock_s)) / speed_ - kHeadStartS;
  }
  // Whether the monitor can be drawn for its own sake within that.
  [[nodiscard]] bool has_time_to_redraw(double slack_s) const {
    return slack_s > 3 * kRefreshS + draw_cost_s_;
  }
  // Whether the next frame cannot wait for this one to be presented.
  [[nodiscard]] bool must_overlap(double due_s, double next_due_s, double clock_s) const {
    return next_due_s - std::max(due_s, clock_s) < speed_ * (draw_cost_s_ + present_cost_s_);
  }
  [[nodiscard]] double redraw_allowed_in_s(double wall_s) const {
    return drawn_at_wall_s_ + kRefreshS - wall_s;
  }
  [[nodiscard]] bool has_been_idle(double wall_s) const {
    return wall_s - drawn_at_wall_s_ > kLongestSleepS;
  }

 private:
  double speed_ = 1;
  double drawn_at_wall_s_ = 0;
  double draw_cost_s_ = 0;
  double present_cost_s_ = 0;
};

}  // namespace flyback
