#include "pipeline/tube/coarse_light.h"

#include <algorithm>

namespace flyback {

void CoarseLight::fit(const Raster& fine, int workers) {
  constexpr Point kBlocks = {123,
                             92};  // The glow's cells that the picture covers, inside its bezel.
  const int lines = fine.light[0].height();
  if (sums_.width() == fine.samples() && fine_lines_ == lines) return;
  fine_lines_ = lines;
  const int down = std::max(round_to_int(lines / kBlocks.y), 1);
  const int across = ceil_to_int(fine.samples() / kBlocks.x);
  box_down_.assign(static_cast<std::size_t>(down), 1.0F / static_cast<float>(down));
  box_across_.assign(static_cast<std::size_t>(across), 1.0F / static_cast<float>(across));
  blocks_.resize((fine.samples() + across - 1) / across, lines / down);
  sums_ = Plane(fine.samples(), 2 * workers, across);
}

void CoarseLight::average(const kernels::KernelSet& kernels, const Raster& fine, int block,
                          int worker) {
  if (block >= blocks_.light[0].height()) return;
  float* columns = sums_.row(2 * worker);
  float* means = sums_.row(2 * worker + 1);
  assert(sums_.has_room(columns, 0, fine.samples() + static_cast<int>(box_across_.size())));
  for (int c = 0; c < 3; ++c) {
    kernels.fir({.taps = box_down_, .stride = fine.light[c].stride()},
                fine.light[c].row(block * lines_per_block()), columns, fine.samples());
    kernels.fir({.taps = box_across_}, columns, means, fine.samples());
    float* out = blocks_.light[c].row(block);
    for (std::ptrdiff_t i = 0; i < blocks_.samples(); ++i)
      out[i] = means[i * std::ssize(box_across_)];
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
             (top.left_mm + bottom.left_mm) / 2,
             static_cast<double>(box_across_.size()) * top.mm_per_sample,
             fine.lines[first + down / 2].gain};
    first += down;
  }
  return blocks_;
}

}  // namespace flyback
