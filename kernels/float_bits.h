// Working on a float's bits.
#pragma once

#include <cstring>

namespace flyback::kernels {

// Emscripten 3.1.6 has no std::bit_cast.
template <typename To, typename From>
To same_bits(From value) {
  static_assert(sizeof(To) == sizeof(From));
  To result;
  std::memcpy(&result, &value, sizeof result);
  return result;
}

// Adding this leaves the nearest whole number in the low bits of a float under 2^22. That takes
// one operation, where Highway's conversions also guard against overflow.
inline constexpr float kRounder = 0x1.8p23F;

}  // namespace flyback::kernels
