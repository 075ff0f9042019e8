#pragma once

extern "C" {
#include <libavutil/audio_fifo.h>
#include <libswresample/swresample.h>
}

#include "io/media/reading/decoder.h"
#include "io/media/sound/sound_request.h"

namespace flyback {

// A stream's sound, resampled and cut into blocks that start at an exact time and have no gaps:
// where the file's timestamps jump, silence is put in or samples are left out.
class SoundReader {
 public:
  // `origin_s` is the file's own time for 0; the other times count from there. `demuxer` must
  // outlive it.
  SoundReader(Demuxer& demuxer, const AVStream& stream, int track, const SoundRequest& request,
              double origin_s, double start_s, std::optional<double> end_s);

  // Empty at the end, and when the picture must be read further first.
  std::optional<MediaItem> next();
  // No later than it would have ended.
  void end_at(double time_s);
  [[nodiscard]] bool has_ended() const { return has_ended_; }
  [[nodiscard]] int track() const { return track_; }
  // How far it has been handed out.
  [[nodiscard]] double position_s() const { return position_s_; }
  [[nodiscard]] bool found_damage() const {
    return unusable_frame_ || (decoder_ && decoder_->found_damage());
  }
  // What was done to its channels, if that is worth a warning.
  [[nodiscard]] std::optional<std::string> mixdown() const {
    return request_.warns_of_mixing_down ? mixdown_ : std::nullopt;
  }

 private:
  struct FreeFifo {
    void operator()(AVAudioFifo* fifo) const { av_audio_fifo_free(fifo); }
  };

  std::optional<MediaItem> next_block();
  std::optional<MediaItem> next_packet();
  bool fill();
  void place(av::Frame frame);
  [[nodiscard]] bool passes_as_it_is(const AVFrame& frame) const {
    return request_.keeps_speakers && frame.ch_layout.nb_channels == request_.channels;
  }
  void open_resampler(const AVFrame& in, const AVFrame& out);
  void resample(AVFrame* frame);
  [[nodiscard]] av::Frame new_block(int samples) const;
  void store(const AVFrame& block);

  Demuxer& demuxer_;
  const AVStream& stream_;
  int track_;
  SoundRequest request_;
  double origin_s_;
  double start_s_;
  double position_s_;
  double end_s_;
  bool has_ended_ = false;

  std::optional<Decoder> decoder_;
  std::unique_ptr<SwrContext, av::FreeByAddress<swr_free>> resampler_;
  std::unique_ptr<AVAudioFifo, FreeFifo> fifo_;
  av::Frame after_silence_;
  std::int64_t silence_owed_ = 0;
  std::int64_t to_drop_ = 0;
  std::int64_t stored_ = 0;  // Samples since the start.
  std::int64_t handed_out_ = 0;
  bool placed_any_ = false;
  bool unusable_frame_ = false;
  std::optional<std::string> mixdown_;
};

}  // namespace flyback
