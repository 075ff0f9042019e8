// Pixel art within an enlargement of it, and the way back. Positions are in the enlargement's
// pixels, from its edge: the first pixel's centre is at 0.5.
#pragma once

#include "pipeline/front/resampler.h"

namespace flyback {

// How the art was enlarged. Sharp is any way that leaves the middle of each cell flat.
enum class Enlarger { kSharp, kLinear, kCubic, kLanczos };

struct GridAxis {
  double begin = 0;
  double pitch = 1;
  int cells = 0;
  Enlarger enlarger = Enlarger::kSharp;

  [[nodiscard]] double edge(int cell) const { return begin + cell * pitch; }
  [[nodiscard]] double end() const { return edge(cells); }
  [[nodiscard]] GridAxis part(int first, int count) const {
    return {edge(first), pitch, count, enlarger};
  }
  // The cells, of as many as it may have either way, that lie all but wholly between two pixels.
  [[nodiscard]] GridAxis within(int from, int to) const;
  [[nodiscard]] GridAxis scaled(double factor) const {
    return {begin * factor, pitch * factor, cells, enlarger};
  }
  bool operator==(const GridAxis&) const = default;
};

struct PixelGrid {
  GridAxis across;
  GridAxis down;

  [[nodiscard]] Size size() const { return {across.cells, down.cells}; }
  bool operator==(const PixelGrid&) const = default;
};

// Each of the enlargement's pixels from the cells, as the enlarger made it. Those outside the grid
// have no weights, nor have those that a sharp enlarger may have blended from two cells.
AxisWeights enlarging_weights(const GridAxis& axis, int pixels);
// Each cell from the pixels, undoing that. Cells beyond the pixels repeat the nearest.
AxisWeights recovering_weights(const GridAxis& axis, int pixels);

inline Resampler recoverer(const PixelGrid& grid, Size frame) {
  return {recovering_weights(grid.across, frame.width),
          recovering_weights(grid.down, frame.height)};
}

}  // namespace flyback
