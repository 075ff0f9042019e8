#pragma once

#include <cmath>

#include "player/window/devices.h"
#include "player/window/seek_bar.h"

namespace flyback {

class Player;

// What the mouse does outside the panel, as in mpv; and the seek bar, which shows while it moves.
class Mouse {
 public:
  Mouse(Player& player, const Clock& wall) : player_(player), wall_(wall) {}

  // Empty for an input that cannot be sought in.
  void use_bar(std::optional<SeekBar> bar) { bar_ = std::move(bar); }
  void take(const WindowEvent& event);
  // Seeks to where it is dragged, and moves or hides the bar. Returns whether that needs drawing.
  bool update();

 private:
  [[nodiscard]] bool is_on_the_bar() const;
  void press(int clicks);
  void release();

  Player& player_;
  const Clock& wall_;
  std::optional<SeekBar> bar_;
  Point pointer_{};
  double moved_at_s_ = -HUGE_VAL;
  bool has_moved_ = false;  // Since the last update.
  Cursor cursor_ = Cursor::kShown;

  bool is_dragging_ = false;
  bool plays_after_drag_ = false;
  std::optional<double> dragged_to_x_;  // Until that has been sought.
};

}  // namespace flyback
