// Test patterns, drawn at a mode's own size.
#pragma once

#include <span>
#include <string_view>

#include "pipeline/base/image.h"

namespace flyback {

struct Pattern {
  std::string_view name;
  std::string_view description;
  void (*paint)(PictureBuffer& picture);

  [[nodiscard]] PictureBuffer draw(Size size) const {
    PictureBuffer picture(size);
    paint(picture);
    return picture;
  }
};

std::span<const Pattern> patterns();
// Throws an Error that lists the patterns.
const Pattern& find_pattern(std::string_view name);

}  // namespace flyback
