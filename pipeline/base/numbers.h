// Small arithmetic that every layer needs.
#pragma once

#include <cmath>
#include <cstdint>
#include <numbers>

#include "kernels/rows.h"

namespace flyback {

inline constexpr double kPi = std::numbers::pi;

// Models work in double; kernels take float.
constexpr float as_float(double value) { return static_cast<float>(value); }
inline int round_to_int(double value) { return static_cast<int>(std::lround(value)); }
// Without SSE4, std::floor is slow enough to show in the per-line steps.
constexpr int floor_to_int(double value) {
  const auto toward_zero = static_cast<int>(value);
  return toward_zero - (value < toward_zero ? 1 : 0);
}
inline int ceil_to_int(double value) { return static_cast<int>(std::ceil(value)); }
constexpr double square(double value) { return value * value; }
constexpr int round_up(int value, int step) { return (value + step - 1) / step * step; }
// To the nearest even number, which subsampled video needs; at least 2.
inline int round_to_even(double value) { return value < 2 ? 2 : 2 * round_to_int(value / 2); }
// Never negative, unlike %.
constexpr int wrap(int value, int period) { return (value % period + period) % period; }
inline double wrap(double value, double period) {
  return value - period * std::floor(value / period);
}
inline double from_db(double decibels) { return std::pow(10.0, decibels / 20); }
inline double to_db(double ratio) { return 20 * std::log10(ratio); }

// Brings `kept` up to date. Returns whether that changed it.
template <typename Value>
bool update_if_changed(Value& kept, const Value& now) {
  if (kept == now) return false;
  kept = now;
  return true;
}

struct Point {
  double x = 0;
  double y = 0;
  bool operator==(const Point&) const = default;
};

// The straight line through two points, or the two lines through three.
constexpr double along(double x, Point from, Point to) {
  return from.y + (to.y - from.y) * (x - from.x) / (to.x - from.x);
}
constexpr double along(double x, Point from, Point knee, Point to) {
  return x < knee.x || knee.x == to.x ? along(x, from, knee) : along(x, knee, to);
}

using kernels::parabola_through;

// One step of a first-order lag. The implicit form is stable at any step, and needs no exp().
constexpr double lag(double value, double target, double step, double time_constant) {
  return value + (target - value) * (step / (step + time_constant));
}

// Noise is a pure function of its seed and its place, so no order of evaluation can change it.
constexpr std::uint64_t scramble(std::uint64_t seed, std::uint64_t place) {
  std::uint64_t bits = seed;
  for (int round = 0; round < 3; ++round) {
    bits = (bits + place + 1) * 0x9e3779b97f4a7c15ULL;
    bits ^= bits >> 31U;
  }
  return bits;
}

// Evenly spread over [-1, 1).
constexpr double scramble_signed(std::uint64_t seed, std::uint64_t place) {
  return static_cast<double>(scramble(seed, place) >> 11U) * 0x1p-52 - 1;
}

}  // namespace flyback
