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

template <int kRed>
void read_over_black(const std::uint8_t* from, int count, Rgb<std::uint8_t*> planes) {
  Layout<4, kRed>::read(from, count, planes);
  for (std::uint8_t* codes : planes) {
    for (std::ptrdiff_t x = 0; x < count; ++x)
      codes[x] = static_cast<std::uint8_t>((codes[x] * from[4 * x + 3] + 127) / 255);
  }
}

// A field's top bits are repeated below it, so that its highest value is 255.
template <unsigned kShift, unsigned kBits>
void read_field(const std::uint8_t* from, int count, std::uint8_t* codes) {
  for (std::ptrdiff_t x = 0; x < count; ++x) {
    std::uint16_t word = 0;
    std::memcpy(&word, from + 2 * x, 2);
    const unsigned field = word >> kShift & ((1U << kBits) - 1);
    codes[x] = static_cast<std::uint8_t>(field << (8 - kBits) | field >> (2 * kBits - 8));
  }
}

void read_565(const std::uint8_t* from, int count, Rgb<std::uint8_t*> planes) {
  read_field<11, 5>(from, count, planes[0]);
  read_field<5, 6>(from, count, planes[1]);
  read_field<0, 5>(from, count, planes[2]);
}

struct Format {
  int id;
  int bytes;
  decltype(&Layout<4, 0>::read) read;  // Null where it cannot be a frame's.
  bool can_be_drawn_on = false;
  decltype(&Layout<4, 0>::write) write = nullptr;
};

constexpr auto kFormats = std::to_array<Format>({
    {FLYBACK_BGRA, 4, Layout<4, 2>::read, true, Layout<4, 2>::write},
    {FLYBACK_RGBA, 4, Layout<4, 0>::read, true, Layout<4, 0>::write},
    {FLYBACK_RGB, 3, Layout<3, 0>::read, true, Layout<3, 0>::write},
    {FLYBACK_RGBA_HALF, 8, nullptr, true},
    {FLYBACK_RGB565, 2, read_565},
    {FLYBACK_BGRA_OVER_BLACK, 4, read_over_black<2>},
    {FLYBACK_RGBA_OVER_BLACK, 4, read_over_black<0>},
});

const Format& format_of(int id, std::string_view what = {}) {
  for (const Format& format : kFormats) {
    if (format.id == id) return format;
  }
  throw Error("{} has the unknown format {}", what, id);
}

}  // namespace

HostImage::HostImage(const flyback_image* image, Role role) {
  const std::string_view what = role == kFrame ? "the frame" : "the picture";
  if (image == nullptr || image->pixels == nullptr) throw Error("{} has no pixels", what);
  const Format& format = format_of(image->format, what);
  if (role == kFrame && format.read == nullptr)
    throw Error("the format of half floats is for the picture, not the frame");
  if (role == kPicture && !format.can_be_drawn_on)
    throw Error("the format {} is for the frame, not the picture", format.id);
  pixels_ = static_cast<std::uint8_t*>(image->pixels);
  size_ = {image->width, image->height};
  format_ = image->format;
  check_output_size(size_, what);
  const std::ptrdiff_t packed = std::ptrdiff_t{size_.width} * format.bytes;
  stride_ = image->stride == 0 ? packed : image->stride;
  if (stride_ < packed && stride_ > -packed)
    throw Error("{} has a stride of {} bytes, and rows of {}", what, stride_, packed);
  if (is_linear() && !is_in_words())
    throw Error("{} has half floats, so it must be aligned to 4 bytes", what);
}

void HostImage::read_into(PictureBuffer& picture) const {
  const Format& format = format_of(format_);
  for (int y = 0; y < size_.height; ++y) format.read(row(y), size_.width, picture.rows(y));
}

void HostImage::draw(Presenter& presenter, std::optional<CanvasBuffer>& spare) const {
  const bool red_first = format_ != FLYBACK_BGRA;
  if (is_linear() || (format_of(format_).bytes == 4 && is_in_words())) {
    return presenter.draw({size_, reinterpret_cast<std::uint32_t*>(pixels_), stride_ / 4,
                           is_linear() ? Encoding::kLinear : Encoding::kSrgb, red_first});
  }
  if (!spare || spare->view().size != size_) spare.emplace(size_);
  Canvas canvas = spare->view();
  canvas.red_first = red_first;
  presenter.draw(canvas);
  for (int y = 0; y < size_.height; ++y)
    format_of(format_).write(canvas.row(y), size_.width, row(y));
}

}  // namespace flyback
