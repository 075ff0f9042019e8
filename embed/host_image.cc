#include "embed/host_image.h"

#include <bit>
#include <cstring>

#include "pipeline/base/error.h"

namespace flyback {
namespace {

// With the layout known to the compiler, the loops below vectorise.
template <int kBytes, int kRed>
struct Layout {
  static void read(const std::uint8_t* from, int count, Rgb<std::uint8_t*> planes) {
    for (unsigned c = 0; c < 3; ++c) {
      std::uint8_t* codes = planes[c];
      const unsigned byte = kRed == 0 ? c : 2 - c;
      for (std::ptrdiff_t x = 0; x < count; ++x) {
        if constexpr (kBytes == 4) {
          std::uint32_t word = 0;
          std::memcpy(&word, from + kBytes * x, kBytes);
          codes[x] = static_cast<std::uint8_t>(word >> 8 * byte);
        } else {
          codes[x] = from[kBytes * x + byte];
        }
      }
    }
  }
  static_assert(std::endian::native == std::endian::little);
  static void write(const std::uint32_t* from, int count, std::uint8_t* to) {
    for (std::ptrdiff_t x = 0; x < count; ++x) {
      std::memcpy(to + kBytes * x, from + x, kBytes);
    }
  }
};

void put_over_black(const std::uint8_t* pixels, int count, Rgb<std::uint8_t*> planes) {
  for (std::uint8_t* codes : planes) {
    for (std::ptrdiff_t x = 0; x < count; ++x)
      codes[x] = static_cast<std::uint8_t>((codes[x] * pixels[4 * x + 3] + 127) / 255);
  }
}

struct Format {
  int bytes;
  decltype(&Layout<4, 0>::read) read;
  decltype(&Layout<4, 0>::write) write;
};

template <int kBytes, int kRed>
constexpr Format kFormat = {kBytes, Layout<kBytes, kRed>::read, Layout<kBytes, kRed>::write};

// In the order of flyback_format.
constexpr std::array<Format, 3> kFormats = {kFormat<4, 2>, kFormat<4, 0>, kFormat<3, 0>};

}  // namespace

HostImage::HostImage(const flyback_image* image, std::string_view what) {
  if (image == nullptr || image->pixels == nullptr) throw Error("{} has no pixels", what);
  if ((image->format < 0 || image->format >= std::ssize(kFormats)) &&
      image->format != FLYBACK_RGBA_HALF)
    throw Error("{} has the unknown format {}", what, image->format);
  pixels_ = static_cast<std::uint8_t*>(image->pixels);
  size_ = {image->width, image->height};
  format_ = image->format;
  check_output_size(size_, what);
  const std::ptrdiff_t packed =
      std::ptrdiff_t{size_.width} * (is_linear() ? 8 : kFormats[format_].bytes);
  stride_ = image->stride == 0 ? packed : image->stride;
  if (stride_ < packed && stride_ > -packed)
    throw Error("{} has a stride of {} bytes, and rows of {}", what, stride_, packed);
  if (is_linear() && !is_in_words())
    throw Error("{} has half floats, so it must be aligned to 4 bytes", what);
}

void HostImage::read_into(PictureBuffer& picture, Alpha alpha) const {
  const Format& format = kFormats[format_];
  for (int y = 0; y < size_.height; ++y) {
    format.read(row(y), size_.width, picture.rows(y));
    if (alpha == Alpha::kOverBlack && format.bytes == 4)
      put_over_black(row(y), size_.width, picture.rows(y));
  }
}

void HostImage::draw(Presenter& presenter, std::optional<CanvasBuffer>& spare) const {
  const bool red_first = format_ != FLYBACK_BGRA;
  if (is_linear() || (kFormats[format_].bytes == 4 && is_in_words())) {
    return presenter.draw({size_, reinterpret_cast<std::uint32_t*>(pixels_), stride_ / 4,
                           is_linear() ? Encoding::kLinear : Encoding::kSrgb, red_first});
  }
  if (!spare || spare->view().size != size_) spare.emplace(size_);
  Canvas canvas = spare->view();
  canvas.red_first = red_first;
  presenter.draw(canvas);
  for (int y = 0; y < size_.height; ++y)
    kFormats[format_].write(canvas.row(y), size_.width, row(y));
}

}  // namespace flyback
