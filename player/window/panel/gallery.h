#pragma once

#include "player/window/panel/preset_pictures.h"
#include "player/window/panel/rows.h"
#include "player/window/sdl/imgui_host.h"

namespace flyback {

// The monitors on offer, each with its picture.
class Gallery {
 public:
  Gallery(ImGuiHost& host, std::vector<std::string> monitors)
      : host_(host), monitors_(std::move(monitors)) {}

  Chosen lay_out(const std::string& present);
  // Whether there are pictures that the next layout will show.
  [[nodiscard]] bool has_news() const { return pictures_ && pictures_->count_made() > shown_; }

 private:
  void take_pictures();
  bool add_tile(int index, bool is_present);

  ImGuiHost& host_;
  std::vector<std::string> monitors_;
  std::optional<PresetPictures> pictures_;
  int shown_ = 0;
  int font_serial_ = 0;  // Of the texture that has those.
};

}  // namespace flyback
