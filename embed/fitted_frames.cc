#include "embed/fitted_frames.h"

#include <algorithm>

extern "C" {
#include <libswscale/swscale.h>
}

#include "pipeline/base/error.h"
#include "pipeline/board/yoke.h"

namespace flyback {
namespace {

constexpr int kRowPadding = 64;

int padded_stride(int bytes) { return round_up(bytes, kRowPadding) + kRowPadding; }

Size contained(Size frame, Point face_mm, Size raster) {
  if (frame == raster) return raster;
  const double wider = frame.width * face_mm.y / (frame.height * face_mm.x);
  return {std::max(round_to_int(raster.width * std::min(wider, 1.0)), 1),
          std::max(round_to_int(raster.height / std::max(wider, 1.0)), 1)};
}

}  // namespace

void FittedFrames::FreeScaler::operator()(SwsContext* scaler) const { sws_freeContext(scaler); }

FittedFrames::FittedFrames(Size frame_size, const TubeSettings& tube, const Mode& mode)
    : frame_size_(frame_size),
      scaled_(contained(frame_size, Yoke::picture_mm(tube, mode), mode.size())),
      scaler_(sws_getContext(
          frame_size.width, frame_size.height, AV_PIX_FMT_RGB24, scaled_.width, scaled_.height,
          AV_PIX_FMT_GBRP, SWS_BICUBIC | SWS_ACCURATE_RND | SWS_FULL_CHR_H_INT | SWS_FULL_CHR_H_INP,
          nullptr, nullptr, nullptr)),
      opaque_(static_cast<std::size_t>(padded_stride(3 * frame_size.width)) * frame_size.height),
      planes_(static_cast<std::size_t>(padded_stride(scaled_.width)) * scaled_.height * 3),
      codes_(mode.size()) {
  if (!scaler_)
    throw Error("cannot scale {}x{} into {}", frame_size.width, frame_size.height, mode.name);
}

void FittedFrames::show(const std::uint32_t* rgba) {
  const std::array<int, 4> from_strides = {padded_stride(3 * frame_size_.width)};
  const auto* pixel = reinterpret_cast<const std::uint8_t*>(rgba);
  for (std::ptrdiff_t y = 0; y < frame_size_.height; ++y) {
    std::uint8_t* out = opaque_.data() + y * from_strides[0];
    for (int x = 0; x < frame_size_.width; ++x, pixel += 4) {
      for (int c = 0; c < 3; ++c)
        *out++ = static_cast<std::uint8_t>((pixel[c] * pixel[3] + 127) / 255);
    }
  }

  const int stride = padded_stride(scaled_.width);
  const auto plane = [&](std::ptrdiff_t channel) {
    return planes_.data() + channel * stride * scaled_.height;
  };
  const std::array<const std::uint8_t*, 4> from = {opaque_.data()};
  const std::array<std::uint8_t*, 4> green_blue_red = {plane(1), plane(2), plane(0)};
  const std::array<int, 4> strides = {stride, stride, stride};
  sws_scale(scaler_.get(), from.data(), from_strides.data(), 0, frame_size_.height,
            green_blue_red.data(), strides.data());

  const Size margin = {(codes_.size().width - scaled_.width) / 2,
                       (codes_.size().height - scaled_.height) / 2};
  for (int y = 0; y < scaled_.height; ++y) {
    for (int c = 0; c < 3; ++c)
      std::copy_n(plane(c) + std::ptrdiff_t{y} * stride, scaled_.width,
                  codes_.rows(margin.height + y)[c] + margin.width);
  }
  ++serial_;
}

}  // namespace flyback
