// A frame for the pixels that another library has decoded.
#pragma once

#include <algorithm>
#include <span>

#include "io/media/av.h"

namespace flyback {

inline VideoFrame new_rgb_frame(Size size, AVPixelFormat format,
                                std::span<const std::uint8_t> icc_profile) {
  av::Frame image = av::make_frame();
  image->format = format;
  image->width = size.width;
  image->height = size.height;
  av::check(av_frame_get_buffer(image.get(), 0), "cannot hold its picture");
  if (!icc_profile.empty()) {
    const AVFrameSideData* side = av::allocated(
        av_frame_new_side_data(image.get(), AV_FRAME_DATA_ICC_PROFILE, icc_profile.size()));
    std::copy(icc_profile.begin(), icc_profile.end(), side->data);
  }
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
