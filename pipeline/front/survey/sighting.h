// Looks for pixel art in one frame.
#pragma once

#include <optional>

#include "pipeline/front/survey/art_extent.h"
#include "pipeline/front/survey/luma.h"

namespace flyback {

struct Sighting {
  PixelGrid seen;  // The cells that differ from the border, or those of a window's art.
  Border border = Border::kBlack;
  // The likeliest box, if there are signs enough of one.
  std::optional<PixelGrid> boxed{};
  double merit = 0;
  bool is_in_a_window = false;  // So only the box will do.
};

struct Foreknowledge {
  bool is_a_window = false;
  const Sighting* earlier = nullptr;  // In another frame. Its grid is tried first.
  bool was_searched_in_vain = false;  // Another frame was, so less time is spent on this one.
};

// `content` is what differs from the frame's border.
std::optional<Sighting> sight_art(const Luma& frame, const Box& content,
                                  const Foreknowledge& known);

// All of the art, from what has been seen of it.
PixelGrid art_of(const Sighting& sighting, Size frame);

}  // namespace flyback
