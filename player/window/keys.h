#pragma once

#include "player/window/devices.h"

namespace flyback {

class Player;

void press_key(Player& player, const WindowEvent& key);

}  // namespace flyback
