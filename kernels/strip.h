// The light pass works down strips of the output, narrow enough for all that a row needs to stay in
// the nearest caches, and wide enough to pay for setting each kernel up. Their rows have a fixed
// size, so one pointer reaches all three channels.
#pragma once

#include <algorithm>
#include <cassert>

#include "kernels/fixed/fixed.h"
#include "kernels/rows.h"

namespace flyback::kernels {

inline constexpr int kStripWidth = 1536;

// Light is a float, or Fixed.
template <typename Light>
struct alignas(64) StripRowOf : std::array<Light, kStripWidth> {};
template <typename Light>
using StripRgbOf = Rgb<StripRowOf<Light>>;
using StripRow = StripRowOf<float>;
using StripRgb = StripRgbOf<float>;

// As far as kernels read, for so many columns.
template <typename Light>
void clear(StripRgbOf<Light>& rows, int columns) {
  const int count = std::min(columns + 2 * kMaxLanes, kStripWidth);
  for (StripRowOf<Light>& row : rows) std::fill_n(row.begin(), count, Light{});
}

// A quantity that bows alike to the left and right of the tube's axis, with x in millimetres.
struct Bowed {
  float on_axis = 0;
  float per_x2 = 0;
  [[nodiscard]] float at(float x2) const { return on_axis + per_x2 * x2; }
};

// Where a strip's columns lie. The last one is repeated to the full width.
struct Columns {
  static constexpr int kChunk = 32;

  Columns() = default;
  Columns(double first_mm, double step_mm, int columns) : count(columns) {
    assert(count >= 1 && count <= kStripWidth);
    for (int i = 0; i < kStripWidth; ++i) {
      x[i] = static_cast<float>(first_mm + step_mm * std::min(i, count - 1));
      x2[i] = x[i] * x[i];
    }
    for (int i = 0; i < count; i += kChunk) {
      const auto [least, most] = std::minmax_element(&x2[i], &x2[i] + kChunk);
      chunk_x2[0][i / kChunk] = *least;
      chunk_x2[1][i / kChunk] = *most;
    }
    const auto [least, most] = std::minmax_element(x2.begin(), x2.end());
    strip_x2 = {*least, *most};
    for (int i = 0; i < kStripWidth; ++i) {
      x_by_parity[i % 2][i / 2] = x[i];
      x2_by_parity[i % 2][i / 2] = x2[i];
      along_x[i] = to_share((x[i] - x.front()) / std::max(x.back() - x.front(), 1e-9F));
      along_x2[i] = to_share((x2[i] - *least) / std::max(*most - *least, 1e-9F));
    }
  }

  StripRow x{};
  StripRow x2{};
  // The least and the most of x^2, in each chunk and in all.
  using OfChunks = std::array<float, kStripWidth / kChunk + kMaxLanes>;
  std::array<OfChunks, 2> chunk_x2{};
  std::array<float, 2> strip_x2{};
  // For the fixed-point kernels: the even and the odd columns, and each column's share of the way
  // from the least to the most.
  using ByParity = std::array<std::array<float, kStripWidth / 2>, 2>;
  alignas(64) ByParity x_by_parity{};
  alignas(64) ByParity x2_by_parity{};
  StripRowOf<Fixed> along_x{};
  StripRowOf<Fixed> along_x2{};
  int count = 0;
};

// Both are multiples of Columns::kChunk.
struct ColumnRange {
  int begin = 0;
  int end = kStripWidth;
};

// Three channels that land nearly together are drawn together; otherwise a kernel takes one.
inline constexpr int kAllChannels = -1;

}  // namespace flyback::kernels
