// What the benchmark needs from FFmpeg.
#pragma once

#include "io/media/frame.h"

namespace flyback {

class FilterChain;

// 4:2:0 video in which every pixel differs from frame to frame.
VideoFrame noise_frame(Size size, int number);
// A copy, in BGRA.
VideoFrame frame_of(const Canvas& drawn);
// Shares the pixels.
VideoFrame copy_of(const VideoFrame& frame);

// libswscale's bicubic resize to BGRA, on one thread: the unit of the monitor's cost.
class Yardstick {
 public:
  Yardstick(const VideoFrame& example, Size size);
  // Its conversion of a drawn picture to BT.709 4:2:0 instead, which resize() then does.
  explicit Yardstick(const VideoFrame& drawn);
  ~Yardstick();
  Yardstick(const Yardstick&) = delete;
  Yardstick& operator=(const Yardstick&) = delete;

  void resize(const VideoFrame& frame);

 private:
  std::unique_ptr<FilterChain> chain_;
  av::Frame resized_;
};

}  // namespace flyback
