#include "io/media/frame_buffer.h"

#include <doctest/doctest.h>

#include "io/media/conversion/yardstick.h"

namespace flyback {
namespace {

std::vector<std::uint8_t> green_of(const Picture& picture) {
  std::vector<std::uint8_t> codes;
  for (int y = 0; y < picture.size.height; ++y)
    codes.insert(codes.end(), picture.row(1, y), picture.row(1, y) + picture.size.width);
  return codes;
}

// The monitor may still measure the last field's currents. AddressSanitizer sees a read of freed
// codes.
TEST_CASE("a placed picture outlasts the frame that it came from") {
  constexpr Size kRaster = {64, 64};
  const auto frame = [](int kind) {
    return kind == 0 ? VideoFrame{nullptr, &find_pattern("bars")}
                     : noise_frame({32 * kind, 32 * kind}, kind);
  };
  FrameBuffer frames({});
  for (int first = 0; first < 4; ++first) {
    for (int second = 0; second < 4; ++second) {
      frames.replace(frame(first));
      const Picture picture = frames.placed({kRaster, kRaster});
      const std::vector<std::uint8_t> before = green_of(picture);
      frames.replace(frame(second));
      frames.set_subtitles(std::nullopt, nullptr);
      CHECK(green_of(picture) == before);
    }
  }
}

TEST_CASE("the frame buffer converts with the kernels that it is given") {
  kernels::KernelSet kernels;
  static int rows = 0;
  kernels.ycbcr = [](auto... /*arguments*/) { ++rows; };
  FrameBuffer frames(kernels);
  frames.replace(noise_frame({64, 48}, 0));
  frames.placed({{64, 48}, {64, 48}});
  CHECK(rows == 48);
}

}  // namespace
}  // namespace flyback
