// Whether an output has enough rows to show the scan lines.
#pragma once

#include <algorithm>

#include "pipeline/base/numbers.h"

namespace flyback {

// Under two rows to a line, all that could be shown is an alias. So lines fade out between these
// numbers of lines to a row.
inline constexpr double kLinesFadeFrom = 0.515;
inline constexpr double kLinesGoneAt = 0.55;

inline double share_of_lines_shown(double lines_per_row) {
  return std::clamp(along(lines_per_row, {kLinesFadeFrom, 1}, {kLinesGoneAt, 0}), 0.0, 1.0);
}

}  // namespace flyback
