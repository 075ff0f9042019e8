// 8-bit sRGB frames to PNG. FFmpeg's encoder uses zlib, which takes several times as long as ISA-L
// to make a tube's picture as small.
#pragma once

#include <deque>
#include <functional>
#include <future>

#include "io/media/av.h"

namespace flyback {

class PngEncoder {
 public:
  // Up to `threads` frames are compressed at once.
  explicit PngEncoder(int threads);
  PngEncoder(const PngEncoder&) = delete;
  PngEncoder& operator=(const PngEncoder&) = delete;
  ~PngEncoder();

  // Sends a frame as it was drawn, or null for the end, and hands on the packets that are due.
  void run(const AVFrame* frame, const std::function<void(AVPacket&)>& sink);

 private:
  class Slot;

  std::size_t threads_;
  std::vector<std::unique_ptr<Slot>> slots_;
  std::size_t frames_sent_ = 0;
  std::deque<std::future<AVPacket*>> under_way_;  // Last, so that they end before their slots do.
};

}  // namespace flyback
