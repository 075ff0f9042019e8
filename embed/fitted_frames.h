// A copy of the host's last frame, placed in the raster as `flyback render` would place it.
#pragma once

#include "embed/host_image.h"
#include "pipeline/front/resampler.h"

namespace flyback {

enum class Framed { kAsItIs, kByTheOptions };

class FittedFrames final : public HostFrame {
 public:
  // A frame that is sent as it is gives black in a mode of another size.
  void replace(const HostImage& image, Alpha alpha, Framed framed);

  [[nodiscard]] std::optional<Shape> shape() const override { return shape_; }
  Picture placed(const Placement& placement) override;

 private:
  void lay_out(const Placement& placement);

  std::optional<Shape> shape_;
  PictureBuffer incoming_;  // The monitor may still be reading the one before.
  bool has_incoming_ = false;
  PictureBuffer frame_;

  Size laid_out_for_;
  Placement placement_;
  std::optional<Resampler> resampler_;
  PictureBuffer raster_;
  Picture picture_;
};

}  // namespace flyback
