// A file or a pipe that FFmpeg reads: its pictures and its sound, in the order that they are
// needed.
#include <algorithm>
#include <utility>

#include "io/media/reading/input_reader.h"
#include "io/media/reading/scout.h"
#include "io/media/reading/tracks.h"
#include "io/media/reading/video_reader.h"
#include "io/media/sound/sound_reader.h"
#include "pipeline/base/text.h"

namespace flyback {
namespace {

constexpr double kWorthSeekingS = 3;
constexpr double kWorthSkippingS = 0.25;
// A pipe may never end, so an excerpt's sound is looked for only this far past its pictures.
constexpr double kFurthestSoundInAPipeS = 10;

bool is_image_format(const AVFormatContext& format) {
  const std::string_view name = format.iformat->name;
  return name.ends_with("_pipe") || name == "image2" || name == "gif" || name == "apng" ||
         name == "ico" || name == "mjpeg";
}

bool wants_all_sound(const InputOptions& options) {
  return options.sound_tracks == SoundTracks::kAll && !options.audio_track;
}

// One opening of the file.
struct OpenFile {
  // The sound is chosen first, so that none of it is lost while the first picture is decoded.
  OpenFile(std::unique_ptr<InputBytes> bytes, const std::string& path, const InputOptions& options)
      : demuxer(std::move(bytes), path),
        sound_stream(flyback::sound_stream(demuxer.format(), options.audio_track)),
        sound_streams(kept_sound(options)),
        stream(video_stream(demuxer.format())),
        video(demuxer, stream,
              is_cover(stream) || is_image_format(demuxer.format()) ? 1 : options.threads,
              options.interlace) {
    video.look_for_pull_down();
  }

  std::vector<const AVStream*> kept_sound(const InputOptions& options) {
    std::vector<const AVStream*> kept = streams_of(demuxer.format(), AVMEDIA_TYPE_AUDIO);
    std::erase_if(kept, [&](const AVStream* each) {
      return each != sound_stream && !(wants_all_sound(options) && can_decode(*each));
    });
    for (const AVStream* each : kept) demuxer.keep(*each);
    return kept;
  }

  Demuxer demuxer;
  const AVStream* sound_stream;
  std::vector<const AVStream*> sound_streams;
  const AVStream& stream;
  VideoReader video;
};

class FileReader final : public InputReader {
 public:
  FileReader(std::unique_ptr<InputBytes> bytes, const std::string& path, InputOptions options,
             InputControls& controls)
      : path_(path), options_(std::move(options)), controls_(controls) {
    info_.is_seekable = path != "-" && bytes->is_seekable();
    file_ = std::make_unique<OpenFile>(std::move(bytes), path, options_);
    describe_pictures();
    describe_sound();
  }

  [[nodiscard]] InputInfo info() const override { return info_; }
  const AVFrame* first_image() override { return file_->video.peek()->image.get(); }
  void show_frames_to(Scout& scout) override;
  bool may_hide_interlace() override {
    return !info_.is_still && !is_image_format(format()) && !file_->video.starts_interlaced() &&
           Combing::may_hide_in(*first_image());
  }
  void assume_interlaced(Parity first_field) override {
    assumed_first_field_ = first_field;
    file_->video.assume_interlaced(first_field);
    describe_rate();
  }
  double frame_time_s(double time_s) override;
  void begin(const Reading& reading) override;
  std::optional<MediaItem> next() override;
  [[nodiscard]] std::vector<std::string> warnings() const override;
  [[nodiscard]] std::optional<std::string> damage() const override;

 private:
  [[nodiscard]] const AVFormatContext& format() const { return file_->demuxer.format(); }
  void describe_pictures();
  void describe_rate();
  void describe_sound();
  void seek(double time_s);
  void stop_pictures(double sound_until_s);
  // From the track that is furthest behind and has some, if that is before this time.
  std::optional<MediaItem> next_sound(double before_s);
  std::optional<MediaItem> next_of_all_the_sound();
  VideoFrame take_picture(double time_s);
  [[nodiscard]] double sound_ends_s() const;
  [[nodiscard]] std::vector<std::string> late_tracks() const;

  std::string path_;
  InputOptions options_;
  InputControls& controls_;
  InputInfo info_;
  std::optional<Parity> assumed_first_field_;
  Reading reading_;
  std::unique_ptr<OpenFile> file_;
  std::deque<SoundReader> sounds_;
  std::vector<SoundReader*> by_position_;

