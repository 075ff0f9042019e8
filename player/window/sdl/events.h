#pragma once

#include "player/window/devices.h"
#include "player/window/sdl/sdl.h"

namespace flyback {

// Turns SDL's events into the player's.
class SdlEvents {
 public:
  SdlEvents();

  // Waits at most this long.
  static bool poll(double wait_s, SDL_Event& event);
  // Empty for one that does not concern the player.
  std::optional<WindowEvent> translate(const SDL_Event& event, double pixels_per_point);

 private:
  std::optional<WindowEvent> key_down(const SDL_KeyboardEvent& key);
  WindowEvent typed(const std::string& text);
  [[nodiscard]] bool pointer_has_moved();

  SDL_KeyboardEvent last_key_{};
  bool last_key_was_sent_ = false;
  bool control_is_down_ = false;
  std::optional<SDL_Point> resting_pointer_;
};

}  // namespace flyback
