#pragma once

#include "io/media/video_encoder.h"
#include "io/media/write_behind.h"

namespace flyback {

// Any format that is one stream of bytes: picture, and sound if the container takes it.
class MovieFile final : public Writer {
 public:
  // With `copied`, it takes packets like that stream's, through copy_picture(), and no frames.
  MovieFile(const OutputOptions& options, const OutputFile& file, const AVStream* copied = nullptr);

  void copy_picture(AVPacket& packet, AVRational time_base);

  void write_frame(AVFrame& drawn, double time_s, double duration_s) override;
  [[nodiscard]] std::optional<SoundRequest> sound_request() const override {
    return sound_request_;
  }
  void write_sound(MediaItem item) override;
  void finish() override;

 private:
  struct CloseFormat {
    void operator()(AVFormatContext* format) const;
  };

  [[nodiscard]] bool is_seekable() const {
    return (format_->pb->seekable & AVIO_SEEKABLE_NORMAL) != 0;
  }
  void add_sound(const OutputOptions& options);
  void open_sound_encoder(const OutputOptions& options);
  void encode_sound(const AVFrame* block);

  void mux_sound(AVPacket& packet);
  void mux(AVPacket& packet, const AVStream& stream, AVRational time_base);

  std::string failure_;
  std::optional<PendingFile> file_;  // Outlives the muxer, which holds it open.
  std::unique_ptr<AVFormatContext, CloseFormat> format_;
  std::optional<VideoEncoder> video_;
  AVStream* video_stream_ = nullptr;
  PacketSink video_sink_;
  std::int64_t last_video_dts_ = INT64_MIN;
  double last_duration_s_ = 0;

  std::optional<SoundRequest> sound_request_;
  AVStream* sound_stream_ = nullptr;
  av::CodecContext sound_encoder_;
  AVRational sound_time_base_{};
  av::Packet sound_packet_ = av::make_packet();
  std::int64_t sound_delay_ = 0;  // What the muxer leaves to us, in that time base.
  std::int64_t last_sound_dts_ = INT64_MIN;
};

}  // namespace flyback
