#include "io/regression/ssim.h"

#include <algorithm>

#include "pipeline/base/numbers.h"

namespace flyback {
namespace {

constexpr int kWindowSide = 8;

double of_window(const Picture& a, const Picture& b, int channel, int left, int top, Size window) {
  int sum_a = 0;
  int sum_b = 0;
  int squares = 0;
  int products = 0;
  for (int y = top; y < top + window.height; ++y) {
    const std::uint8_t* one = a.row(channel, y) + left;
    const std::uint8_t* other = b.row(channel, y) + left;
    for (int x = 0; x < window.width; ++x) {
      sum_a += one[x];
      sum_b += other[x];
      squares += one[x] * one[x] + other[x] * other[x];
      products += one[x] * other[x];
    }
  }
  constexpr double kC1 = square(0.01 * 255);
  constexpr double kC2 = square(0.03 * 255);
  const double count = window.width * window.height;
  const double mean_product = sum_a / count * (sum_b / count);
  const double mean_squares = square(sum_a / count) + square(sum_b / count);
  const double freedom = std::max(count - 1, 1.0);
  const double covariance = (products - count * mean_product) / freedom;
  const double variances = (squares - count * mean_squares) / freedom;
  return (2 * mean_product + kC1) * (2 * covariance + kC2) /
         ((mean_squares + kC1) * (variances + kC2));
}

}  // namespace

double structural_similarity(const Picture& a, const Picture& b) {
  const Size window = {std::min(kWindowSide, a.size.width), std::min(kWindowSide, a.size.height)};
  double sum = 0;
  double windows = 0;
  for (int c = 0; c < 3; ++c) {
    for (int top = 0; top + window.height <= a.size.height; top += kWindowSide / 2) {
      for (int left = 0; left + window.width <= a.size.width; left += kWindowSide / 2) {
        sum += of_window(a, b, c, left, top, window);
        ++windows;
      }
    }
  }
  return sum / windows;
}

}  // namespace flyback
