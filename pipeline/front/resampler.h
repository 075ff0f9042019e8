// Resampling of 8-bit codes, one axis after the other: for pixel grids, and hosts without FFmpeg.
#pragma once

#include <span>
#include <vector>

#include "pipeline/base/image.h"

namespace flyback {

// Each sample out, as a weighted sum of a run of the samples in.
struct AxisWeights {
  int taps = 1;
  std::vector<int> firsts;     // Each run lies wholly within the samples in.
  std::vector<float> weights;  // `taps` for each.

  [[nodiscard]] int count() const { return static_cast<int>(firsts.size()); }
  [[nodiscard]] const float* of(int sample) const {
    return &weights[std::ptrdiff_t{sample} * taps];
  }
  [[nodiscard]] std::span<float> to_set(int sample) {
    return {&weights[std::ptrdiff_t{sample} * taps], static_cast<std::size_t>(taps)};
  }
};

// Keys' cubic convolution, with the sharpness that libswscale has by default.
double bicubic(double distance);

// Samples [first, first + count) of `from` samples scaled to `to`, by libswscale's bicubic curve.
AxisWeights bicubic_weights(int from, int to, int first, int count);

class Resampler {
 public:
  Resampler(AxisWeights across, AxisWeights down);

  [[nodiscard]] Size size() const { return {across_.count(), down_.count()}; }
  // Writes size() pixels of `to`, from this column and row on.
  void run(const Picture& from, PictureBuffer& to, int left = 0, int top = 0);

 private:
  AxisWeights across_;
  AxisWeights down_;
  std::vector<float> row_;
};

}  // namespace flyback
