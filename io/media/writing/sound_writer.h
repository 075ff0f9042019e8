// One sound track of an output: the input's packets if they can be copied, and otherwise encoded.
#pragma once

#include "io/media/writing/muxer.h"

namespace flyback {

class SoundWriter {
 public:
  // `muxer` must be open, and outlive it.
  SoundWriter(Muxer& muxer, const SoundTrack& track, const OutputOptions& options);

  [[nodiscard]] const SoundRequest& request() const { return request_; }
  // A SoundBlock or a SoundPacket, as requested.
  void write(MediaItem item);
  void flush();

 private:
  void encode(const AVFrame* block);
  void mux(AVPacket& packet);

  Muxer& muxer_;
  AVStream& stream_;
  SoundRequest request_;
  av::CodecContext encoder_;
  AVRational time_base_{};
  av::Packet packet_ = av::make_packet();
  std::int64_t delay_ = 0;  // What the muxer leaves to us, in that time base.
  std::int64_t last_dts_ = INT64_MIN;
};

}  // namespace flyback
