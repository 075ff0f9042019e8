#include "io/media/subtitles/overlay.h"

#include <utility>

#include "io/files.h"
#include "io/media/reading/tracks.h"
#include "io/media/subtitles/cue_painter.h"
#include "io/media/subtitles/subtitle_reader.h"
#include "io/media/subtitles/text_encoding.h"

namespace flyback {
namespace {

constexpr double kWorthASeekS = 30;

void repeat_into(const Picture& picture, Size size, PictureBuffer& larger) {
  if (larger.size() != size) larger = PictureBuffer(size);
  const int across = size.width / picture.size.width;
  for (int y = 0; y < size.height; ++y) {
    for (int c = 0; c < 3; ++c) {
      const std::uint8_t* from = picture.row(c, y * picture.size.height / size.height);
      std::uint8_t* to = larger.rows(y)[c];
      if (across == 1) std::copy_n(from, size.width, to);
      for (int x = 0; across > 1 && x < size.width; ++x) to[x] = from[x / across];
    }
  }
}

}  // namespace

void CueCanvas::blend(int x, int y, Rgb<int> colour, int opacity) {
  const Size size = picture_.size;
  if (opacity == 0 || x < 0 || y < 0 || x >= size.width || y >= size.height) return;
  if (!std::exchange(is_copied_, true)) {
    if (copy_.size() != size) copy_ = PictureBuffer(size);
    for (int row = 0; row < size.height; ++row) {
      for (int c = 0; c < 3; ++c) std::copy_n(picture_.row(c, row), size.width, copy_.rows(row)[c]);
    }
  }
  for (int c = 0; c < 3; ++c) {
    std::uint8_t& code = copy_.rows(y)[c][x];
    code = static_cast<std::uint8_t>((code * (255 - opacity) + colour[c] * opacity + 127) / 255);
  }
}

class SubtitleOverlay::Track {
 public:
  Track(Subtitles subtitles, Warn warn) : subtitles_(std::move(subtitles)), warn_(std::move(warn)) {
    std::error_code error;
    const std::string& path = subtitles_.path;
    if (path == "-" || std::filesystem::is_other(path, error))
      throw Error("subtitles can be read only from a file");
    if (!is_vobsub() && std::filesystem::file_size(path, error) <= kLargestTextFileBytes)
      text_ = subtitle_text(read_small_file(path), subtitles_.encoding,
                            [this](const std::string& message) { tell(message); });
    start_reading();
    painter_ = is_text_subtitle(decoder_->context().codec_id)
                   ? new_text_painter(decoder_->context(), reader_->format())
                   : new_bitmap_painter();
  }

  void draw(double time_s, CueCanvas& canvas) {
    const double own_s = time_s + subtitles_.origin_s;
    const bool is_quick = subtitles_.seeking == Seeking::kQuick;
    if (drawn_at_s_ &&
        (own_s < *drawn_at_s_ || (is_quick && own_s > *drawn_at_s_ + kWorthASeekS))) {
      painter_->forget_all();
      start_reading();
    }
    if (!drawn_at_s_ && is_quick) reader_->skip_toward(own_s);
    drawn_at_s_ = own_s;
    while (const av::Packet packet = reader_->next_by(own_s + 1e-3)) {
      const bool could = decoder_->decode(*packet, [&](const AVSubtitle& cue) {
        const double cue_s = cue.pts != AV_NOPTS_VALUE ? static_cast<double>(cue.pts) / AV_TIME_BASE
                                                       : reader_->time_of(*packet);
        painter_->add(cue, cue_s, decoder_->context());
      });
      if (!could && !std::exchange(has_lost_one_, true))
        tell(
            "has subtitles that are damaged or in another encoding, which are left out; "
            "--sub-encoding names one");
    }
    painter_->draw(own_s, canvas);
  }

 private:
  [[nodiscard]] bool is_vobsub() const { return extension_of(subtitles_.path) == "idx"; }
  void tell(const std::string& message) const {
    warn_(fmt::format("{}: {}", shown_path(subtitles_.path), message));
  }

  [[nodiscard]] std::unique_ptr<Demuxer> new_demuxer() const {
    if (is_vobsub()) return std::make_unique<Demuxer>(Demuxer::VobSubIndex{subtitles_.path});
    if (!text_) return std::make_unique<Demuxer>(subtitles_.path);
    return std::make_unique<Demuxer>(
        std::make_unique<InputBytes>(InputBytes::InMemory{*text_}), subtitles_.path,
        subtitles_.film_rate.numerator > 0 ? std::optional(subtitles_.film_rate) : std::nullopt);
  }

  void start_reading() {
    drawn_at_s_.reset();
    reader_ = std::make_unique<SubtitleReader>(new_demuxer());
    const std::vector<const AVStream*> tracks =
        streams_of(reader_->format(), AVMEDIA_TYPE_SUBTITLE);
    if (tracks.empty()) throw Error("has no subtitles");
    const int track = subtitles_.track.value_or(0);
    if (track < 0 || track >= std::ssize(tracks))
      throw Error("has no subtitle track {}: it has {}, counted from 0", track, tracks.size());
    reader_->keep(*tracks[track]);
    decoder_ = std::make_unique<SubtitleDecoder>(*tracks[track], text_ ? "" : subtitles_.encoding);
  }

  Subtitles subtitles_;
  Warn warn_;
  std::optional<std::string> text_;  // Of a text file, as UTF-8.
  std::unique_ptr<SubtitleReader> reader_;
  std::unique_ptr<SubtitleDecoder> decoder_;
  std::unique_ptr<CuePainter> painter_;
  std::optional<double> drawn_at_s_;
  bool has_lost_one_ = false;
};

SubtitleOverlay::SubtitleOverlay() = default;
SubtitleOverlay::~SubtitleOverlay() = default;

void SubtitleOverlay::open(const std::optional<Subtitles>& subtitles, const Warn& warn) {
  if (!subtitles) return track_.reset();
  try {
    track_ = std::make_unique<Track>(*subtitles, warn);
  } catch (const Error& error) {
    throw Error("{}: {}", shown_path(subtitles->path), error.what());
  }
}

Picture SubtitleOverlay::drawn_over(const Picture& picture, const Placement& placement,
                                    std::optional<Size> frame, double time_s) {
  const Size repeats = placement.repeats;
  Placement finer = placement;
  for (Size* size : {&finer.scaled, &finer.raster})
    *size = {size->width * repeats.width, size->height * repeats.height};
  if (repeats != Size{1, 1}) repeat_into(picture, finer.raster, repeated_);
  CueCanvas canvas(repeats == Size{1, 1} ? picture : repeated_.view(0), finer, frame, drawn_);
  if (track_) track_->draw(time_s, canvas);
  return canvas.result();
}

}  // namespace flyback
