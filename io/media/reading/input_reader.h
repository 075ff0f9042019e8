// One kind of input: a file that FFmpeg reads, a run of images, a live source, a pattern or a
// composite signal.
#pragma once

#include "io/media/reading/input.h"
#include "pipeline/base/error.h"

namespace flyback {

class ImageRun;
class InputBytes;
class Scout;

// Errors and warnings do not name the input; Input does. Its methods say what these do.
class InputReader {
 public:
  virtual ~InputReader() = default;

  [[nodiscard]] virtual InputInfo info() const = 0;

  // These five come before begin(). A pattern has no image.
  [[nodiscard]] virtual const AVFrame* first_image() { return nullptr; }
  virtual void show_frames_to(Scout& /*scout*/) {}
  [[nodiscard]] virtual bool may_hide_interlace() { return false; }
  virtual void assume_interlaced(Parity /*first_field*/) {}
  [[nodiscard]] virtual double frame_time_s(double time_s) { return time_s; }

  virtual void begin(const Reading& /*reading*/) {}
  virtual std::optional<MediaItem> next() = 0;
  [[nodiscard]] virtual LiveSource* live() { return nullptr; }
  [[nodiscard]] virtual std::vector<std::string> warnings() const { return {}; }
  // Such as "is truncated".
  [[nodiscard]] virtual std::optional<std::string> damage() const { return std::nullopt; }
};

// `controls` must outlive each.
std::unique_ptr<InputReader> new_file_reader(std::unique_ptr<InputBytes> bytes,
                                             const std::string& path, const InputOptions& options,
                                             InputControls& controls);
std::unique_ptr<InputReader> new_images_reader(std::unique_ptr<ImageRun> images, bool is_seekable,
                                               const InputControls& controls);
std::unique_ptr<InputReader> new_live_reader(const std::string& name, std::optional<Ratio> rate,
                                             const InputControls& controls);
std::unique_ptr<InputReader> new_signal_reader(const std::string& path,
                                               const television::CvbsOptions& options,
                                               InputControls& controls);
std::unique_ptr<InputReader> new_pattern_reader(const Pattern& pattern);

}  // namespace flyback
