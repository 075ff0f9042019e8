#include "io/media/input.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "io/files.h"
#include "io/media/live/live_source.h"
#include "io/media/scout.h"
#include "io/media/sound_reader.h"
#include "io/media/tracks.h"
#include "io/media/video_reader.h"

namespace flyback {
namespace {

constexpr std::string_view kPatternPrefix = "pattern:";
constexpr double kWorthSeekingS = 3;
constexpr double kWorthSkippingS = 0.25;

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
  File(std::unique_ptr<InputBytes> bytes, const std::string& path, const InputOptions& options)
      : demuxer(std::move(bytes), path),
        sound_stream(flyback::sound_stream(demuxer.format(), options.audio_track)),
        sound_streams(kept_sound(options)),
        stream(video_stream(demuxer.format())),
        video(demuxer, stream,
              is_cover(stream) || is_image_format(demuxer.format()) ? 1 : options.threads,
              options.interlace) {}

  std::vector<const AVStream*> kept_sound(const InputOptions& options) {
    std::vector<const AVStream*> kept = streams_of(demuxer.format(), AVMEDIA_TYPE_AUDIO);
    const bool keeps_all = options.sound_tracks == SoundTracks::kAll && !options.audio_track;
    std::erase_if(kept, [&](const AVStream* each) {
      return each != sound_stream && !(keeps_all && can_decode(*each));
    });
    for (const AVStream* each : kept) demuxer.keep(*each);
    return kept;
  }

  // From the track that is furthest behind and has some, if that is before this time.
  std::optional<MediaItem> next_sound(double before_s) {
    std::sort(
        by_position.begin(), by_position.end(), [](const SoundReader* a, const SoundReader* b) {
          return std::pair(a->position_s(), a->track()) < std::pair(b->position_s(), b->track());
        });
    for (SoundReader* sound : by_position) {
      if (sound->position_s() >= before_s) break;
      if (std::optional<MediaItem> item = sound->next()) return item;
    }
    return std::nullopt;
  }

  Demuxer demuxer;
  const AVStream* sound_stream;
  std::vector<const AVStream*> sound_streams;
  const AVStream& stream;
  VideoReader video;
  std::deque<SoundReader> sounds;
  std::vector<SoundReader*> by_position;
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
    examine();
  } catch (const Error& error) {
    throw Error("{}: {}", shown_path(name_), error.what());
  }
}

Input::~Input() = default;

void Input::open() {
  if (is_live_input(name_)) return open_live();
  if (const std::optional<NumberedName> numbered = as_numbered_input(name_))
    return open_images(open_numbered(*numbered, options_.image_rate.value_or(Ratio{25, 1})));
  auto bytes = std::make_unique<InputBytes>(name_, &interrupted_);
  info_.is_seekable = name_ != "-" && bytes->is_seekable();
  const std::string start = bytes->peek(kBytesThatTellTheFormat);
  for (const auto open_if : {open_if_heif, open_if_animated_webp}) {
    if (std::unique_ptr<ImageRun> images = open_if(start, *bytes))
      return open_images(std::move(images));
  }
  file_ = std::make_unique<File>(std::move(bytes), name_, options_);
  file_->video.look_for_pull_down();
  if (findings_.undeclared_first_field)
    file_->video.assume_interlaced(*findings_.undeclared_first_field);
  describe_file();
}

void Input::open_images(std::unique_ptr<ImageRun> images) {
  images_ = std::move(images);
  const std::optional<VideoFrame> first = images_->next();
  if (!first) throw Error("is damaged, and holds no picture that can be decoded");
  images_->seek(0);
  profile_fault_ = ToSrgb::fault_in_profile(*first->image);
  info_.shape = first->shape;
  info_.first_frame_s = first->time_s;
  info_.duration_s = images_->duration_s();
  info_.is_still = !info_.duration_s;
  info_.rate = images_->rate();
  info_.time_base = images_->time_base();
}

