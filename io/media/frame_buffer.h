// The graphics card's frame buffer: the present frame, upright, in 8-bit RGB, fitted to the mode.
#pragma once

#include "io/media/conversion/conversion.h"
#include "io/media/subtitles/subtitles.h"
#include "pipeline/base/error.h"
#include "pipeline/front/presenter.h"

namespace flyback {

// A frame is converted only if it is asked for.
class FrameBuffer final : public HostFrame {
 public:
  explicit FrameBuffer(const kernels::KernelSet& kernels);
  ~FrameBuffer() override;
  FrameBuffer(const FrameBuffer&) = delete;
  FrameBuffer& operator=(const FrameBuffer&) = delete;

  // Throws if they cannot be read.
  void set_subtitles(std::optional<Subtitles> subtitles, const Warn& warn);
  void replace(VideoFrame frame);
  // Subtitles over a still go on changing.
  void set_subtitle_time(double time_s);
  [[nodiscard]] const VideoFrame& frame() const { return frame_; }
  [[nodiscard]] bool has_subtitles() const { return subtitles_.has_value(); }
  [[nodiscard]] const std::optional<Subtitles>& subtitles() const { return subtitles_; }

  [[nodiscard]] std::optional<Shape> shape() const override {
    return frame_.image ? std::optional(frame_.shape) : std::nullopt;
  }
  Picture placed(const Placement& placement) override;
  [[nodiscard]] const television::Field* recorded_field() const override {
    return frame_.signal.get();
  }

 private:
  Picture fitted();
  Picture fitted_through(const PixelGrid& grid);
  Picture drawn();

  VideoFrame frame_;
  bool stale_ = true;
  Placement placement_;
  Picture picture_;

  Conversion fitting_;
  av::Frame cropped_;
  Conversion enlargement_;
  std::optional<std::pair<PixelGrid, Size>> recovering_for_;
  std::optional<Resampler> recoverer_;
  PictureBuffer art_;
  PictureBuffer sharpened_;
  PictureBuffer drawn_;
  const Pattern* drawn_pattern_ = nullptr;

  std::optional<Subtitles> subtitles_;
  std::unique_ptr<SubtitleOverlay> overlay_;
  double subtitle_time_s_ = 0;
};

}  // namespace flyback
