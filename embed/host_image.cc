#include "embed/host_image.h"

#include <bit>
#include <cstring>

#include "pipeline/base/error.h"

namespace flyback {
namespace {

std::uint32_t with_red_first(std::uint32_t pixel) {
  return (pixel >> 16U & 0xffU) | (pixel & 0xff00U) | pixel << 16U | 0xff000000U;
}

// With the layout known to the compiler, the loops below vectorise.
template <int kBytes, int kRed>
struct Layout {
  static void read(const std::uint8_t* from, int count, Rgb<std::uint8_t*> planes) {
    for (std::ptrdiff_t x = 0; x < count; ++x) {
      planes[0][x] = from[kBytes * x + kRed];
      planes[1][x] = from[kBytes * x + 1];
      planes[2][x] = from[kBytes * x + 2 - kRed];
    }
  }
  static_assert(std::endian::native == std::endian::little);
  static void write(const std::uint32_t* from, int count, std::uint8_t* to) {
    for (std::ptrdiff_t x = 0; x < count; ++x) {
      const std::uint32_t word = kRed == 0 ? with_red_first(from[x]) : from[x];
      std::memcpy(to + kBytes * x, &word, kBytes);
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
  if (is_linear() || (kFormats[format_].bytes == 4 && is_in_words())) {
    const Canvas own = {size_, reinterpret_cast<std::uint32_t*>(pixels_), stride_ / 4,
                        is_linear() ? Encoding::kLinear : Encoding::kSrgb};
    presenter.draw(own);
    for (int y = 0; y < size_.height && format_ == FLYBACK_RGBA; ++y)
      std::transform(own.row(y), own.row(y) + size_.width, own.row(y), with_red_first);
    return;
  }
  if (!spare || spare->view().size != size_) spare.emplace(size_);
  const Canvas canvas = spare->view();
  presenter.draw(canvas);
  for (int y = 0; y < size_.height; ++y)
    kFormats[format_].write(canvas.row(y), size_.width, row(y));
}

}  // namespace flyback