void Input::open_live() {
  live_ = std::make_unique<LiveSource>(name_, options_.image_rate);
  info_.shape = live_->first_frame().shape;
  info_.is_still = info_.is_seekable = false;
  info_.is_live = true;
  info_.rate = live_->rate();
  info_.time_base = LiveSource::kTimeBase;
}

void Input::examine() {
  findings_ = options_.known_findings ? *options_.known_findings : scout();
  info_.cutout = findings_.cutout;
  if (!file_ || !findings_.undeclared_first_field) return;
  file_->video.assume_interlaced(*findings_.undeclared_first_field);
  info_.first_field = file_->video.first_field();
  info_.rate = file_->video.rate();
}

Findings Input::scout() {
  std::optional<Survey> survey;
  if (options_.survey) survey = options_.survey(*info_.shape);
  std::optional<Combing> combing;
  if (file_ && options_.interlace == Interlace::kAuto && !info_.is_still &&
      !is_image_format(file_->demuxer.format()) && !file_->video.starts_interlaced() &&
      Combing::may_hide_in(*file_->video.peek()->image))
    combing.emplace();

  Scout scout(survey ? &*survey : nullptr, combing ? &*combing : nullptr, *info_.shape);
  if (images_) {
    scout.look_through(*images_);
  } else if (live_) {
    scout.look_at(live_->first_frame());
  } else if (info_.is_still) {
    scout.look_at(*file_->video.peek());
  } else if (!info_.is_seekable) {
    scout.look_at_first_frames(file_->video);
  } else if (scout.wants_more()) {
    Demuxer own(name_, &interrupted_);
    scout.look_through(own, file_->stream.index, info_.duration_s);
  }

  Findings found = {survey ? survey->cutout() : Cutout{},
                    combing ? combing->first_field() : std::nullopt};
  const auto note = [&](std::string_view guess) {
    if (!guess.empty()) guesses_.push_back(fmt::format("{}: {}", shown_path(name_), guess));
  };
  if (survey) note(survey->guess(found.cutout));
  if (found.undeclared_first_field) {
    note(
        fmt::format("found interlace that it does not declare, {} field first; --interlace off "
                    "leaves it as it is",
                    found.undeclared_first_field == Parity::kTop ? "top" : "bottom"));
  }
  return found;
}

