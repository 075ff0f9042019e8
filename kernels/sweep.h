// One scan line, swept across the output's columns: the horizontal half of the deflection warp.
//
// Each column takes the line's samples under the spot. It also gets the line's ripple: how far the
// light rises above its mean in the middle of the line, which falls as the spot grows with current.
#pragma once

#include <span>

#include "kernels/rows.h"
#include "kernels/target.h"

namespace flyback::kernels {

inline constexpr int kMostSweptColumns = 384;

struct SweepParams {
  Cubic position{};  // Of each column's centre, rising. Sample k covers [k, k + 1).
  // Positions are held within these. Samples must exist for width / 2 + 2 + kMaxLanes beyond.
  float lowest = 0;
  float highest = 0;
  float width = 1;             // The widest that the blur gets, in samples.
  Quadratic inverse_width{1};  // At each column.
  float roundness = 0;
  Quadratic ripple_gain{1};  // At each column: a spot out of focus shows less of the line.
  // In blur widths: red lands this far right of green, and blue this far left. For a spot only.
  Quadratic stray{};
  bool magnified = false;  // Columns are under 0.999 of a sample apart.
};

struct SweepChannel {
  const float* samples = nullptr;
  float gain = 1;
  Quadratic flatness{1};  // Light over ripple, against the light. Positive.
  float* light = nullptr;
  float* ripple = nullptr;  // Null, in all channels, for a line without structure.
};

// One channel, or three that land nearly together. At most kMostSweptColumns.
using SweepKernel = void (*)(const SweepParams& params, std::span<const SweepChannel> channels,
                             int count);
SweepKernel sweep_kernel(Target target);

}  // namespace flyback::kernels
