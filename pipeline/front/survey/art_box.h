// Where the art ends in a frame that has other things in it too: a title bar, menus, a status bar,
// a window's frame, the desktop. Boxes round the core are weighed by whether their sides can be
// seen, whether their size is known, and what they take in or leave out.
#pragma once

#include "pipeline/front/survey/cell_map.h"

namespace flyback {

struct ArtBox {
  Box cells;  // It reaches beyond the frame, if that has cut a known size a little short.
  double merit = 0;
  int sides_seen = 0;  // As a line in the frame, or as the frame's own edge.
};

ArtBox likeliest_art_box(const CellMap& map, const Luma& frame);

}  // namespace flyback
