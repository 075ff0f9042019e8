#pragma once

#include <cstdint>
#include <optional>

namespace flyback {

struct StatedSize {
  std::int64_t width = 0;
  std::int64_t height = 0;
};

// What the header of a PNG, JPEG, BMP, TIFF or PNM file says. FFmpeg tells only after it has read
// the whole file, and forgets a size that it refuses. The descriptor's position does not move.
std::optional<StatedSize> stated_image_size(int descriptor);

}  // namespace flyback
