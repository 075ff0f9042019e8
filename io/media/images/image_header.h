#pragma once

#include <cstdint>
#include <optional>

namespace flyback {

inline constexpr std::int64_t kMostInputPixels = 140'000'000;

struct StatedSize {
  std::int64_t width = 0;
  std::int64_t height = 0;
};

// Throws an Error if it is over the limit.
void check_size(StatedSize size);

// What the header of a PNG, JPEG, BMP, TIFF, PNM or EXR file says. FFmpeg tells only after it has
// read the whole file, and forgets a size that it refuses. The descriptor's position does not move.
std::optional<StatedSize> stated_image_size(int descriptor);

}  // namespace flyback
