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
  SubtitleCopier(Muxer& muxer, const Extras& extras, Warn warn);

  // Of the output's time.
  void copy_until(double time_s);
  void finish();

 private:
  struct Line {
    std::string text;
    std::int64_t until_ms = 0;
  };
  struct Track {
    AVStream* stream = nullptr;
    std::optional<SubtitleDecoder> decoder;  // These two, if it is converted.
    av::CodecContext encoder;
    std::int64_t written_until_ms = 0;  // No packet may start before this.
    std::vector<Line> showing;          // MP4's text that has begun, and is not all written.
  };

  void add_track(const AVStream& source, AVCodecID codec);
  void convert(Track& track, AVPacket& packet, std::int64_t from_ms, std::int64_t until_ms);
  // MP4's samples cannot overlap. Time is cut wherever a line begins or ends, and each part gets
  // all the lines that show in it.
  void write_showing_until(Track& track, std::int64_t time_ms);
  void write_text(Track& track, std::vector<std::string> lines, std::int64_t from_ms,
                  std::int64_t until_ms);
  void write(Track& track, AVPacket& packet, std::int64_t from_ms, std::int64_t until_ms);
  void note_loss();

  Muxer& muxer_;
  Extras extras_;
  Warn warn_;
  bool has_lost_one_ = false;
  std::optional<SubtitleReader> reader_;
  std::map<int, Track> tracks_;  // By the input's index.
};

}  // namespace flyback
