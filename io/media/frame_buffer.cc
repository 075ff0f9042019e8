#include "io/media/frame_buffer.h"

#include <utility>

#include "io/media/conversion/chroma_sharpening.h"
#include "io/media/conversion/colour_tags.h"
#include "io/media/subtitles/overlay.h"

namespace flyback {
namespace {

// A part of the upright picture, as a part of the stored one.
Box as_stored(Box box, Size upright, Orientation orientation) {
  if (orientation.flip_across) box.left = upright.width - box.right();
  if (orientation.flip_down) box.top = upright.height - box.bottom();
  return orientation.transposed ? Box{box.top, box.left, box.size.transposed()} : box;
}

// Its pixels must lie on whole bytes, and on the start of a pair where they are packed in pairs.
bool can_be_cut_at(const AVFrame& frame, const Box& box) {
  const AVPixFmtDescriptor& format = format_of(frame);
  return (format.flags & (AV_PIX_FMT_FLAG_BITSTREAM | AV_PIX_FMT_FLAG_BAYER)) == 0 &&
         box.left % (1 << format.log2_chroma_w) == 0 && box.top % (1 << format.log2_chroma_h) == 0;
}

PixelGrid pixels_of(const Box& box) {
  return {{1.0 * box.left, 1, box.size.width}, {1.0 * box.top, 1, box.size.height}};
}

}  // namespace

FrameBuffer::FrameBuffer(const kernels::KernelSet& kernels)
    : fitting_(kernels), cropped_(av::make_frame()), enlargement_(kernels) {}

FrameBuffer::~FrameBuffer() = default;

void FrameBuffer::set_subtitles(std::optional<Subtitles> subtitles, const Warn& warn) {
  if (subtitles == subtitles_) return;
  if (!overlay_) overlay_ = std::make_unique<SubtitleOverlay>();
  overlay_->open(subtitles, warn);
  subtitles_ = std::move(subtitles);
  stale_ = true;
}

void FrameBuffer::replace(VideoFrame frame) {
  frame_ = std::move(frame);
  subtitle_time_s_ = frame_.time_s;
  stale_ = true;
}

void FrameBuffer::set_subtitle_time(double time_s) {
  stale_ |= subtitles_ && time_s != subtitle_time_s_;
  subtitle_time_s_ = time_s;
}

Picture FrameBuffer::placed(const Placement& placement) {
  stale_ |= update_if_changed(placement_, placement);
  if (!std::exchange(stale_, false)) return picture_;
  const std::uint64_t serial = picture_.serial + 1;
  picture_ = frame_.image ? fitted() : drawn();
  if (subtitles_) {
    const std::optional<Size> size = frame_.image ? std::optional(frame_.shape.size) : std::nullopt;
    picture_ = overlay_->drawn_over(picture_, placement, size, subtitle_time_s_);
  }
  picture_.serial = serial;
  return picture_;
}

Picture FrameBuffer::fitted() {
  const auto& [crop, grid] = placement_.cutout;
  if (grid) return fitted_through(*grid);
  const Conversion::Layout layout = {frame_.orientation, placement_.scaled, placement_.raster};
  if (!crop) return fitting_.run(*frame_.image, layout);
  const Box stored = as_stored(*crop, frame_.shape.size, frame_.orientation);
  if (!can_be_cut_at(*frame_.image, stored)) return fitted_through(pixels_of(*crop));
  av_frame_unref(cropped_.get());
  av::check(av_frame_ref(cropped_.get(), frame_.image.get()), "cannot crop the picture");
  crop_in_place(*cropped_, stored);
  return fitting_.run(*cropped_, layout);
}

Picture FrameBuffer::fitted_through(const PixelGrid& grid) {
  if (update_if_changed(recovering_for_, std::optional(std::pair(grid, frame_.shape.size)))) {
    recoverer_ = recoverer(grid, frame_.shape.size);
    art_ = sharpened_ = PictureBuffer(grid.size());
  }
  recoverer_->run(enlargement_.at_its_own_size(frame_), art_);
  Picture art = art_.view(0);
  const AVPixFmtDescriptor& format = format_of(*frame_.image);
  if (const Size step = {1 << format.log2_chroma_w, 1 << format.log2_chroma_h};
      step != Size{1, 1}) {
    sharpen_chroma(art, grid, frame_.orientation.transposed ? step.transposed() : step, sharpened_);
    art = sharpened_.view(0);
  }
  if (placement_.scaled == art.size && placement_.raster == art.size) return art;
  return fitting_.run(art, {{}, placement_.scaled, placement_.raster});
}

Picture FrameBuffer::drawn() {
  const Size size = placement_.raster;
  if (update_if_changed(drawn_pattern_, frame_.pattern) || drawn_.size() != size)
    drawn_ = frame_.pattern != nullptr ? frame_.pattern->draw(size) : PictureBuffer(size);
  return drawn_.view(0);
}

}  // namespace flyback
