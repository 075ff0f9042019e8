#include "io/media/conversion/unpacker.h"

#include <algorithm>

#include "io/media/conversion/colour_tags.h"
#include "pipeline/base/numbers.h"

namespace flyback {
namespace {

// The shares of red and blue in luma (ITU-R BT.601 and BT.709) give the whole matrix.
kernels::YcbcrParams params_for(const AVFrame& frame) {
  const bool bt709 = std::string_view(matrix_name(frame)) == "bt709";
  const double red = bt709 ? 0.2126 : 0.299;
  const double blue = bt709 ? 0.0722 : 0.114;
  const double green = 1 - red - blue;
  const bool full = is_full_range(frame);
  const double chroma_gain = full ? 2 : 2 * 255.0 / 224;
  const auto fixed = [](double factor) {
    return static_cast<std::int16_t>(round_to_int(factor * kernels::YcbcrParams::kOne));
  };
  return {.black = static_cast<std::int16_t>(full ? 0 : 16),
          .gain = fixed(full ? 1 : 255.0 / 219),
          .red_cr = fixed(chroma_gain * (1 - red)),
          .green_cb = fixed(chroma_gain * (1 - blue) * blue / green),
          .green_cr = fixed(chroma_gain * (1 - red) * red / green),
          .blue_cb = fixed(chroma_gain * (1 - blue)),
          .chroma_is_centred = frame.chroma_location == AVCHROMA_LOC_CENTER};
}

bool is_420(const AVFrame& frame) {
  return frame.format == AV_PIX_FMT_YUV420P || frame.format == AV_PIX_FMT_YUVJ420P;
}

}  // namespace

bool Unpacker::takes(const AVFrame& frame) {
  const std::string_view matrix = matrix_name(frame);
  // Chroma rows lie midway between luma rows, unless the frame says otherwise.
  const bool usual_420 = is_420(frame) && frame.chroma_location <= AVCHROMA_LOC_CENTER;
  return (usual_420 || frame.format == AV_PIX_FMT_YUV422P || frame.format == AV_PIX_FMT_YUVJ422P) &&
         (matrix == "bt601" || matrix == "bt709") && !has_unusual_matrix(frame) &&
         frame.width % 2 == 0 && frame.width >= kernels::kNarrowestYcbcrRow;
}

Picture Unpacker::unpack(const AVFrame& frame, std::uint64_t serial) {
  // A row's three channels lie together. What reads them may run a vector past the end.
  const std::ptrdiff_t pitch = round_up(frame.width, 64);
  codes_.resize(static_cast<std::size_t>(3 * pitch * frame.height + 64));
  scratch_.resize(static_cast<std::size_t>(frame.width) + 4);
  const kernels::YcbcrParams params = params_for(frame);
  const auto row = [&frame](int plane, std::ptrdiff_t y) -> const std::uint8_t* {
    return frame.data[plane] + y * frame.linesize[plane];
  };
  const auto channels = [pitch](std::uint8_t* red) {
    return Rgb<std::uint8_t*>{red, red + pitch, red + 2 * pitch};
  };
  const int last = (frame.height - 1) / 2;
  for (int y = 0; y < frame.height; ++y) {
    const int near = is_420(frame) ? y / 2 : y;
    const int far = is_420(frame) ? std::clamp(near + (y % 2 == 0 ? -1 : 1), 0, last) : y;
    kernel_(params,
            {row(0, y),
             {row(1, near), row(2, near)},
             {row(1, far), row(2, far)},
             scratch_.data(),
             channels(codes_.data() + 3 * pitch * y)},
            frame.width);
  }
  const auto [red, green, blue] = channels(codes_.data());
  return {
      {frame.width, frame.height}, {red, green, blue}, {3 * pitch, 3 * pitch, 3 * pitch}, serial};
}

}  // namespace flyback
