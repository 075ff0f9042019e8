#include "io/media/images/image_header.h"

#include <unistd.h>

#include <cstdlib>
#include <limits>
#include <sstream>
#include <string>

#include "pipeline/base/error.h"

namespace flyback {
namespace {

using namespace std::string_view_literals;

// Past the end, a file reads as zeros.
struct Bytes {
  int descriptor = -1;
  bool big_endian = true;

  [[nodiscard]] std::string text(std::int64_t at, std::size_t count) const {
    std::string bytes(count, '\0');
    return pread(descriptor, bytes.data(), count, at) < 0 ? std::string(count, '\0') : bytes;
  }
  [[nodiscard]] std::int64_t number(std::int64_t at, std::size_t count) const {
    const std::string bytes = text(at, count);
    std::int64_t value = 0;
    for (std::size_t i = 0; i < count; ++i)
      value = value * 256 + static_cast<unsigned char>(bytes[big_endian ? i : count - 1 - i]);
    return value;
  }
};

// Segments lead to the start of frame, which is any marker from C0 to CF but three.
std::optional<StatedSize> jpeg_size(const Bytes& file) {
  for (std::int64_t at = 2, segments = 0; file.number(at, 1) == 0xff && segments < 1000;
       at += 2 + file.number(at + 2, 2), ++segments) {
    const std::int64_t marker = file.number(at + 1, 1);
    if (marker / 16 == 0xc && marker != 0xc4 && marker != 0xc8 && marker != 0xcc)
      return StatedSize{file.number(at + 7, 2), file.number(at + 5, 2)};
  }
  return std::nullopt;
}

// A negative height is a picture stored from the top down.
std::optional<StatedSize> bmp_size(const Bytes& file) {
  const std::int64_t header_bytes = file.number(14, 4);
  if (header_bytes < 40 || header_bytes > 124) return std::nullopt;
  return StatedSize{file.number(18, 4),
                    std::abs(std::int64_t{static_cast<std::int32_t>(file.number(22, 4))})};
}

// The first directory's entries are sorted, and the size is among the first few.
StatedSize tiff_size(const Bytes& file) {
  constexpr int kWidthTag = 256;
  constexpr int kHeightTag = 257;
  constexpr int kShortType = 3;
  StatedSize size;
  const std::int64_t entries_at = file.number(4, 4) + 2;
  for (std::int64_t at = entries_at; at < entries_at + 48; at += 12) {
    const std::int64_t value = file.number(at + 8, file.number(at + 2, 2) == kShortType ? 2 : 4);
    if (file.number(at, 2) == kWidthTag) size.width = value;
    if (file.number(at, 2) == kHeightTag) size.height = value;
  }
  return size;
}

StatedSize pnm_size(const Bytes& file) {
  std::istringstream text(file.text(2, 1024));
  StatedSize size;
  for (std::int64_t* side : {&size.width, &size.height}) {
    while ((text >> std::ws).peek() == '#')
      text.ignore(std::numeric_limits<std::streamsize>::max(), '\n');
    text >> *side;
  }
  return size;
}

// The data window is four numbers: the first column and row, and the last.
std::optional<StatedSize> exr_size(const Bytes& file) {
  constexpr std::string_view kAttribute = "dataWindow\0box2i\0"sv;
  const std::size_t found = file.text(0, 1U << 14U).find(kAttribute);
  if (found == std::string::npos) return std::nullopt;
  const auto side = [&](int index) -> std::int64_t {
    const auto at = static_cast<std::int64_t>(found + kAttribute.size());
    return static_cast<std::int32_t>(file.number(at + 4 + 4 * index, 4));
  };
  return StatedSize{side(2) - side(0) + 1, side(3) - side(1) + 1};
}

}  // namespace

void check_size(StatedSize size) {
  if (size.height > 0 && size.width > kMostInputPixels / size.height) {
    throw Error("its picture of {}x{} is over the limit of {} megapixels", size.width, size.height,
                kMostInputPixels / 1'000'000);
  }
}

std::optional<StatedSize> stated_image_size(int descriptor) {
  const Bytes file = {descriptor};
  const std::string start = file.text(0, 4);
  if (start == "\x89PNG" && file.text(12, 4) == "IHDR")
    return StatedSize{file.number(16, 4), file.number(20, 4)};
  if (start.starts_with("\xff\xd8")) return jpeg_size(file);
  if (start == "v/1\x01") return exr_size({descriptor, false});
  if (start.starts_with("BM")) return bmp_size({descriptor, false});
  if (start == "II*\0"sv || start == "MM\0*"sv) return tiff_size({descriptor, start[0] == 'M'});
  if (start[0] == 'P' && start[1] >= '1' && start[1] <= '6') return pnm_size(file);
  return std::nullopt;
}

}  // namespace flyback
