#pragma once

#include <functional>
#include <vector>

#include "player/window/panel/rows.h"
#include "player/window/sdl/imgui_host.h"

namespace flyback {

class Player;

// What the panel's pages share.
struct PanelParts {
  using Deed = std::function<void()>;

  Player& player;
  ImGuiHost host;
  Rows rows{};
  // These wait for the end of the layout, which an Error must not cut short.
  std::vector<Deed> changes{};
  // One that opens a file or closes the panel also waits until no frame is being drawn.
  Deed action{};
};

}  // namespace flyback
