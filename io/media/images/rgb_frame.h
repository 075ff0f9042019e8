// A frame for the pixels that another library has decoded.
#pragma once

#include <span>

#include "io/media/conversion/colour_tags.h"

namespace flyback {

inline VideoFrame new_rgb_frame(Size size, AVPixelFormat format,
                                std::span<const std::uint8_t> icc_profile) {
  av::Frame image = av::make_frame();
  image->format = format;
  image->width = size.width;
  image->height = size.height;
  av::check(av_frame_get_buffer(image.get(), 0), "cannot hold its picture");
  attach_profile(*image, icc_profile);
  return {.image = std::move(image), .shape = {size}};
}

inline VideoFrame shared_copy(const VideoFrame& frame) {
  return {av::Frame(av::allocated(av_frame_clone(frame.image.get()))),
          nullptr,
          frame.orientation,
          frame.shape,
          frame.time_s,
          frame.duration_s};
}

}  // namespace flyback
