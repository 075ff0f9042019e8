// The graphics card's frame buffer: the present frame, upright, in 8-bit RGB, fitted to the mode.
#pragma once

#include "io/media/frame.h"
#include "pipeline/signal/graphics_card.h"

namespace flyback {

class FilterChain;

enum class Fit { kContain, kCover, kStretch };

struct Subtitles {
  std::string path;
  std::optional<int> track;  // Within that file, counted from 0.
  double origin_s = 0;       // The file's own time for 0.
};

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
  void set_subtitles(std::optional<Subtitles> subtitles);
  void show(VideoFrame frame);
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
  void build_chain();
  void convert();

  Fit fit_;
  TubeSettings tube_;
  std::optional<Subtitles> subtitles_;
  VideoFrame frame_;
  bool stale_ = true;
  Layout layout_;
  std::unique_ptr<FilterChain> chain_;
  av::Frame converted_;
  PictureBuffer drawn_;
  Picture picture_;
};

}  // namespace flyback
