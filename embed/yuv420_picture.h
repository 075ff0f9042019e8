// A picture that the monitor draws on, and its way into a host's planes of 4:2:0.
#pragma once

#include "embed/host_image.h"
#include "pipeline/subsample/subsampler.h"

namespace flyback {

class Yuv420Picture {
 public:
  // Throws an Error if a side is odd or over the limits.
  explicit Yuv420Picture(Size size);

  [[nodiscard]] Size size() const { return size_; }
  [[nodiscard]] HostImage image();
  void write(std::uint8_t* packed_planes);

 private:
  Size size_;
  CanvasBuffer drawn_;
  std::unique_ptr<Subsampler> subsampler_;
};

}  // namespace flyback
