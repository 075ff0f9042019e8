// Rows become columns. With a negative stride on one side, that is a quarter turn.
#pragma once

#include <cstddef>
#include <cstdint>

#include "pipeline/base/image.h"

namespace flyback {

// `size` is that of `from`.
void transpose(const std::uint8_t* from, std::ptrdiff_t from_stride, Size size, std::uint8_t* to,
               std::ptrdiff_t to_stride);
// Both have one encoding.
void transpose(const Canvas& from, const Canvas& to);

}  // namespace flyback
