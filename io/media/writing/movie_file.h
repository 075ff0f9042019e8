#pragma once

#include <deque>

#include "io/media/writing/sound_writer.h"
#include "io/media/writing/subtitle_copier.h"
#include "io/media/writing/video_encoder.h"
#include "io/media/writing/write_behind.h"

namespace flyback {

// A film: the picture, and whatever else of the input's the container takes.
class MovieFile final : public Writer {
 public:
  // With `copied`, it takes packets like that stream's, through copy_picture(), and no frames.
  MovieFile(const OutputOptions& options, const OutputFile& file, const AVStream* copied = nullptr);

  void copy_picture(AVPacket& packet, AVRational time_base);

  void write_frame(AVFrame& drawn, double time_s, double duration_s) override;
  [[nodiscard]] std::vector<SoundRequest> sound_requests() const override;
  void write_sound(MediaItem item) override;
  void end_pictures() override;
  void finish() override;

 private:
  void add_picture(const OutputOptions& options, const AVStream* copied);
  void write_held_picture();

  Muxer muxer_;
  std::optional<VideoEncoder> video_;
  AVStream& video_stream_;
  PacketSink video_sink_;
  std::int64_t last_video_dts_ = INT64_MIN;
  av::Packet held_picture_ = av::make_packet();
  std::int64_t latest_pts_ = INT64_MIN;
  std::int64_t latest_duration_ = 0;
  bool pictures_have_ended_ = false;
  std::deque<SoundWriter> sounds_;
  std::optional<SubtitleCopier> subtitles_;
};

}  // namespace flyback
