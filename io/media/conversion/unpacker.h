#pragma once

#include <vector>

#include "io/media/frame.h"
#include "kernels/ycbcr.h"

namespace flyback {

// The commonest video, 8-bit 4:2:0 or 4:2:2, to RGB at its own size. It is as accurate as FFmpeg's
// careful converters, and several times as quick.
class Unpacker {
 public:
  explicit Unpacker(kernels::YcbcrKernel kernel) : kernel_(kernel) {}

  static bool takes(const AVFrame& frame);
  // Valid until the next call.
  Picture unpack(const AVFrame& frame, std::uint64_t serial);

 private:
  kernels::YcbcrKernel kernel_;
  std::vector<std::int16_t> scratch_;
  std::vector<std::uint8_t> codes_;
};

}  // namespace flyback
