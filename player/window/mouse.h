#pragma once

#include <cmath>
#include <utility>

#include "player/window/control_bar.h"
#include "player/window/devices.h"

namespace flyback {

class Player;

// What the mouse does on the picture, as in mpv; and the bar, which shows while it moves.
class Mouse {
 public:
  Mouse(Player& player, const Clock& wall) : player_(player), wall_(wall) {}

  // Empty for an input that cannot be sought in.
  void use_seek_bar(std::optional<SeekBar> seek_bar) { bar_.seek_bar = std::move(seek_bar); }
  void take(const WindowEvent& event);
  [[nodiscard]] bool is_dragging() const { return drag_ != Drag::kNone; }
  // Returns whether the bar's menu was open.
  bool close_menu();
  // Seeks to where it is dragged, and moves or hides the bar. Returns whether that needs drawing.
  bool update();

 private:
  enum class Drag : std::uint8_t { kNone, kTime, kDivider };

  [[nodiscard]] bool is_on_the_seek_bar() const;
  [[nodiscard]] bool is_on_the_divider() const;
  // Returns whether the buttons have changed.
  bool lay_out();
  void press(int clicks);
  void press_on_the_picture(int clicks);
  void seek_to_the_drag();
  void release();

  Player& player_;
  const Clock& wall_;
  ControlBar bar_;
  BarState laid_out_for_;
  bool shows_menu_ = false;
  double moved_at_s_ = -HUGE_VAL;
  bool has_moved_ = false;  // Since the last update.
  Cursor cursor_ = Cursor::kShown;
  bool last_press_was_on_the_picture_ = false;

  Drag drag_ = Drag::kNone;
  bool plays_after_drag_ = false;
  std::optional<double> dragged_to_x_;  // Until that has been sought.
};

}  // namespace flyback
