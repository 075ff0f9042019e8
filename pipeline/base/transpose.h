// Rows become columns. With a negative stride on one side, that is a quarter turn.
#pragma once

#include <cstddef>
#include <cstdint>

#include "pipeline/base/image.h"

namespace flyback {

// `size` is that of `from`. Strides are in pixels.
void transpose(const std::uint8_t* from, std::ptrdiff_t from_stride, Size size, std::uint8_t* to,
               std::ptrdiff_t to_stride);
void transpose(const std::uint32_t* from, std::ptrdiff_t from_stride, Size size, std::uint32_t* to,
               std::ptrdiff_t to_stride);

}  // namespace flyback
