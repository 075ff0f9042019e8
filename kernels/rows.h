// What every kernel assumes of the rows that it is given.
#pragma once

#include <array>

namespace flyback {

// One of something for each channel: red, green, blue.
template <typename T>
using Rgb = std::array<T, 3>;

namespace kernels {

// Kernels work in whole vectors and have no tail loop, so they may read and write up to this many
// elements past `count`. Rows need no alignment.
inline constexpr int kMaxLanes = 16;

// Curves along a row, in the element's index.
struct Quadratic {
  float c0 = 0, c1 = 0, c2 = 0;
  [[nodiscard]] float at(float x) const { return c0 + x * (c1 + x * c2); }
};

struct Cubic {
  float c0 = 0, c1 = 0, c2 = 0, c3 = 0;
  [[nodiscard]] float at(float x) const { return c0 + x * (c1 + x * (c2 + x * c3)); }
};

}  // namespace kernels
}  // namespace flyback
