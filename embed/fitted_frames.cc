#include "embed/fitted_frames.h"

#include <algorithm>
#include <utility>

namespace flyback {
namespace {

// The part of a scaled axis that falls within the raster.
AxisWeights visible_part(int frame, int scaled, int raster) {
  return bicubic_weights(frame, scaled, std::max(scaled - raster, 0) / 2, std::min(scaled, raster));
}

}  // namespace

void FittedFrames::replace(const HostImage& image, Alpha alpha, Framed framed) {
  if (incoming_.size() != image.size()) incoming_ = PictureBuffer(image.size());
  image.read_into(incoming_, alpha);
  has_incoming_ = true;
  shape_ = framed == Framed::kAsItIs ? std::nullopt : std::optional(Shape{image.size()});
}

Picture FittedFrames::placed(const Placement& placement) {
  const bool is_new = std::exchange(has_incoming_, false);
  if (is_new) std::swap(frame_, incoming_);
  if (!is_new && placement == placement_) return picture_;
  if (placement != placement_ || frame_.size() != laid_out_for_) lay_out(placement);

  const auto [scaled, raster] = placement;
  if (frame_.size() == raster && scaled == raster)
    return picture_ = frame_.view(picture_.serial + 1);
  if (shape_) {
    resampler_->run(frame_.view(0), raster_, (raster.width - resampler_->size().width) / 2,
                    (raster.height - resampler_->size().height) / 2);
  }
  return picture_ = raster_.view(picture_.serial + 1);
}

void FittedFrames::lay_out(const Placement& placement) {
  placement_ = placement;
  laid_out_for_ = frame_.size();
  const auto [scaled, raster] = placement;
  raster_ = PictureBuffer(raster);
  if (laid_out_for_ == Size{}) return;
  resampler_.emplace(visible_part(laid_out_for_.width, scaled.width, raster.width),
                     visible_part(laid_out_for_.height, scaled.height, raster.height));
}

}  // namespace flyback
