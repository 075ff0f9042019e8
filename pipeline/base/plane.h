#pragma once

#include <algorithm>
#include <cassert>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "kernels/rows.h"
#include "pipeline/base/large_allocator.h"
#include "pipeline/base/numbers.h"

namespace flyback {

// Rows of samples for the kernels: each starts on a cache line and has a margin on both sides.
template <typename Sample>
class PlaneOf {
 public:
  PlaneOf() = default;
  // The margin is at least `margin` plus a vector. Everything starts at zero.
  PlaneOf(int width, int height, int margin = 0)
      : width_(width),
        height_(height),
        margin_(round_up(margin + kLine, kLine)),
        stride_(round_up(width, kLine) + 2 * margin_),
        lines_(static_cast<std::size_t>(stride_ / kLine * height)) {}

  [[nodiscard]] int width() const { return width_; }
  [[nodiscard]] int height() const { return height_; }
  [[nodiscard]] std::ptrdiff_t stride() const { return stride_; }
  [[nodiscard]] Sample* row(int y) { return const_cast<Sample*>(std::as_const(*this).row(y)); }
  [[nodiscard]] const Sample* row(int y) const {
    assert(y >= 0 && y < height_);
    return lines_.front().values.data() + y * stride_ + margin_;
  }

  // For assertions: whether a kernel may work on samples [first, end) of this row of the plane.
  [[nodiscard]] bool has_room(const Sample* row_start, double first, double end) const {
    const std::ptrdiff_t offset = row_start - row(0);
    return offset >= 0 && offset % stride_ == 0 && offset / stride_ < height_ &&
           first >= -margin_ && end + kLine <= static_cast<double>(stride_ - margin_);
  }

 private:
  static constexpr int kLine = kernels::kMaxLanes * sizeof(float) / sizeof(Sample);
  struct alignas(kLine * sizeof(Sample)) CacheLine {
    std::array<Sample, kLine> values{};
  };

  int width_ = 0;
  int height_ = 0;
  int margin_ = 0;
  std::ptrdiff_t stride_ = 0;
  LargeVector<CacheLine> lines_;
};
using Plane = PlaneOf<float>;

// Rows `first` to `first + 2`, as the three channels of one line.
template <typename Sample>
Rgb<Sample*> rgb_rows(PlaneOf<Sample>& plane, int first = 0) {
  return {plane.row(first), plane.row(first + 1), plane.row(first + 2)};
}
template <typename Sample>
Rgb<const Sample*> read_only(Rgb<Sample*> rows) {
  return {rows[0], rows[1], rows[2]};
}

// Continues a row's end values into its margins, as far as a kernel will read.
template <typename Sample>
void extend(Sample* row, int count, int before, int after) {
  std::fill(row - before, row, row[0]);
  std::fill(row + count, row + count + after, row[count - 1]);
}

}  // namespace flyback
