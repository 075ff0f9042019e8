// The graphics card's frame buffer: the present frame, upright, in 8-bit RGB, fitted to the mode.
#pragma once

#include "io/media/frame.h"
#include "io/media/subtitles.h"
#include "io/media/unpacker.h"
#include "pipeline/signal/graphics_card.h"

namespace flyback {

class FilterChain;

enum class Fit { kContain, kCover, kStretch };

// Whether a source is sent pixel for pixel in a mode of its size, on a face of this shape.
bool has_native_pixels(const Shape& shape, double face_aspect);

// A frame is converted only if it is asked for.
class FrameBuffer final : public PictureSource {
 public:
  FrameBuffer(Fit fit, const TubeSettings& tube);
  ~FrameBuffer() override;
  FrameBuffer(const FrameBuffer&) = delete;
  FrameBuffer& operator=(const FrameBuffer&) = delete;

  void set_tube(const TubeSettings& tube);
  // Throws if they cannot be read.
  void set_subtitles(std::optional<Subtitles> subtitles);
  void show(VideoFrame frame);
  // Subtitles over a still go on changing.
  void set_subtitle_time(double time_s);
  [[nodiscard]] bool has_frame() const { return frame_.image || frame_.pattern != nullptr; }
  [[nodiscard]] const VideoFrame& frame() const { return frame_; }

  Picture picture(const Mode& mode) override;

 private:
  struct Layout {
    Orientation orientation;
    Size scaled;  // Then cropped or padded to the raster.
    Size raster;
    bool operator==(const Layout&) const = default;
  };

  [[nodiscard]] Layout layout_for(const Mode& mode) const;
  void convert();
  void convert_drawn();
  void filter(AVFrame& source);
  void build_chain(const AVFrame& source);

  Fit fit_;
  TubeSettings tube_;
  std::optional<Subtitles> subtitles_;
  VideoFrame frame_;
  double subtitle_time_s_ = 0;
  bool stale_ = true;
  Layout layout_;
  std::unique_ptr<FilterChain> chain_;
  av::Frame converted_;
  Unpacker unpacker_;
  std::optional<PictureBuffer> drawn_;
  Picture picture_;
};

}  // namespace flyback
