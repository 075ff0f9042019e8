// What a decoder puts out for one field.
#pragma once

#include <vector>

#include "pipeline/base/image.h"

namespace flyback::television {

struct LineSync {
  bool present = false;
  // Against the raster's own clock. The picture's row is cut from its own sync, so it is not late.
  double late_ns = 0;
};

struct Decoded {
  // Of the mode's size. An interlaced field changes only its own rows.
  Picture picture;
  std::vector<LineSync> sync;  // By LineTiming::number.
  bool has_vertical_sync = false;
  bool has_colour = false;
};

// One line inside the decoder. Sample i lies (i - sync_edge) * step_ns after H-sync is due.
struct LineTaps {
  double step_ns = 0;
  double sync_edge = 0;
  std::vector<float> cvbs_v;  // The input. On S-Video, the sum of its two wires.
  std::vector<float> luma_v;
  std::vector<float> chroma_v;
  // Demodulated, as on a vectorscope: 1 is from black to white, and the burst is at -U.
  std::vector<float> u;
  std::vector<float> v;
};

}  // namespace flyback::television
