#include "io/media/writing/joiner.h"

#include <cmath>

#include "io/media/reading/demuxer.h"
#include "io/media/writing/left_out.h"
#include "io/media/writing/movie_file.h"

namespace flyback {
namespace {

const AVStream& only_stream(Demuxer& demuxer) {
  if (demuxer.format().nb_streams != 1) throw Error("is not a segment");
  demuxer.keep(*demuxer.format().streams[0]);
  return *demuxer.format().streams[0];
}

// One header serves the whole file, so every segment must have had the same.
bool is_coded_alike(const AVCodecParameters& a, const AVCodecParameters& b) {
  return a.codec_id == b.codec_id && a.width == b.width && a.height == b.height &&
         std::equal(a.extradata, a.extradata + a.extradata_size, b.extradata,
                    b.extradata + b.extradata_size);
}

class Joining {
 public:
  Joining(const AVStream& like, const OutputOptions& output, const OutputFile& file, Input* sound,
          Reading reading)
      : like_(like), file_(output, file, &like), sound_(sound), start_s_(reading.sound_from_s) {
    if (sound_ == nullptr) return;
    reading.sounds = file_.sound_requests();
    reading.sound_only = reading.minds_lost_sound = reading.minds_late_tracks = true;
    sound_->begin(reading);
  }

  void append(const SegmentFile& segment) {
    Demuxer demuxer(segment.path);
    const AVStream& stream = only_stream(demuxer);
    if (!is_coded_alike(*stream.codecpar, *like_.codecpar))
      throw Error(
          "was encoded unlike the first segment, perhaps by another version of the encoder");
    const double tick_s = av_q2d(stream.time_base);
    std::optional<std::int64_t> shift;
    while (const av::Packet packet = demuxer.read(stream)) {
      if (!shift) shift = std::llround(segment.first_s / tick_s) - packet->pts;
      // Matroska keeps no decoding times. Any early enough will do.
      if (packet->dts == AV_NOPTS_VALUE) packet->dts = packet->pts - std::llround(1 / tick_s);
      packet->pts += *shift;
      packet->dts += *shift;
      packet->flags &= AV_PKT_FLAG_KEY;
      add_sound_until(static_cast<double>(packet->dts) * tick_s);
      file_.copy_picture(*packet, stream.time_base);
    }
  }

  void finish() {
    add_sound_until(INFINITY);
    file_.finish();
  }

 private:
  void add_sound_until(double time_s) {
    while (sound_ != nullptr && sound_at_s_ <= time_s) {
      std::optional<MediaItem> item = sound_->next();
      if (!item) {
        sound_ = nullptr;
        return;
      }
      sound_at_s_ = place_of_sound(*item).end_s - start_s_;
      file_.write_sound(std::move(*item));
    }
  }

  const AVStream& like_;
  MovieFile file_;
  Input* sound_;
  double start_s_;
  double sound_at_s_ = 0;
};

}  // namespace

void join_segments(const std::vector<SegmentFile>& segments, const OutputOptions& output,
                   const OutputFile& file, Input* sound, const Reading& reading) {
  Demuxer first(segments.front().path);
  Joining joining(only_stream(first), output, file, sound, reading);
  warn_of_what_is_left_out(output);
  for (const SegmentFile& segment : segments) {
    try {
      joining.append(segment);
    } catch (const Error& error) {
      throw Error("{}: {}", shown_path(segment.path), error.what());
    }
  }
  joining.finish();
}

}  // namespace flyback
