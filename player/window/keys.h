#pragma once

#include <string_view>

namespace flyback {

class Player;

// `key` is as WindowEvent names it.
void press_key(Player& player, std::string_view key);

}  // namespace flyback
