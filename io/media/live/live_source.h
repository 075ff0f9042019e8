// A screen, a window or a camera. Nothing is queued: a frame is captured when it is asked for, so
// it is always the newest.
#pragma once

#include <chrono>

#include "io/media/frame.h"

namespace flyback {

// Whether it is screen:, window: or camera:, and no file has that very name.
bool is_live_input(const std::string& name);

// One kind of device.
class Grabber {
 public:
  virtual ~Grabber() = default;
  // Null if there is no new picture. Throws an Error once the source has gone.
  virtual av::Frame grab() = 0;
  // Empty for a source that has a picture at any moment.
  [[nodiscard]] virtual std::optional<Ratio> own_rate() const { return std::nullopt; }
};

// Errors do not name the input; the caller does.
class LiveSource {
 public:
  static constexpr Ratio kTimeBase = {1, 60'000};

  // Waits for a first picture.
  LiveSource(const std::string& name, std::optional<Ratio> rate);

  [[nodiscard]] Ratio rate() const { return rate_; }
  [[nodiscard]] const VideoFrame& first_frame() const { return first_; }

  // Its times count from the first call. Empty if there is no new frame within the wait.
  std::optional<VideoFrame> newest(double wait_s);
  [[nodiscard]] double now_s() const;
  // Why it gives no more frames.
  [[nodiscard]] const std::optional<std::string>& loss() const { return loss_; }

 private:
  using Steady = std::chrono::steady_clock;

  std::optional<VideoFrame> grab();
  [[nodiscard]] VideoFrame frame_of(av::Frame image) const;

  std::unique_ptr<Grabber> grabber_;
  Ratio rate_;
  VideoFrame first_;
  std::optional<Steady::time_point> started_;
  double due_s_ = 0;
  std::optional<std::string> loss_;
};

}  // namespace flyback
