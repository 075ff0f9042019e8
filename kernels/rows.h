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

struct Quadratic {
  float c0 = 0, c1 = 0, c2 = 0;
  [[nodiscard]] float at(float x) const { return c0 + x * (c1 + x * c2); }
};

inline Quadratic parabola_through(const std::array<double, 3>& x, const std::array<double, 3>& y) {
  const double slope = (y[1] - y[0]) / (x[1] - x[0]);
  const double bend = ((y[2] - y[1]) / (x[2] - x[1]) - slope) / (x[2] - x[0]);
  return {static_cast<float>(y[0] - x[0] * (slope - bend * x[1])),
          static_cast<float>(slope - bend * (x[0] + x[1])), static_cast<float>(bend)};
}

struct Cubic {
  float c0 = 0, c1 = 0, c2 = 0, c3 = 0;
  [[nodiscard]] float at(float x) const { return c0 + x * (c1 + x * (c2 + x * c3)); }
};

}  // namespace kernels
}  // namespace flyback
