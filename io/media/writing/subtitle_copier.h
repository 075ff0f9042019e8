// Carries an input's subtitle tracks over to the output, shifted and cut with the excerpt. Text is
// converted where the container needs it.
#pragma once

#include <map>

#include "io/media/subtitles/subtitle_reader.h"
#include "io/media/writing/extras.h"

namespace flyback {

class SubtitleCopier {
 public:
  // `muxer` must outlive it.
  SubtitleCopier(Muxer& muxer, const Extras& extras, LeftOut& left_out, Warn warn);

  // Of the output's time.
  void copy_until(double time_s);

 private:
  struct Track {
    AVStream* stream = nullptr;
    std::optional<SubtitleDecoder> decoder;  // These two, if it is converted.
    av::CodecContext encoder;
    std::int64_t last_ms = -1;
  };

  void add_track(const AVStream& source, AVCodecID codec);
  // Null if it has nothing to show.
  av::Packet converted(Track& track, AVPacket& packet);

  Muxer& muxer_;
  Extras extras_;
  Warn warn_;
  bool has_lost_one_ = false;
  std::optional<SubtitleReader> reader_;
  std::map<int, Track> tracks_;  // By the input's index.
};

}  // namespace flyback
