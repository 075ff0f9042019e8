// The inputs that have pictures and nothing else.
#include <utility>

#include "io/media/conversion/conversion.h"
#include "io/media/live/live_source.h"
#include "io/media/reading/input_reader.h"
#include "io/media/reading/scout.h"

namespace flyback {
namespace {

class PatternReader final : public InputReader {
 public:
  explicit PatternReader(const Pattern& pattern) : pattern_(pattern) {}

  [[nodiscard]] InputInfo info() const override { return {}; }
  std::optional<MediaItem> next() override {
    if (std::exchange(has_ended_, true)) return std::nullopt;
    return VideoFrame{.image = nullptr, .pattern = &pattern_, .duration_s = HUGE_VAL};
  }

 private:
  const Pattern& pattern_;
  bool has_ended_ = false;
};

class ImagesReader final : public InputReader {
 public:
  ImagesReader(std::unique_ptr<ImageRun> images, bool is_seekable, const InputControls& controls)
      : images_(std::move(images)), controls_(controls), first_(images_->next()) {
    if (!first_) throw Error("is damaged, and holds no picture that can be decoded");
    images_->seek(0);
    info_.shape = first_->shape;
    info_.first_frame_s = first_->time_s;
    info_.duration_s = images_->duration_s();
    info_.is_still = !info_.duration_s;
    info_.is_seekable = is_seekable;
    info_.rate = images_->rate();
    if (!info_.is_still) info_.frame_rate = info_.rate;
    info_.time_base = images_->time_base();
  }

  [[nodiscard]] InputInfo info() const override { return info_; }
  const AVFrame* first_image() override { return first_->image.get(); }
  void show_frames_to(Scout& scout) override { scout.look_through(*images_); }

  double frame_time_s(double time_s) override {
    if (info_.is_still) return time_s;
    images_->seek(time_s);
    const std::optional<VideoFrame> showing = images_->next();
    return showing ? std::min(showing->time_s, time_s) : time_s;
  }

  void begin(const Reading& reading) override {
    first_.reset();
    images_->seek(reading.from_s);
    gives_pictures_ = !reading.sound_only;
  }

  std::optional<MediaItem> next() override {
    if (controls_.interrupted || !gives_pictures_) return std::nullopt;
    std::optional<VideoFrame> frame = images_->next();
    if (!frame) return std::nullopt;
    if (info_.is_still) frame->duration_s = HUGE_VAL;
    return std::move(*frame);
  }

  [[nodiscard]] std::vector<std::string> warnings() const override { return images_->warnings(); }

 private:
  std::unique_ptr<ImageRun> images_;
  const InputControls& controls_;
  std::optional<VideoFrame> first_;
  InputInfo info_;
  bool gives_pictures_ = true;
};

class LiveReader final : public InputReader {
 public:
  LiveReader(const std::string& name, std::optional<Ratio> rate, const InputControls& controls)
      : source_(name, rate), controls_(controls) {
    info_.shape = source_.first_frame().shape;
    info_.is_still = info_.is_seekable = false;
    info_.is_live = true;
    info_.rate = info_.frame_rate = source_.rate();
    info_.time_base = LiveSource::kTimeBase;
  }

  [[nodiscard]] InputInfo info() const override { return info_; }
  const AVFrame* first_image() override { return source_.first_frame().image.get(); }
  void show_frames_to(Scout& scout) override { scout.look_at(source_.first_frame()); }
  LiveSource* live() override { return &source_; }

  std::optional<MediaItem> next() override {
    constexpr double kHeedsInterruptionS = 0.05;
    while (!controls_.interrupted && !source_.loss()) {
      if (std::optional<VideoFrame> frame = source_.newest(kHeedsInterruptionS))
        return std::move(*frame);
    }
    return std::nullopt;
  }

  [[nodiscard]] std::vector<std::string> warnings() const override {
    if (!source_.loss()) return {};
    return {*source_.loss()};
  }

 private:
  LiveSource source_;
  const InputControls& controls_;
  InputInfo info_;
};

}  // namespace

std::unique_ptr<InputReader> new_pattern_reader(const Pattern& pattern) {
  return std::make_unique<PatternReader>(pattern);
}

std::unique_ptr<InputReader> new_images_reader(std::unique_ptr<ImageRun> images, bool is_seekable,
                                               const InputControls& controls) {
  return std::make_unique<ImagesReader>(std::move(images), is_seekable, controls);
}

std::unique_ptr<InputReader> new_live_reader(const std::string& name, std::optional<Ratio> rate,
                                             const InputControls& controls) {
  return std::make_unique<LiveReader>(name, rate, controls);
}

}  // namespace flyback
