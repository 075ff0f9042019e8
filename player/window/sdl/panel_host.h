#pragma once

#include "player/window/devices.h"
#include "player/window/sdl/sdl.h"

namespace flyback {

// Draws Dear ImGui's triangles with SDL's renderer.
class SdlPanel {
 public:
  void draw(SDL_Renderer* renderer, const PanelPicture& picture);
  void forget_texture() { font_.reset(); }

 private:
  sdl::Handle<SDL_Texture, SDL_DestroyTexture> font_;
  int font_serial_ = 0;
};

}  // namespace flyback
