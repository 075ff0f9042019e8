#pragma once

#include <functional>
#include <map>

#include "io/media/filter_chain.h"
#include "io/media/writing/hdr10.h"
#include "io/media/writing/output.h"

namespace flyback {

using PacketSink = std::function<void(AVPacket&)>;

// Sends a frame, or null for the end, and hands on all the packets that are ready.
void run_encoder(AVCodecContext& encoder, const AVFrame* frame, AVPacket& packet,
                 const PacketSink& sink);

// Where the codec's parameters go.
enum class Headers { kInStream, kInContainer };

// From pixels to packets, with colour tags that say what was done to them.
class VideoEncoder {
 public:
  VideoEncoder(const OutputOptions& options, Headers headers);

  // `drawn` is as a Writer takes it.
  void encode(AVFrame& drawn, double time_s, double duration_s, const PacketSink& sink);
  void flush(const PacketSink& sink);
  [[nodiscard]] const AVCodecContext& context() const { return *context_; }

 private:
  void build_chain(Size size);
  void encode_once(AVFrame& drawn, double time_s, double duration_s, const PacketSink& sink);
  void encode_linear(const AVFrame& drawn, const PacketSink& sink);
  void send_converted(const PacketSink& sink);
  void drain_chain(const PacketSink& sink);
  void send(const AVFrame* frame, const PacketSink& sink);

  bool constant_rate_;
  bool keeps_length_;
  std::optional<double> first_time_s_;
  av::CodecContext context_;
  av::Frame converted_ = av::make_frame();
  av::Packet packet_ = av::make_packet();
  std::optional<FilterChain> chain_;  // For sRGB.
  std::optional<Hdr10Converter> hdr10_;
  std::int64_t next_pts_ = 0;
  std::map<std::int64_t, std::int64_t> durations_;  // By time, for the frames inside the encoder.
};

}  // namespace flyback
