#pragma once

#include "player/window/devices.h"

namespace flyback {

class Player;

void press_key(Player& player, const WindowEvent& key);
// For a button, which the monitor's menu does not take for its own.
void do_what_key_does(Player& player, std::string_view key);

}  // namespace flyback
