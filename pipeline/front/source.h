// What is known of a source before it is shown.
#pragma once

#include <optional>

#include "pipeline/front/pixel_grid.h"
#include "pipeline/signal/graphics_card.h"
#include "pipeline/television/format.h"

namespace flyback {

// An upright picture's shape.
struct Shape {
  Size size;
  double pixel_aspect = 1;
  [[nodiscard]] double aspect() const { return pixel_aspect * size.aspect(); }
  bool operator==(const Shape&) const = default;
};

// What --crop and --pixels take from a frame. At most one is set, since a grid has its own place.
struct Cutout {
  std::optional<Box> crop{};
  std::optional<PixelGrid> grid{};

  [[nodiscard]] Size size_from(Size frame) const {
    return grid ? grid->size() : crop ? crop->size : frame;
  }
  bool operator==(const Cutout&) const = default;
};

struct Source {
  std::optional<Shape> shape{};  // Of its first frame. Empty for a pattern, which takes any.
  Cutout cutout{};               // From a frame of that shape, as a Survey found it.
  Parity first_field = Parity::kTop;
  double first_frame_s = 0;
  double frames_per_s = 0;                        // 0 for a still, or if it is not known.
  std::optional<television::Format> recording{};  // Of a composite signal, which has no shape.
  bool operator==(const Source&) const = default;
};

}  // namespace flyback
