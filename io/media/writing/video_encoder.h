#pragma once

#include <functional>
#include <map>

#include "io/media/writing/pixel_packer.h"
#include "io/media/writing/png_encoder.h"
#include "io/media/writing/video_codec.h"

namespace flyback {

using PacketSink = std::function<void(AVPacket&)>;

// Sends a frame, or null for the end, and hands on all the packets that are ready.
void run_encoder(AVCodecContext& encoder, const AVFrame* frame, AVPacket& packet,
                 const PacketSink& sink);

// From drawn frames and their times to packets.
class VideoEncoder {
 public:
  VideoEncoder(const OutputOptions& options, Headers headers);

  // `drawn` is as a Writer takes it.
  void encode(AVFrame& drawn, double time_s, double duration_s, const PacketSink& sink);
  void flush(const PacketSink& sink) { send(nullptr, sink); }
  [[nodiscard]] const AVCodecContext& context() const { return *context_; }

 private:
  void encode_once(AVFrame& drawn, double time_s, double duration_s, const PacketSink& sink);
  void send(const AVFrame* frame, const PacketSink& sink);

  av::CodecContext context_;
  PixelPacker packer_;
  std::optional<PngEncoder> png_;  // In place of the context's own, for a plain PNG file.
  av::Packet packet_ = av::make_packet();
  bool constant_rate_;
  bool keeps_length_;
  bool is_for_browsers_;
  std::optional<double> first_time_s_;
  double free_from_s_ = 0;  // When the last frame has been shown for long enough.
  std::int64_t frames_sent_ = 0;
  std::int64_t next_pts_ = 0;
  std::map<std::int64_t, std::int64_t> durations_;  // By time, for the frames inside the encoder.
};

}  // namespace flyback
