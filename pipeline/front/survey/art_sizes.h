// The sizes that art is known to come in.
#pragma once

#include <vector>

#include "pipeline/base/image.h"

namespace flyback {

enum class Fame { kUnknown, kRare, kCommon };

Fame fame_of(Size size);
// All that are rare or common.
std::vector<Size> known_sizes();
// A console's or a handheld's, which no film or test card has.
bool is_only_for_games(Size size);

}  // namespace flyback
