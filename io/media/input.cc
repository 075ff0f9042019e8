#include "io/media/input.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "io/files.h"
#include "io/media/sound_reader.h"
#include "io/media/video_reader.h"

namespace flyback {
namespace {

constexpr std::string_view kPatternPrefix = "pattern:";
constexpr double kWorthSeekingS = 3;
constexpr double kWorthSkippingS = 0.25;

std::vector<const AVStream*> streams_of(const AVFormatContext& format, AVMediaType type) {
  std::vector<const AVStream*> streams;
  for (unsigned i = 0; i < format.nb_streams; ++i) {
    if (format.streams[i]->codecpar->codec_type == type) streams.push_back(format.streams[i]);
  }
  return streams;
}

bool is_cover(const AVStream& stream) {
  return (stream.disposition & AV_DISPOSITION_ATTACHED_PIC) != 0;
}
bool is_default(const AVStream& stream) {
  return (stream.disposition & AV_DISPOSITION_DEFAULT) != 0;
}

bool can_decode(const AVStream& stream) {
  return avcodec_find_decoder(stream.codecpar->codec_id) != nullptr;
}

// As players choose: a film before a cover, the default track before others, then the largest.
const AVStream& video_stream(const AVFormatContext& format) {
  const std::vector<const AVStream*> streams = streams_of(format, AVMEDIA_TYPE_VIDEO);
  if (streams.empty()) throw Error("has no video");
  const auto merit = [](const AVStream* stream) {
    return std::tuple(!is_cover(*stream), is_default(*stream),
                      std::int64_t{stream->codecpar->width} * stream->codecpar->height);
  };
  return **std::max_element(streams.begin(), streams.end(),
                            [&](auto* a, auto* b) { return merit(a) < merit(b); });
}

const AVStream* sound_stream(const AVFormatContext& format, std::optional<int> track) {
  std::vector<const AVStream*> streams = streams_of(format, AVMEDIA_TYPE_AUDIO);
  if (track) {
    if (*track < std::ssize(streams)) return streams[*track];
    throw Error("has no audio track {}: it has {}, counted from 0", *track, streams.size());
  }
  std::erase_if(streams, [](const AVStream* stream) { return !can_decode(*stream); });
  if (streams.empty()) return nullptr;
  // A stream that has been announced but not yet heard may still begin later.
  const auto merit = [](const AVStream* stream) {
    return std::pair(
        stream->codecpar->sample_rate > 0 && stream->codecpar->ch_layout.nb_channels > 0,
        is_default(*stream));
  };
  return *std::max_element(streams.begin(), streams.end(),
                           [&](auto* a, auto* b) { return merit(a) < merit(b); });
}

bool is_image_format(const AVFormatContext& format) {
  const std::string_view name = format.iformat->name;
  return name.ends_with("_pipe") || name == "image2" || name == "gif" || name == "apng" ||
         name == "ico" || name == "mjpeg";
}

// A field's time lies between two ticks of a coarse clock, and MP4's durations overflow with a very
// fine one.
Ratio time_base_for(AVRational tick) {
  if (av_q2d(tick) > 0.001) return av::from_av(av_div_q(tick, {2, 1}));
  return av_q2d(tick) < 1e-6 ? Ratio{1, 120'000} : av::from_av(tick);
}

}  // namespace

bool is_pattern(std::string_view input_name) { return input_name.starts_with(kPatternPrefix); }

struct Input::File {
  // The sound is chosen first, so that none of it is lost while the first picture is decoded.
  File(const std::string& path, const InputOptions& options, const std::atomic<bool>& interrupted)
      : demuxer(path, &interrupted),
        sound_stream(kept(flyback::sound_stream(demuxer.format(), options.audio_track))),
        stream(video_stream(demuxer.format())),
        video(demuxer, stream,
              is_cover(stream) || is_image_format(demuxer.format()) ? 1 : options.threads,
              options.fields) {}

  const AVStream* kept(const AVStream* wanted) {
    if (wanted != nullptr) demuxer.keep(*wanted);
    return wanted;
  }