  enum class Stage { kBeforeFirstPicture, kPictures, kAfterLastPicture, kPicturesStopped };
  Stage stage_ = Stage::kBeforeFirstPicture;
  double pictures_reached_s_ = 0;
  bool has_run_out_of_pictures_ = false;
};

void FileReader::describe_pictures() {
  const VideoFrame& first = *file_->video.peek();
  info_.container = description_of(format());
  info_.shape = first.shape;
  info_.origin_s = first.time_s;
  info_.may_have_pull_down = file_->video.may_have_pull_down();
  info_.has_captions = file_->video.has_captions();
  info_.is_still =
      is_cover(file_->stream) || (is_image_format(format()) && file_->video.peek(1) == nullptr);
  if (!info_.is_still) info_.frame_rate = file_->video.frame_rate();
  describe_rate();
}

void FileReader::describe_rate() {
  info_.first_field = file_->video.first_field();
  info_.rate = file_->video.rate();
  info_.time_base = time_base_for(file_->stream.time_base, info_.rate);
}

void FileReader::describe_sound() {
  for (const AVStream* stream : file_->sound_streams) {
    info_.sounds.push_back(
        {{info_.container, info_.container->streams[stream->index]}, hidden_sound(*stream)});
  }
  const double first_picture_s = info_.origin_s;
  if (const AVStream* sound = file_->sound_stream) {
    info_.sound_stream = sound->index;
    const double sound_s = static_cast<double>(sound->start_time) * av_q2d(sound->time_base);
    // Sound before 0 is a codec's run-in.
    if (sound->start_time != AV_NOPTS_VALUE)
      info_.origin_s = info_.is_still ? sound_s : std::min(first_picture_s, std::max(sound_s, 0.0));
  }
  info_.first_frame_s = info_.is_still ? 0 : first_picture_s - info_.origin_s;
  if (format().duration > 0 && (!info_.is_still || info_.has_sound()))
    info_.duration_s = static_cast<double>(format().duration) / AV_TIME_BASE;
}

void FileReader::show_frames_to(Scout& scout) {
  if (info_.is_still) {
    scout.look_at(*file_->video.peek());
  } else if (!info_.is_seekable) {
    scout.look_at_first_frames(file_->video);
  } else if (scout.wants_more()) {
    Demuxer own(path_, &controls_.interrupted);
    scout.look_through(own, file_->stream.index, info_.duration_s);
  }
}

double FileReader::frame_time_s(double time_s) {
  if (!info_.is_seekable || info_.is_still) return time_s;
  Demuxer demuxer(path_, &controls_.interrupted);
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

// Where seeking lands too late, as it can without an index, the file is read from its start.
void FileReader::seek(double time_s) {
  for (const double early_s : {0.5, kWorthSeekingS}) {
    if (file_->video.seek(info_.origin_s + time_s - early_s, reading_.seeking) ||
        controls_.interrupted)
      return;
    file_ = std::make_unique<OpenFile>(std::make_unique<InputBytes>(path_, &controls_.interrupted),
                                       path_, options_);
    if (assumed_first_field_) file_->video.assume_interlaced(*assumed_first_field_);
  }
}

void FileReader::begin(const Reading& reading) {
  reading_ = reading;
  const double needed_from_s = reading.from_s - std::max(options_.sound_delay_s, 0.0);
  if (needed_from_s > kWorthSeekingS && info_.is_seekable && !info_.is_still) seek(needed_from_s);
  for (int track = 0; const AVStream* stream : file_->sound_streams) {
    if (track >= std::ssize(reading.sounds)) {
      file_->demuxer.watch(*stream);
      continue;
    }
    by_position_.push_back(&sounds_.emplace_back(
        file_->demuxer, *stream, track, reading.sounds[track],
        info_.origin_s - options_.sound_delay_s, reading.sound_from_s, reading.sound_until_s));
    ++track;
  }
  if (reading.sound_only) stop_pictures(HUGE_VAL);
}

void FileReader::stop_pictures(double sound_until_s) {
  for (SoundReader& sound : sounds_) sound.end_at(sound_until_s);
  if (std::exchange(stage_, Stage::kPicturesStopped) == Stage::kPicturesStopped) return;
  file_->demuxer.watch(file_->stream);
  if (!info_.is_seekable)
    file_->demuxer.end_after(file_->stream,
                             info_.origin_s + sound_until_s + kFurthestSoundInAPipeS);
}

std::optional<MediaItem> FileReader::next_sound(double before_s) {
  std::sort(
      by_position_.begin(), by_position_.end(), [](const SoundReader* a, const SoundReader* b) {
        return std::pair(a->position_s(), a->track()) < std::pair(b->position_s(), b->track());
      });
  for (SoundReader* sound : by_position_) {
    if (sound->position_s() >= before_s) break;
    if (std::optional<MediaItem> item = sound->next()) return item;
  }
  return std::nullopt;
}

// One track may have to give way to another several times before either has a whole block.
std::optional<MediaItem> FileReader::next_of_all_the_sound() {
  while (!std::all_of(sounds_.begin(), sounds_.end(), std::mem_fn(&SoundReader::has_ended))) {
    if (std::optional<MediaItem> sound = next_sound(HUGE_VAL)) return sound;
  }
  return std::nullopt;
}

// Finding that there are no more pictures has taken the demuxer to the end of the file.
double FileReader::sound_ends_s() const {
  double end_s = -HUGE_VAL;
  for (const AVStream* stream : file_->sound_streams)
    end_s = std::max(end_s, file_->demuxer.reached_s(*stream).value_or(end_s));
  return end_s - info_.origin_s + options_.sound_delay_s;
}

std::optional<MediaItem> FileReader::next() {
  if (const double until_s = controls_.only_sound_until_s; until_s > -HUGE_VAL)
    stop_pictures(until_s);
  if (stage_ == Stage::kAfterLastPicture || stage_ == Stage::kPicturesStopped)
    return next_of_all_the_sound();
  const bool has_begun = stage_ == Stage::kPictures;
  const double clock_s = controls_.clock_s;
  if (has_begun && clock_s > pictures_reached_s_ + kWorthSkippingS && clock_s > reading_.from_s)
    controls_.skipped += file_->video.skip_toward(info_.origin_s + clock_s);
  // A cover is the only picture, so looking for another would queue all of the sound.
  const VideoFrame* coming = has_begun && is_cover(file_->stream) ? nullptr : file_->video.peek();
  if (coming == nullptr) {
    stage_ = Stage::kAfterLastPicture;
    has_run_out_of_pictures_ = true;
    if (reading_.marks_end_of_pictures && !info_.is_still) return EndOfPictures{sound_ends_s()};
    return next_of_all_the_sound();
  }
  const double coming_s = info_.is_still ? 0 : coming->time_s - info_.origin_s;
  // A player shows the first picture before it starts the sound, however late that picture is.
  if (has_begun) {
    if (std::optional<MediaItem> sound =
            next_sound(std::max(coming_s, clock_s) + reading_.sound_lead_s))
      return sound;
  }
  return take_picture(coming_s);
}

VideoFrame FileReader::take_picture(double time_s) {
  VideoFrame frame = *file_->video.next();
  frame.time_s = time_s;
  // After a seek, the first pictures may refer to ones that were not read.
  if (!info_.is_still && frame.time_s < reading_.from_s) file_->video.forget_damage();
  if (info_.is_still) frame.duration_s = HUGE_VAL;
  pictures_reached_s_ = frame.time_s + frame.duration_s;
  stage_ = Stage::kPictures;
  return frame;
}

std::vector<std::string> FileReader::late_tracks() const {
  std::vector<std::string> names;
  for (const int index : file_->demuxer.late_streams()) {
    const AVStream& stream = *format().streams[index];
    const AVMediaType type = stream.codecpar->codec_type;
    if (type == AVMEDIA_TYPE_UNKNOWN || is_an_index(stream)) continue;
    if (reading_.minds_late_tracks || (reading_.minds_lost_sound && type == AVMEDIA_TYPE_AUDIO))
      names.push_back(track_name(format(), stream));
  }
  if (reading_.minds_late_tracks && file_->video.has_captions() && !info_.has_captions)
    names.emplace_back(kCaptionsName);
  return names;
}

std::vector<std::string> FileReader::warnings() const {
  std::vector<std::string> all;
  for (const SoundReader& sound : sounds_) {
    if (sound.mixdown()) all.push_back(*sound.mixdown());
  }
  if (const std::vector<std::string> late = late_tracks(); !late.empty())
    all.push_back("left out what begins in mid-stream without having been announced: " +
                  join(late, "; "));
  for (const AVStream* track : streams_of(*info_.container, AVMEDIA_TYPE_AUDIO)) {
    if (reading_.minds_lost_sound && !can_decode(*track) &&
        (wants_all_sound(options_) || !info_.has_sound()))
      all.push_back(fmt::format("its {} was left out, since FFmpeg cannot decode it",
                                track_name(*info_.container, *track)));
  }
  return all;
}

std::optional<std::string> FileReader::damage() const {
  if (controls_.interrupted) return std::nullopt;
  // The stated length is that of the longest stream, which is the picture only if it is the only
  // one.
  const bool stated = format().duration_estimation_method != AVFMT_DURATION_FROM_BITRATE;
  const bool all_read = format().nb_streams == 1 + sounds_.size();
  double expected_s = stated && all_read ? info_.duration_s.value_or(0) : 0;
  if (stated && file_->stream.duration > 0)
    expected_s = static_cast<double>(file_->stream.duration) * av_q2d(file_->stream.time_base);
  const double reached_s = std::max(pictures_reached_s_, sound_ends_s() - options_.sound_delay_s);
  if (has_run_out_of_pictures_ && reached_s + std::max(info_.origin_s, 0.0) < expected_s - 0.3)
    return fmt::format("is truncated: it ends at {:.2f} s of {:.2f} s", reached_s, expected_s);
  if (file_->demuxer.found_damage() || file_->video.found_damage() ||
      std::any_of(sounds_.begin(), sounds_.end(), std::mem_fn(&SoundReader::found_damage)))
    return "is damaged or truncated; what could be decoded was used";
  return std::nullopt;
}

}  // namespace

std::unique_ptr<InputReader> new_file_reader(std::unique_ptr<InputBytes> bytes,
                                             const std::string& path, const InputOptions& options,
                                             InputControls& controls) {
  return std::make_unique<FileReader>(std::move(bytes), path, options, controls);
}

}  // namespace flyback
