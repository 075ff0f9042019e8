#include "io/media/live/live_source.h"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <thread>

#include "io/media/live/grabbers.h"

namespace flyback {
namespace {

constexpr std::string_view kScreenPrefix = "screen:";
constexpr std::string_view kWindowPrefix = "window:";
constexpr std::string_view kCameraPrefix = "camera:";
constexpr Ratio kScreenRate = {60, 1};
// These two are tuning choices.
constexpr double kPollS = 0.001;
constexpr double kFirstPictureS = 5;  // A webcam may take two or three to wake.

std::unique_ptr<Grabber> grabber_for(const std::string& name, std::optional<Ratio> rate) {
  const std::string rest = name.substr(name.find(':') + 1);
  if (name.starts_with(kScreenPrefix)) return open_screen(rest);
  return name.starts_with(kWindowPrefix) ? open_x11_window(rest) : open_camera(rest, rate);
}

void sleep_s(double seconds) {
  std::this_thread::sleep_for(std::chrono::duration<double>(seconds));
}

}  // namespace

bool is_live_input(const std::string& name) {
  std::error_code ignored;
  return (name.starts_with(kScreenPrefix) || name.starts_with(kWindowPrefix) ||
          name.starts_with(kCameraPrefix)) &&
         !std::filesystem::exists(name, ignored);
}

LiveSource::LiveSource(const std::string& name, std::optional<Ratio> rate)
    : grabber_(grabber_for(name, rate)),
      rate_(grabber_->own_rate().value_or(rate.value_or(kScreenRate))) {
  const auto deadline = Steady::now() + std::chrono::duration<double>(kFirstPictureS);
  av::Frame image;
  while (!(image = grabber_->grab())) {
    if (Steady::now() > deadline) throw Error("gave no picture within {} s", kFirstPictureS);
    sleep_s(kPollS);
  }
  first_ = frame_of(std::move(image));
}

VideoFrame LiveSource::frame_of(av::Frame image) const {
  const AVRational pixel = image->sample_aspect_ratio;
  const Shape shape = {{image->width, image->height}, pixel.num > 0 ? av_q2d(pixel) : 1};
  return {.image = std::move(image), .shape = shape, .duration_s = 1 / rate_.value()};
}

double LiveSource::now_s() const {
  return started_ ? std::chrono::duration<double>(Steady::now() - *started_).count() : 0;
}

std::optional<VideoFrame> LiveSource::newest(double wait_s) {
  for (const auto deadline = Steady::now() + std::chrono::duration<double>(wait_s); !loss_;) {
    if (now_s() >= due_s_) {
      if (std::optional<VideoFrame> frame = grab()) return frame;
    }
    const double left_s = std::chrono::duration<double>(deadline - Steady::now()).count();
    if (left_s <= 0) break;
    sleep_s(std::min(std::max(due_s_ - now_s(), kPollS), left_s));
  }
  return std::nullopt;
}

std::optional<VideoFrame> LiveSource::grab() try {
  const Steady::time_point asked_at = Steady::now();
  av::Frame image = grabber_->grab();
  if (!image) return std::nullopt;
  if (!started_) started_ = asked_at;
  VideoFrame frame = frame_of(std::move(image));
  frame.time_s = frame.captured_s = std::chrono::duration<double>(asked_at - *started_).count();
  // A screen's frames keep to the ticks of its rate, so that a recording is even.
  if (!grabber_->own_rate()) {
    const double tick = std::floor(std::max(frame.captured_s, due_s_) * rate_.value() + 1e-6);
    frame.time_s = tick / rate_.value();
    due_s_ = (tick + 1) / rate_.value();
  }
  return frame;
} catch (const Error& error) {
  loss_ = error.what();
  return std::nullopt;
}

}  // namespace flyback
