#include "embed/fitted_frames.h"

#include <algorithm>
#include <utility>

namespace flyback {
namespace {

// The part of a scaled axis that falls within the raster.
AxisWeights visible_part(int frame, int scaled, int raster) {
  return bicubic_weights(frame, scaled, std::max(scaled - raster, 0) / 2, std::min(scaled, raster));
}

FramingOptions without_unasked_search(FramingOptions options) {
  if (options.pixels.kind == PixelsOption::kNotGiven) options.pixels.kind = PixelsOption::kOff;
  if (options.pixels.kind == PixelsOption::kUsual) options.pixels.kind = PixelsOption::kNotGiven;
  return options;
}

}  // namespace

void FittedFrames::replace(const HostImage& image, Framed framed) {
  if (incoming_.size() != image.size()) incoming_ = PictureBuffer(image.size());
  image.read_into(incoming_);
  has_incoming_ = true;
  shape_ = framed == Framed::kAsItIs ? std::nullopt : std::optional(Shape{image.size()});
}

Picture FittedFrames::placed(const Placement& placement) {
  const bool is_new = std::exchange(has_incoming_, false);
  if (is_new) std::swap(frame_, incoming_);
  if (!is_new && placement == placement_) return picture_;
  if (placement != placement_ || frame_.size() != laid_out_for_) lay_out(placement);

  const Size scaled = placement.scaled;
  const Size raster = placement.raster;
  const Cutout& cutout = placement.cutout;
  Picture cut = frame_.view(picture_.serial + 1);
  if (cutout.crop) cut = cut.part(*cutout.crop);
  if (cutout.grid) {
    recoverer_->run(cut, art_);
    cut = art_.view(cut.serial);
  }
  if (cut.size == raster && scaled == raster) return picture_ = cut;
  if (shape_ || (scales_every_frame_ && resampler_)) {
    resampler_->run(cut, raster_, (raster.width - resampler_->size().width) / 2,
                    (raster.height - resampler_->size().height) / 2);
  }
  return picture_ = raster_.view(picture_.serial + 1);
}

void FittedFrames::lay_out(const Placement& placement) {
  placement_ = placement;
  laid_out_for_ = frame_.size();
  const Size scaled = placement.scaled;
  const Size raster = placement.raster;
  const Cutout& cutout = placement.cutout;
  raster_ = PictureBuffer(raster);
  if (laid_out_for_ == Size{}) return;
  const Size cut = cutout.size_from(laid_out_for_);
  if (cutout.grid) {
    recoverer_ = recoverer(*cutout.grid, laid_out_for_);
    art_ = PictureBuffer(cut);
  }
  resampler_.emplace(visible_part(cut.width, scaled.width, raster.width),
                     visible_part(cut.height, scaled.height, raster.height));
}

HostSource::HostSource(Size size, FramingOptions options, const Settings& monitor)
    : source_({Shape{size}}),
      survey_(Shape{size}, without_unasked_search(std::move(options)), monitor) {
  source_.cutout = survey_.cutout();
}

const Source& HostSource::seen_in(const HostImage& frame) {
  if (!survey_.has_seen_a_picture()) look_ahead_at(frame);
  return source_;
}

void HostSource::look_ahead_at(const HostImage& frame) {
  if (!survey_.wants_more() || frame.size() != source_.shape->size) return;
  PictureBuffer codes(frame.size());
  frame.read_into(codes);
  survey_.add(Luma(codes.view(0)));
  if (survey_.has_seen_a_picture()) source_.cutout = survey_.cutout();
}

}  // namespace flyback
