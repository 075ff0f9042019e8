// A copy of the host's last frame, placed in the raster as `flyback render` would place it.
#pragma once

#include "embed/host_image.h"
#include "pipeline/front/survey/survey.h"

namespace flyback {

enum class Framed { kAsItIs, kByTheOptions };

class FittedFrames final : public HostFrame {
 public:
  // A frame that is sent as it is gives black in a mode of another size.
  void replace(const HostImage& image, Framed framed);
  // Unless this is set, as it is for an encoder.
  void set_scales_every_frame(bool scales) { scales_every_frame_ = scales; }

  [[nodiscard]] std::optional<Shape> shape() const override { return shape_; }
  Picture placed(const Placement& placement) override;

 private:
  void lay_out(const Placement& placement);

  std::optional<Shape> shape_;
  PictureBuffer incoming_;  // The monitor may still be reading the one before.
  bool scales_every_frame_ = false;
  bool has_incoming_ = false;
  PictureBuffer frame_;

  Size laid_out_for_;
  Placement placement_;
  std::optional<Resampler> recoverer_;
  PictureBuffer art_;
  std::optional<Resampler> resampler_;
  PictureBuffer raster_;
  Picture picture_;
};

// A host's frames as a source. It cannot be looked ahead in, so a grid or black bars are looked for
// only if the options ask, and only in the first frame that has a picture.
class HostSource {
 public:
  // Throws an Error if the options do not suit frames of this size.
  HostSource(Size size, FramingOptions options, const Settings& monitor);

  [[nodiscard]] const Source& source() const { return source_; }
  const Source& seen_in(const HostImage& frame);
  // For a host that can: each such frame counts, and not only the first.
  void look_ahead_at(const HostImage& frame);

 private:
  Source source_;
  Survey survey_;
};

}  // namespace flyback
