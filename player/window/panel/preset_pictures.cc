#include "player/window/panel/preset_pictures.h"

#include "io/monitor_file.h"
#include "pipeline/base/error.h"
#include "pipeline/front/presenter.h"

namespace flyback {
namespace {

constexpr Size kSampleSize = {320, 240};

// A sun over hills, on a sky, in the middle of a game's screen.
Rgb<std::uint8_t> sample_colour(double x, double y) {
  if (y > 3.5 + 1.6 * std::sin(0.33 * x + 2.2)) return {60, 200, 90};
  if (square(x - 4) + square(y + 1.5) < 14) return {255, 240, 190};
  if (square(x + 6) / 4 + square(y + 3) < 3) return {255, 110, 100};
  return {70, 130, 240};
}

class SampleFrame final : public HostFrame {
 public:
  [[nodiscard]] std::optional<Shape> shape() const override { return Shape{kSampleSize}; }

  Picture placed(const Placement& placement) override {
    const Size raster = placement.raster;
    if (picture_.size() == raster) return picture_.view(serial_);
    picture_ = PictureBuffer(raster);
    const auto from_the_middle = [](int at, int count, int samples) {
      return std::floor((at + 0.5) * samples / count) - samples / 2.0;
    };
    for (int y = 0; y < raster.height; ++y) {
      for (int x = 0; x < raster.width; ++x) {
        picture_.set(x, y,
                     sample_colour(from_the_middle(x, raster.width, kSampleSize.width),
                                   from_the_middle(y, raster.height, kSampleSize.height)));
      }
    }
    return picture_.view(++serial_);
  }

 private:
  PictureBuffer picture_;
  std::uint64_t serial_ = 0;
};

}  // namespace

CanvasBuffer picture_of_monitor(const Settings& settings, Size size) {
  constexpr double kZoom = 20;
  SampleFrame frame;
  Presenter presenter({settings, {.size = size, .zoom = {kZoom}, .stops = 0}},
                      {.shape = frame.shape()}, frame, {});
  presenter.show([] {});
  CanvasBuffer picture(size);
  presenter.draw(picture.view());
  return picture;
}

PresetPictures::PresetPictures(std::vector<std::string> monitors, Size size)
    : size_(size), entries_(monitors.size(), {"", CanvasBuffer(size)}) {
  done_ = std::async(std::launch::async, [this, monitors = std::move(monitors)] {
    for (; made_ < std::ssize(monitors) && !is_abandoned_; ++made_) {
      Entry& entry = entries_[made_];
      try {
        const Settings settings = load_monitor(monitors[made_]);
        entry = {settings.description, picture_of_monitor(settings, size_)};
      } catch (const Error& error) {
        entry.description = error.what();
      }
    }
  });
}

}  // namespace flyback
