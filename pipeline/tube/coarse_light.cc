#include "pipeline/tube/coarse_light.h"

#include <algorithm>
#include <numeric>
#include <span>

namespace flyback {

void CoarseLight::fit(const Raster& fine, int workers) {
  // The glow's cells that the picture covers, inside its bezel.
  constexpr Point kBlocks = {123, 92};
  const int lines = fine.light[0].height();
  if (sums_.width() == fine.samples() && fine_lines_ == lines) return;
  fine_lines_ = lines;
  const int down = std::max(round_to_int(lines / kBlocks.y), 1);
  const int across = ceil_to_int(fine.samples() / kBlocks.x);
  samples_per_block_ = across;
  box_down_.assign(static_cast<std::size_t>(down), 1.0F / static_cast<float>(down * across));
  blocks_.resize((fine.samples() + across - 1) / across, lines / down);
  sums_ = Plane(fine.samples(), workers, across);
}

void CoarseLight::average(const kernels::KernelSet& kernels, const Raster& fine, int block,
                          int worker) {
  if (block >= blocks_.light[0].height()) return;
  float* columns = sums_.row(worker);
  assert(sums_.has_room(columns, 0, fine.samples() + samples_per_block_));
  for (int c = 0; c < 3; ++c) {
    kernels.fir({.taps = box_down_, .stride = fine.light[c].stride()},
                fine.light[c].row(block * lines_per_block()), columns, fine.samples());
    const float* first = columns;
    for (float& mean : std::span(blocks_.light[c].row(block), blocks_.samples())) {
      mean = std::reduce(first, first + samples_per_block_);
      first += samples_per_block_;
    }
  }
}

const Raster& CoarseLight::placed_like(const Raster& fine) {
  const int down = lines_per_block();
  blocks_.picture_mm = fine.picture_mm;
  blocks_.lines.resize(std::min<std::size_t>(fine.lines.size() / down, blocks_.light[0].height()));
  for (int first = 0; LinePlacement & block : blocks_.lines) {
    const LinePlacement& top = fine.lines[first];
    const LinePlacement& bottom = fine.lines[first + down - 1];
    block = {top.lit && bottom.lit && bottom.y_mm >= top.y_mm, (top.y_mm + bottom.y_mm) / 2,
             (top.left_mm + bottom.left_mm) / 2, samples_per_block_ * top.mm_per_sample,
             fine.lines[first + down / 2].gain};
    first += down;
  }
  return blocks_;
}

}  // namespace flyback
