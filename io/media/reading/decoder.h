#pragma once

#include "io/media/reading/demuxer.h"

namespace flyback {

// One stream's frames. Damaged packets are passed over, and the last frames are drained.
class Decoder {
 public:
  // `demuxer` must outlive it. Throws if there is no decoder for the stream.
  Decoder(Demuxer& demuxer, const AVStream& stream, int threads);

  // Null at the end; and when the demuxer gives way.
  av::Frame next(Reach reach = Reach::kToTheEnd);
  [[nodiscard]] bool has_ended() const { return ended_; }
  // After a seek.
  void restart();

  [[nodiscard]] const AVCodecContext& context() const { return *context_; }
  [[nodiscard]] std::int64_t bytes_decoded() const { return bytes_decoded_; }
  [[nodiscard]] bool found_damage() const { return found_damage_; }
  void forget_damage() { found_damage_ = false; }

 private:
  Demuxer& demuxer_;
  const AVStream& stream_;
  std::atomic<bool> found_damage_ = false;  // The decoder's threads set it too.
  av::CodecContext context_;
  std::int64_t bytes_decoded_ = 0;
  bool draining_ = false;
  bool ended_ = false;
};

}  // namespace flyback
