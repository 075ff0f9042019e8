#include "player/window/sdl/panel_host.h"

#include <imgui.h>

namespace flyback {

void SdlPanel::draw(SDL_Renderer* renderer, const PanelPicture& picture) {
  if (!font_ || font_serial_ != picture.font_serial) {
    const auto [width, height] = picture.font_size;
    font_.reset(SDL_CreateTexture(renderer, SDL_PIXELFORMAT_RGBA32, SDL_TEXTUREACCESS_STATIC, width,
                                  height));
    SDL_UpdateTexture(font_.get(), nullptr, picture.font_rgba, 4 * width);
    SDL_SetTextureBlendMode(font_.get(), SDL_BLENDMODE_BLEND);
    font_serial_ = picture.font_serial;
  }
  for (int index = 0; index < picture.triangles->CmdListsCount; ++index) {
    const ImDrawList& list = *picture.triangles->CmdLists[index];
    for (const ImDrawCmd& command : list.CmdBuffer) {
      const ImVec4& edges = command.ClipRect;
      const SDL_Rect clip = {round_to_int(edges.x), round_to_int(edges.y),
                             round_to_int(edges.z - edges.x), round_to_int(edges.w - edges.y)};
      if (clip.w <= 0 || clip.h <= 0 || command.ElemCount == 0) continue;
      const ImDrawVert& first = *list.VtxBuffer.Data;
      SDL_RenderSetClipRect(renderer, &clip);
      SDL_RenderGeometryRaw(renderer, font_.get(), &first.pos.x, sizeof first,
                            reinterpret_cast<const SDL_Color*>(&first.col), sizeof first,
                            &first.uv.x, sizeof first, list.VtxBuffer.Size,
                            list.IdxBuffer.Data + command.IdxOffset,
                            static_cast<int>(command.ElemCount), sizeof(ImDrawIdx));
    }
  }
  SDL_RenderSetClipRect(renderer, nullptr);
}

}  // namespace flyback