void Input::describe_file() {
  const AVFormatContext& format = file_->demuxer.format();
  const VideoFrame& first = *file_->video.peek();
  info_.shape = first.shape;
  profile_fault_ = ToSrgb::fault_in_profile(*first.image);
  info_.may_have_pull_down = file_->video.may_have_pull_down();
  info_.container = &format;
  info_.sounds = file_->sound_streams;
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

double Input::frame_time_s(double time_s) {
  if (images_ && !info_.is_still) {
    images_->seek(time_s);
    const std::optional<VideoFrame> showing = images_->next();
    return showing ? std::min(showing->time_s, time_s) : time_s;
  }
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
  if (images_) images_->seek(reading.from_s);
  if (!file_) return;
  // Where seeking lands too late, as it can without an index, the file is read from its start.
  const double needed_from_s = reading.from_s - std::max(options_.sound_delay_s, 0.0);
  if (needed_from_s > kWorthSeekingS && info_.is_seekable && !info_.is_still) {
    for (const double early_s : {0.5, kWorthSeekingS}) {
      if (file_->video.seek(info_.origin_s + needed_from_s - early_s, reading.seeking)) break;
      if (interrupted_) return;
      open();
    }
  }
  if (reading.sound_only) file_->demuxer.drop(file_->stream);
  for (int track = 0; track < std::ssize(info_.sounds); ++track) {
    if (track >= std::ssize(reading.sounds)) {
      file_->demuxer.drop(*info_.sounds[track]);
      continue;
    }
    file_->by_position.push_back(&file_->sounds.emplace_back(
        file_->demuxer, *info_.sounds[track], track, reading.sounds[track],
        info_.origin_s - options_.sound_delay_s, reading.sound_from_s, reading.sound_until_s));
  }
} catch (const Error& error) {
  throw Error("{}: {}", shown_path(name_), error.what());
}

std::optional<MediaItem> Input::next() try {
  if (reading_.sound_only) return file_ ? file_->next_sound(HUGE_VAL) : std::nullopt;
  if (file_) return next_from_file();
  if (images_) return next_image();
  if (live_) return next_live();
  if (pattern_ == nullptr) return std::nullopt;
  return VideoFrame{nullptr, std::exchange(pattern_, nullptr),       {}, {},
                    0,       std::numeric_limits<double>::infinity()};
} catch (const Error& error) {
  throw Error("{}: {}", shown_path(name_), error.what());
}

std::optional<MediaItem> Input::next_image() {
  std::optional<VideoFrame> frame = interrupted_ ? std::nullopt : images_->next();
  if (!frame) return std::nullopt;
  if (info_.is_still) frame->duration_s = std::numeric_limits<double>::infinity();
  return std::move(*frame);
}

std::optional<MediaItem> Input::next_live() {
  constexpr double kHeedsInterruptionS = 0.05;
  while (!interrupted_ && !live_->loss()) {
    if (std::optional<VideoFrame> frame = live_->newest(kHeedsInterruptionS))
      return std::move(*frame);
  }
  return std::nullopt;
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
  if (file_->has_yielded || coming == nullptr) {
    if (std::optional<MediaItem> sound =
            file_->next_sound(std::max(coming_s, clock_s) + reading_.sound_lead_s))
      return sound;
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
  const auto add = [&](std::string_view what) {
    all.push_back(fmt::format("{}: {}", shown_path(name_), what));
  };
  if (profile_fault_ && !reading_.sound_only) add(*profile_fault_);
  for (const std::string& warning : images_ ? images_->warnings() : std::vector<std::string>())
    add(warning);
  if (live_ && live_->loss()) add(*live_->loss());
  if (!file_) return all;
  if (const std::optional<std::string> damage = this->damage()) all.push_back(*damage);
  for (const SoundReader& sound : file_->sounds) {
    if (sound.mixdown()) add(*sound.mixdown());
  }
  if (!reading_.minds_lost_sound) return all;
  if (file_->demuxer.found_late_sound()) {
    add("a sound track begins in mid-stream without having been announced, and was left out");
    return all;
  }
  const bool wants_all = options_.sound_tracks == SoundTracks::kAll && !options_.audio_track;
  for (const AVStream* track : streams_of(file_->demuxer.format(), AVMEDIA_TYPE_AUDIO)) {
    if (!can_decode(*track) && (wants_all || info_.sound == nullptr))
      add(fmt::format("its {} was left out, since FFmpeg cannot decode it",
                      track_name(file_->demuxer.format(), *track)));
  }
  return all;
}

std::optional<std::string> Input::damage() const {
  if (interrupted_) return std::nullopt;
  const AVFormatContext& format = file_->demuxer.format();
  // The stated length is that of the longest stream, which is the picture only if it is the only
  // one.
  const bool stated = format.duration_estimation_method != AVFMT_DURATION_FROM_BITRATE;
  const bool all_read = format.nb_streams == 1 + file_->sounds.size();
  double expected_s = stated && all_read ? info_.duration_s.value_or(0) : 0;
  if (stated && file_->stream.duration > 0)
    expected_s = static_cast<double>(file_->stream.duration) * av_q2d(file_->stream.time_base);
  double reached_s = file_->reached_s;
  bool sound_is_damaged = false;
  for (const SoundReader& sound : file_->sounds) {
    reached_s = std::max(reached_s, sound.position_s() - options_.sound_delay_s);
    sound_is_damaged |= sound.found_damage();
  }
  const bool cut_short =
      file_->ended && reached_s + std::max(info_.origin_s, 0.0) < expected_s - 0.3;
  if (cut_short)
    return fmt::format("{} is truncated: it ends at {:.2f} s of {:.2f} s", shown_path(name_),
                       reached_s, expected_s);
  if (file_->demuxer.found_damage() || file_->video.found_damage() || sound_is_damaged) {
    return fmt::format("{} is damaged or truncated; what could be decoded was used",
                       shown_path(name_));
  }
  return std::nullopt;
}

}  // namespace flyback
