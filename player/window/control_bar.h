#pragma once

#include <optional>

#include "player/window/bar_buttons.h"
#include "player/window/seek_bar.h"

namespace flyback {

// What comes up at the bottom of the picture when the mouse moves.
struct ControlBar {
  // Null for none.
  [[nodiscard]] const BarButton* button_at(Point pixel) const;
  void draw(const Canvas& canvas) const;

  BarLayout layout;
  std::optional<SeekBar> seek_bar;  // Empty for an input that cannot be sought in.
  Point pointer{};
  bool points_at_a_time = false;
};

}  // namespace flyback
