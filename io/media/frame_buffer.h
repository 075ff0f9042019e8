// The graphics card's frame buffer: the present frame, upright, in 8-bit RGB, fitted to the mode.
#pragma once

#include "io/media/frame.h"
#include "io/media/subtitles.h"
#include "io/media/unpacker.h"
#include "pipeline/front/presenter.h"

namespace flyback {

class FilterChain;

// A frame is converted only if it is asked for.
class FrameBuffer final : public HostFrame {
 public:
  explicit FrameBuffer(const kernels::KernelSet& kernels);
  ~FrameBuffer() override;
  FrameBuffer(const FrameBuffer&) = delete;
  FrameBuffer& operator=(const FrameBuffer&) = delete;

  // Throws if they cannot be read.
  void set_subtitles(std::optional<Subtitles> subtitles);
  void replace(VideoFrame frame);
  // Subtitles over a still go on changing.
  void set_subtitle_time(double time_s);
  [[nodiscard]] const VideoFrame& frame() const { return frame_; }

  [[nodiscard]] std::optional<Shape> shape() const override {
    return frame_.image ? std::optional(frame_.shape) : std::nullopt;
  }
  Picture placed(const Placement& placement) override;

 private:
  struct Layout {
    Orientation orientation;
    Placement placement;
    bool operator==(const Layout&) const = default;
  };

  void convert();
  void convert_drawn();
  void filter(AVFrame& source);
  void build_chain(const AVFrame& source);

  std::optional<Subtitles> subtitles_;
  VideoFrame frame_;
  double subtitle_time_s_ = 0;
  bool stale_ = true;
  Layout layout_;
  std::unique_ptr<FilterChain> chain_;
  av::Frame converted_;
  Unpacker unpacker_;
  PictureBuffer drawn_;
  const Pattern* drawn_pattern_ = nullptr;
  Picture picture_;
};

}  // namespace flyback