  Demuxer demuxer;
  const AVStream* sound_stream;
  const AVStream& stream;
  VideoReader video;
  std::optional<SoundReader> sound;
  double reached_s = 0;
  bool has_yielded = false;
  bool ended = false;
};

Input::Input(std::string name, const InputOptions& options)
    : name_(std::move(name)),
      options_(options),
      interrupted_(options.interrupted != nullptr ? *options.interrupted : own_interrupted_) {
  if (is_pattern(name_)) {
    pattern_ = &find_pattern(name_.substr(kPatternPrefix.size()));
    return;
  }
  try {
    open();
  } catch (const Error& error) {
    throw Error("{}: {}", shown_path(name_), error.what());
  }
}

Input::~Input() = default;

void Input::open() {
  file_ = std::make_unique<File>(name_, options_, interrupted_);
  const AVFormatContext& format = file_->demuxer.format();
  const VideoFrame& first = *file_->video.peek();
  info_.shape = first.shape;
  info_.is_seekable = name_ != "-" && file_->demuxer.is_seekable();
  info_.first_field = file_->video.first_field();
  info_.rate = file_->video.rate();
  info_.time_base = time_base_for(file_->stream.time_base);
  info_.sound = file_->sound_stream;
  info_.is_still =
      is_cover(file_->stream) || (is_image_format(format) && file_->video.peek(1) == nullptr);

  info_.origin_s = first.time_s;
  if (info_.sound != nullptr && info_.sound->start_time != AV_NOPTS_VALUE) {
    const double sound_s =
        static_cast<double>(info_.sound->start_time) * av_q2d(info_.sound->time_base);
    // Sound before 0 is a codec's run-in.
    info_.origin_s = info_.is_still ? sound_s : std::min(first.time_s, std::max(sound_s, 0.0));
  }
  info_.first_frame_s = info_.is_still ? 0 : first.time_s - info_.origin_s;
  if (format.duration > 0 && (!info_.is_still || info_.sound != nullptr))
    info_.duration_s = static_cast<double>(format.duration) / AV_TIME_BASE;
}

double Input::frame_time_s(double time_s) const {
  if (!file_ || !info_.is_seekable || info_.is_still) return time_s;
  Demuxer demuxer(name_, &interrupted_);
  const AVStream& stream = video_stream(demuxer.format());
  const double tick_s = av_q2d(stream.time_base);
  const std::int64_t due = std::llround((info_.origin_s + time_s) / tick_s);
  demuxer.keep(stream);
  demuxer.seek(stream, info_.origin_s + time_s);
  std::int64_t latest = AV_NOPTS_VALUE;
  for (av::Packet packet; (packet = demuxer.read(stream)) && packet->dts <= due;) {
    if (packet->pts <= due && packet->size > 0) latest = std::max(latest, packet->pts);
  }
  return latest == AV_NOPTS_VALUE ? time_s : static_cast<double>(latest) * tick_s - info_.origin_s;
}

void Input::begin(const Reading& reading) try {
  reading_ = reading;
  if (!file_) return;
  // Where seeking lands too late, as it can without an index, the file is read from its start.
  if (reading.from_s > kWorthSeekingS && info_.is_seekable && !info_.is_still) {
    for (const double early_s : {0.5, kWorthSeekingS}) {
      if (file_->video.seek(info_.origin_s + reading.from_s - early_s, reading.seeking)) break;
      if (interrupted_) return;
      open();
    }
  }
  if (reading.sound_only) file_->demuxer.drop(file_->stream);
  if (info_.sound == nullptr) return;
  if (reading.sound) {
    file_->sound.emplace(file_->demuxer, *info_.sound, *reading.sound, info_.origin_s,
                         reading.sound_from_s, reading.sound_until_s);
  } else {
    file_->demuxer.drop(*info_.sound);
  }
} catch (const Error& error) {
  throw Error("{}: {}", shown_path(name_), error.what());
}

std::optional<MediaItem> Input::next() try {
  if (reading_.sound_only) return file_ && file_->sound ? file_->sound->next() : std::nullopt;
  if (file_) return next_from_file();
  if (pattern_ == nullptr) return std::nullopt;
  return VideoFrame{nullptr, std::exchange(pattern_, nullptr),       {}, {},
                    0,       std::numeric_limits<double>::infinity()};
} catch (const Error& error) {
  throw Error("{}: {}", shown_path(name_), error.what());
}

std::optional<MediaItem> Input::next_from_file() {
  // A cover is the only picture, so looking for another would queue all of the sound.
  const bool cover_shown = is_cover(file_->stream) && file_->has_yielded;
  const double clock_s = clock_s_;
  if (file_->has_yielded && clock_s > file_->reached_s + kWorthSkippingS &&
      clock_s > reading_.from_s)
    skipped_ += file_->video.skip_toward(info_.origin_s + clock_s);
  const VideoFrame* coming = cover_shown ? nullptr : file_->video.peek();
  const double coming_s = coming == nullptr ? std::numeric_limits<double>::infinity()
                          : info_.is_still  ? 0
                                            : coming->time_s - info_.origin_s;
  // A player shows the first picture before it starts the sound, however late that picture is.
  if (file_->sound && (file_->has_yielded || coming == nullptr) &&
      file_->sound->position_s() < std::max(coming_s, clock_s) + reading_.sound_lead_s) {
    if (std::optional<MediaItem> sound = file_->sound->next()) return sound;
  }
  if (coming == nullptr) {
    file_->ended = true;
    return std::nullopt;
  }
  VideoFrame frame = *file_->video.next();
  frame.time_s = coming_s;
  // After a seek, the first pictures may refer to ones that were not read.
  if (!info_.is_still && frame.time_s < reading_.from_s) file_->video.forget_damage();
  if (info_.is_still) frame.duration_s = std::numeric_limits<double>::infinity();
  file_->reached_s = frame.time_s + frame.duration_s;
  file_->has_yielded = true;
  return frame;
}

std::vector<std::string> Input::warnings() const {
  std::vector<std::string> all;
  if (!file_) return all;
  const auto add = [&](std::string_view what) {
    all.push_back(fmt::format("{}: {}", shown_path(name_), what));
  };
  if (const std::optional<std::string> damage = this->damage()) all.push_back(*damage);
  if (file_->sound && file_->sound->mixdown()) add(*file_->sound->mixdown());
  if (!reading_.minds_lost_sound) return all;
  if (file_->demuxer.found_late_sound()) {
    add("a sound track begins in mid-stream without having been announced, and was left out");
  } else if (const auto tracks = streams_of(file_->demuxer.format(), AVMEDIA_TYPE_AUDIO);
             info_.sound == nullptr && !tracks.empty()) {
    add(fmt::format("its sound was left out, since FFmpeg cannot decode {}",
                    avcodec_get_name(tracks.front()->codecpar->codec_id)));
  }
  return all;
}

std::optional<std::string> Input::damage() const {
  if (interrupted_) return std::nullopt;
  const AVFormatContext& format = file_->demuxer.format();
  // The stated length is that of the longest stream, which is the picture only if it is the only
  // one.
  const bool stated = format.duration_estimation_method != AVFMT_DURATION_FROM_BITRATE;
  const bool all_read = format.nb_streams == (file_->sound ? 2U : 1U);
  double expected_s = stated && all_read ? info_.duration_s.value_or(0) : 0;
  if (stated && file_->stream.duration > 0)
    expected_s = static_cast<double>(file_->stream.duration) * av_q2d(file_->stream.time_base);
  const double reached_s =
      std::max(file_->reached_s, file_->sound ? file_->sound->position_s() : 0);
  const bool cut_short =
      file_->ended && reached_s + std::max(info_.origin_s, 0.0) < expected_s - 0.3;
  if (cut_short)
    return fmt::format("{} is truncated: it ends at {:.2f} s of {:.2f} s", shown_path(name_),
                       reached_s, expected_s);
  if (file_->demuxer.found_damage() || file_->video.found_damage() ||
      (file_->sound && file_->sound->found_damage())) {
    return fmt::format("{} is damaged or truncated; what could be decoded was used",
                       shown_path(name_));
  }
  return std::nullopt;
}

}  // namespace flyback
