// Where a source goes: the video mode, its place in that mode's raster, and the output's size.
// Everything here is a pure function, so every host frames a source alike.
#pragma once

#include "pipeline/front/framing_options.h"
#include "pipeline/signal/graphics_card.h"

namespace flyback {

// An upright picture's shape.
struct Shape {
  Size size;
  double pixel_aspect = 1;
  [[nodiscard]] double aspect() const { return pixel_aspect * size.width / size.height; }
  bool operator==(const Shape&) const = default;
};

// What is known of a source before it is shown.
struct Source {
  std::optional<Shape> shape{};  // Of its first frame. Empty for a pattern, which takes any.
  Parity first_field = Parity::kTop;
  double first_frame_s = 0;
  bool operator==(const Source&) const = default;
};

// What a host is to do with an upright frame: scale it, then crop it or pad it with black, evenly
// on both sides, to the raster.
struct Placement {
  Size scaled;
  Size raster;
  bool operator==(const Placement&) const = default;
};

class Framing {
 public:
  Framing(const Source& source, const FramingOptions& options, const Settings& monitor);

  [[nodiscard]] const Mode& mode() const { return mode_; }
  [[nodiscard]] Size output_size() const { return output_size_; }
  [[nodiscard]] View view() const { return {options_.zoom}; }
  // For any frame in any mode, since a source may change its size and a script the mode.
  [[nodiscard]] Placement place(const std::optional<Shape>& frame, const Mode& mode,
                                const TubeSettings& tube) const;

 private:
  FramingOptions options_;
  Mode mode_;
  Size output_size_;
};

// For a host that cannot scale: a mode of just this size if the monitor can scan one, and otherwise
// its preferred mode.
Mode mode_for_unscaled(Size frame, const Settings& monitor);

}  // namespace flyback
