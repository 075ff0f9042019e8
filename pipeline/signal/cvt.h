// VESA's Coordinated Video Timings, with ordinary blanking. libxcvt would give them too, but it is
// not to be had for WebAssembly, and its versions round differently. These are those of its 0.1.2,
// without the pixel by which that moves the sync of 1360x768.
#pragma once

#include <array>

#include "pipeline/signal/mode.h"

namespace flyback {

// As a modeline has them: active, sync start, sync end, total.
struct ModelineCounts {
  std::array<int, 4> h;
  std::array<int, 4> v;
};

// The width is rounded up to a multiple of eight.
ModelineCounts cvt_counts(Size size, double field_hz, Scan scan);

}  // namespace flyback
