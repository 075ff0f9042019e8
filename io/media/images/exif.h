// The orientation of an image that FFmpeg does not pass on.
#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "io/media/frame.h"

namespace flyback {

// EXIF's numbers are 1 to 8. Empty for any other.
std::optional<Orientation> exif_orientation(int number);

// From a TIFF file, or EXIF data, which has the same form.
std::optional<Orientation> orientation_in_tiff(std::span<const std::uint8_t> bytes);
// From a PNG file, or some of its chunks.
std::optional<Orientation> orientation_in_png(std::span<const std::uint8_t> bytes);

}  // namespace flyback
