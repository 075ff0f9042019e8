#pragma once

#include <algorithm>

#include "io/figures/drawing.h"

namespace flyback::overlay {

inline constexpr Ink kShade = {0, 0, 0, 0.8};
inline constexpr Ink kWhite = {1, 1, 1};
inline constexpr Ink kYellow = {1, 0.9, 0.4};
inline constexpr Ink kRed = {1, 0.5, 0.45};

inline double text_size(const Canvas& canvas) {
  return std::max(std::min(canvas.size.height / 46.0, canvas.size.width / 60.0), 6.0);
}

}  // namespace flyback::overlay
