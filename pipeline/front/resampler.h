// Resampling of 8-bit codes, one axis after the other, for hosts that have no FFmpeg.
#pragma once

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
};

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
