#pragma once

#include "io/files.h"
#include "io/media/video_encoder.h"

namespace flyback {

// Any format that is one stream of bytes: picture, and sound if the container takes it.
class MovieFile final : public Output {
 public:
  explicit MovieFile(const OutputOptions& options);

  Canvas canvas() override { return video_.canvas(); }
  void write_frame(double time_s, double duration_s) override;
  [[nodiscard]] std::optional<SoundRequest> sound_request() const override {
    return sound_request_;
  }
  void write_sound(MediaItem item) override;
  void finish() override;

 private:
  struct CloseFormat {
    void operator()(AVFormatContext* format) const;
  };

  void add_sound(const OutputOptions& options);
  void open_sound_encoder(const OutputOptions& options);
  void encode_sound(const AVFrame* block);
  void mux(AVPacket& packet, const AVStream& stream, AVRational time_base);

  std::string failure_;
  std::optional<PendingFile> file_;  // Outlives the muxer, which holds it open.
  std::unique_ptr<AVFormatContext, CloseFormat> format_;
  VideoEncoder video_;
  AVStream* video_stream_ = nullptr;
  PacketSink video_sink_;

  std::optional<SoundRequest> sound_request_;
  AVStream* sound_stream_ = nullptr;
  av::CodecContext sound_encoder_;
  AVRational sound_time_base_{};
  av::Packet sound_packet_ = av::make_packet();
  std::int64_t last_sound_dts_ = INT64_MIN;
};

}  // namespace flyback
