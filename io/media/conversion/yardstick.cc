#include "io/media/conversion/yardstick.h"

#include <cstring>

#include "io/media/conversion/filter_chain.h"
#include "pipeline/base/numbers.h"

namespace flyback {

VideoFrame noise_frame(Size size, int number) {
  av::Frame image = av::make_frame();
  image->format = AV_PIX_FMT_YUV420P;
  image->width = size.width;
  image->height = size.height;
  av::check(av_frame_get_buffer(image.get(), 0), "cannot allocate a frame");
  for (int plane = 0; plane < 3; ++plane) {
    const int bytes = image->linesize[plane] * (plane == 0 ? size.height : (size.height + 1) / 2);
    const auto seed = static_cast<std::uint64_t>(number) * 3 + plane;
    for (int i = 0; i < bytes; ++i) {
      image->data[plane][i] = static_cast<std::uint8_t>(
          126 + (plane == 0 ? 100 : 40) * scramble_signed(seed, static_cast<std::uint64_t>(i)));
    }
  }
  return {std::move(image), nullptr, {}, {size}};
}

VideoFrame frame_of(const Canvas& drawn) {
  av::Frame image = av::make_frame();
  image->format = AV_PIX_FMT_BGRA;
  image->width = drawn.size.width;
  image->height = drawn.size.height;
  av::check(av_frame_get_buffer(image.get(), 0), "cannot allocate a frame");
  for (int y = 0; y < drawn.size.height; ++y) {
    std::memcpy(image->data[0] + std::ptrdiff_t{y} * image->linesize[0], drawn.row(y),
                sizeof(*drawn.pixels) * drawn.size.width);
  }
  return {std::move(image), nullptr, {}, {drawn.size}};
}

VideoFrame copy_of(const VideoFrame& frame) {
  av::Frame image(frame.image ? av::allocated(av_frame_clone(frame.image.get())) : nullptr);
  return {std::move(image), frame.pattern,    frame.orientation, frame.shape,
          frame.time_s,     frame.duration_s, frame.captured_s,  frame.signal};
}

Yardstick::Yardstick(const VideoFrame& example, Size size)
    : chain_(std::make_unique<FilterChain>(*example.image)), resized_(av::make_frame()) {
  chain_->add("scale", {{"w", std::to_string(size.width)},
                        {"h", std::to_string(size.height)},
                        {"flags", "bicubic"}});
  chain_->add("format", {{"pix_fmts", "bgra"}}).finish();
}

Yardstick::Yardstick(const VideoFrame& drawn)
    : chain_(std::make_unique<FilterChain>(*drawn.image)), resized_(av::make_frame()) {
  chain_->add("scale", {{"flags", "bicubic+accurate_rnd"}, {"out_color_matrix", "bt709"}});
  chain_->add("format", {{"pix_fmts", "yuv420p"}}).finish();
}

Yardstick::~Yardstick() = default;

void Yardstick::resize(const VideoFrame& frame) {
  chain_->push(frame.image.get());
  chain_->pull(*resized_);
}

}  // namespace flyback
