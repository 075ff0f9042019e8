// The bar's buttons, and where they go. Each one does what a key does.
#pragma once

#include <string>
#include <vector>

#include "pipeline/base/image.h"
#include "pipeline/base/numbers.h"

namespace flyback {

struct BarButton {
  enum Icon : std::uint8_t {
    kWords,
    kPlay,
    kPause,
    kPrevious,
    kNext,
    kSound,
    kMuted,
    kMore,
    kFullScreen
  };
  enum Group : std::uint8_t { kLeft, kRight, kMenu };

  std::string_view key;  // As a WindowEvent names it. Empty for the one that opens the menu.
  std::string_view name;
  Group group = kMenu;
  int rank = 0;  // In a narrow window the highest go to the menu first.
  Icon icon = kWords;
  std::string words{};
  bool is_lit = false;
  Box box{};

  [[nodiscard]] bool holds(Point pixel) const {
    return pixel.x >= box.left && pixel.x < box.right() && pixel.y >= box.top &&
           pixel.y < box.bottom();
  }
};

// What the buttons show.
struct BarState {
  Size picture{};
  bool has_seek_bar = false;
  bool has_other_inputs = false;
  bool has_sound = false;
  bool is_paused = false;
  bool is_muted = false;
  bool loops = false;
  bool is_split = false;
  bool has_loupe = false;
  bool has_scope = false;
  bool shows_menu = false;
  double speed = 1;
  bool operator==(const BarState&) const = default;
};

struct BarLayout {
  Box row;
  Box time;  // Between the two groups.
  std::vector<BarButton> buttons;
};

BarLayout lay_out_bar(const BarState& state);

}  // namespace flyback
