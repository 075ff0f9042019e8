// IEEE 754's 16-bit floats, for numbers that are finite.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "kernels/float_bits.h"

namespace flyback::kernels {

inline constexpr std::uint32_t kHalfOne = 0x3c00;

inline float from_half(std::uint32_t bits) {
  const std::uint32_t size = bits & 0x7fffU;
  const float value = size < 0x400 ? static_cast<float>(size) * 0x1p-24F
                                   : same_bits<float>((size << 13U) + (112U << 23U));
  return (bits & 0x8000U) != 0 ? -value : value;
}

inline std::uint32_t to_half(float value) {
  const float size = std::min(std::abs(value), 65504.0F);
  const std::uint32_t bits = size < 0x1p-14F
                                 ? static_cast<std::uint32_t>(std::lround(size * 0x1p24F))
                                 : (same_bits<std::uint32_t>(size) - (112U << 23U) + 0x1000) >> 13U;
  return bits | (value < 0 ? 0x8000U : 0);
}

}  // namespace flyback::kernels
