#include "io/media/images/exif.h"

#include <string_view>

namespace flyback {
namespace {

using namespace std::string_view_literals;

std::string_view as_text(std::span<const std::uint8_t> bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

// 0 past the end.
std::size_t number_at(std::string_view bytes, std::size_t at, std::size_t count, bool big_endian) {
  std::size_t value = 0;
  for (std::size_t i = 0; i < count && at + count <= bytes.size(); ++i)
    value = value * 256 + static_cast<unsigned char>(bytes[at + (big_endian ? i : count - 1 - i)]);
  return value;
}

std::optional<Orientation> orientation_in_directory(std::string_view tiff) {
  constexpr std::size_t kOrientationTag = 274;
  constexpr std::size_t kShortType = 3;
  constexpr std::size_t kEntryBytes = 12;
  // Some writers keep the name that the data has in a JPEG.
  if (tiff.starts_with("Exif\0\0"sv)) tiff.remove_prefix(6);
  if (!tiff.starts_with("II") && !tiff.starts_with("MM")) return std::nullopt;
  const auto number = [&](std::size_t at, std::size_t count) {
    return number_at(tiff, at, count, tiff[0] == 'M');
  };
  const std::size_t directory = number(4, 4);
  for (std::size_t entry = 0; entry < number(directory, 2); ++entry) {
    const std::size_t at = directory + 2 + entry * kEntryBytes;
    if (number(at, 2) == kOrientationTag)
      return exif_orientation(
          static_cast<int>(number(at + 8, number(at + 2, 2) == kShortType ? 2 : 4)));
  }
  return std::nullopt;
}

}  // namespace

std::optional<Orientation> exif_orientation(int number) {
  if (number < 1 || number > 8) return std::nullopt;
  return Orientation{number > 4, number % 4 == 2 || number % 4 == 3,
                     number % 4 == 3 || number % 4 == 0};
}

std::optional<Orientation> orientation_in_tiff(std::span<const std::uint8_t> bytes) {
  return orientation_in_directory(as_text(bytes));
}

// A chunk is its length, its name, its data and a checksum.
std::optional<Orientation> orientation_in_png(std::span<const std::uint8_t> bytes) {
  const std::string_view png = as_text(bytes);
  for (std::size_t at = png.starts_with("\x89PNG") ? 8 : 0; at + 8 <= png.size();) {
    const std::size_t length = number_at(png, at, 4, true);
    if (png.substr(at + 4, 4) == "eXIf")
      return orientation_in_directory(png.substr(at + 8, length));
    at += length + 12;
  }
  return std::nullopt;
}

}  // namespace flyback
