// A raster's light as means over blocks, for the glow. Each row of blocks is made as soon as its
// lines are, while they are still in the cache.
#pragma once

#include "kernels/kernel_set.h"
#include "pipeline/tube/raster.h"

namespace flyback {

class CoarseLight {
 public:
  // Blocks are about a cell of the glow's grid.
  void fit(const Raster& fine, int workers);
  [[nodiscard]] int lines_per_block() const { return static_cast<int>(box_down_.size()); }
  // A block that would run past the last line is left out.
  void average(const kernels::KernelSet& kernels, const Raster& fine, int block, int worker);
  // Gives the blocks their places on the face, once the fine lines have theirs.
  const Raster& placed_like(const Raster& fine);

 private:
  Raster blocks_;
  int fine_lines_ = 0;
  Plane sums_;  // A row for each worker.
  std::vector<float> box_down_;
  int samples_per_block_ = 1;
};

}  // namespace flyback
