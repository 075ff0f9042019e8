#pragma once

#include <algorithm>

#include "io/figures/drawing.h"

namespace flyback::overlay {

inline constexpr Ink kShade = {0, 0, 0, 0.8};
inline constexpr Ink kWhite = {1, 1, 1};
inline constexpr Ink kYellow = {1, 0.9, 0.4};
inline constexpr Ink kAmber = {1, 0.69, 0.25};
inline constexpr Ink kRed = {1, 0.5, 0.45};

inline double text_size(const Canvas& canvas) {
  return std::max(std::min(canvas.size.height / 46.0, canvas.size.width / 60.0), 6.0);
}

// A line of text in the panel or on a button, in pixels. A larger screen has room for more of them.
inline int control_height(Size window) {
  const int suited = std::min(window.height / 50, 15 + (window.height - 768) / 75);
  return std::clamp(std::min(suited, window.width / 30), 12, 64);
}

}  // namespace flyback::overlay
