#include "embed/yuv420_picture.h"

#include "pipeline/base/error.h"

namespace flyback {
namespace {

Size checked_for_yuv420(Size size) {
  check_output_size(size, "the picture");
  if (size.width % 2 != 0 || size.height % 2 != 0)
    throw Error("4:2:0 needs even sides, not {}x{}", size.width, size.height);
  return size;
}

}  // namespace

Yuv420Picture::Yuv420Picture(Size size)
    : size_(checked_for_yuv420(size)),
      drawn_(size),
      subsampler_(new_srgb_subsampler({size}, kernels::Target::best())) {}

HostImage Yuv420Picture::image() {
  const flyback_image image = {drawn_.view().pixels, size_.width, size_.height, 0, FLYBACK_BGRA};
  return {&image, HostImage::kPicture};
}

void Yuv420Picture::write(std::uint8_t* packed_planes) {
  const std::ptrdiff_t luma_bytes = std::ptrdiff_t{size_.width} * size_.height;
  std::uint8_t* chroma = packed_planes + luma_bytes;
  subsampler_->run(drawn_.view(), {{packed_planes, chroma, chroma + luma_bytes / 4},
                                   {size_.width, size_.width / 2, size_.width / 2}});
}

}  // namespace flyback
