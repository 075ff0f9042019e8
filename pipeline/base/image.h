// What goes into a monitor, and what comes out.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

#include "kernels/rows.h"
#include "pipeline/base/large_allocator.h"

namespace flyback {

struct Size {
  int width = 0;
  int height = 0;
  [[nodiscard]] Size transposed() const { return {height, width}; }
  [[nodiscard]] double aspect() const { return static_cast<double>(width) / height; }
  bool operator==(const Size&) const = default;
};

// A part of a picture.
struct Box {
  int left = 0;
  int top = 0;
  Size size{};

  [[nodiscard]] int right() const { return left + size.width; }
  [[nodiscard]] int bottom() const { return top + size.height; }
  bool operator==(const Box&) const = default;
};

inline constexpr int kLongestOutputSide = 16384;
inline constexpr std::int64_t kMostOutputPixels = 70'000'000;

// Throws an Error that names `what` and the limit.
void check_output_size(Size size, std::string_view what);

// A view of the graphics card's frame buffer: three planes of 8-bit codes.
struct Picture {
  Size size;
  Rgb<const std::uint8_t*> planes{};
  Rgb<std::ptrdiff_t> strides{};
  std::uint64_t serial = 0;  // Changes whenever the codes do.

  [[nodiscard]] const std::uint8_t* row(int channel, int y) const {
    return planes[channel] + y * strides[channel];
  }
  [[nodiscard]] Picture part(const Box& box) const {
    const auto corner = [&](int channel) { return row(channel, box.top) + box.left; };
    return {box.size, {corner(0), corner(1), corner(2)}, strides, serial};
  }
};

// A frame buffer that owns its codes.
class PictureBuffer {
 public:
  PictureBuffer() = default;
  explicit PictureBuffer(Size size) : size_(size), codes_(3 * plane_size()) {}

  [[nodiscard]] Size size() const { return size_; }
  void set(int x, int y, Rgb<std::uint8_t> colour) {
    const auto at = static_cast<std::size_t>(y) * size_.width + x;
    for (std::size_t c = 0; c < 3; ++c) codes_[c * plane_size() + at] = colour[c];
  }
  [[nodiscard]] Rgb<std::uint8_t*> rows(int y) {
    std::uint8_t* red = codes_.data() + std::ptrdiff_t{y} * size_.width;
    return {red, red + plane_size(), red + 2 * plane_size()};
  }
  [[nodiscard]] Picture view(std::uint64_t serial) const {
    const std::uint8_t* red = codes_.data();
    return {size_,
            {red, red + plane_size(), red + 2 * plane_size()},
            {size_.width, size_.width, size_.width},
            serial};
  }

 private:
  [[nodiscard]] std::size_t plane_size() const {
    return static_cast<std::size_t>(size_.width) * size_.height;
  }

  Size size_;
  std::vector<std::uint8_t> codes_;
};

// sRGB is one word a pixel, 0xffRRGGBB. Linear light is two: half floats for red, green, blue and
// alpha, with sRGB's primaries. A colour beyond those has a channel under 0.
enum class Encoding { kSrgb, kLinear };
constexpr int words_in_a_pixel(Encoding encoding) { return encoding == Encoding::kLinear ? 2 : 1; }

// A view of pixels.
struct Canvas {
  Size size;
  std::uint32_t* pixels = nullptr;
  std::ptrdiff_t stride = 0;  // In words.
  Encoding encoding = Encoding::kSrgb;
  bool red_first = false;  // In sRGB: 0xffBBGGRR.

  [[nodiscard]] std::uint32_t* row(int y) const { return pixels + y * stride; }
  [[nodiscard]] std::uint32_t* at(int x, int y) const {
    return row(y) + std::ptrdiff_t{x} * words_in_a_pixel(encoding);
  }
};

class CanvasBuffer {
 public:
  explicit CanvasBuffer(Size size, Encoding encoding = Encoding::kSrgb)
      : size_(size),
        encoding_(encoding),
        pixels_(static_cast<std::size_t>(size.width) * size.height * words_in_a_pixel(encoding)) {}
  [[nodiscard]] Canvas view() {
    return {size_, pixels_.data(), std::ptrdiff_t{size_.width} * words_in_a_pixel(encoding_),
            encoding_};
  }
  bool operator==(const CanvasBuffer&) const = default;

 private:
  Size size_;
  Encoding encoding_;
  LargeVector<std::uint32_t> pixels_;
};

}  // namespace flyback
