#pragma once

#include <cassert>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "kernels/rows.h"
#include "pipeline/base/large_allocator.h"
#include "pipeline/base/numbers.h"

namespace flyback {

// Rows of floats for the kernels: each starts on a cache line and has a margin on both sides.
class Plane {
 public:
  Plane() = default;
  // The margin is at least `margin` plus a vector. Everything starts at zero.
  Plane(int width, int height, int margin = 0)
      : width_(width),
        height_(height),
        margin_(round_up(margin + kernels::kMaxLanes, kLine)),
        stride_(round_up(width, kLine) + 2 * margin_),
        lines_(static_cast<std::size_t>(stride_ / kLine * height)) {}

  [[nodiscard]] int width() const { return width_; }
  [[nodiscard]] int height() const { return height_; }
  [[nodiscard]] std::ptrdiff_t stride() const { return stride_; }
  [[nodiscard]] float* row(int y) { return const_cast<float*>(std::as_const(*this).row(y)); }
  [[nodiscard]] const float* row(int y) const {
    assert(y >= 0 && y < height_);
    return lines_.front().values.data() + y * stride_ + margin_;
  }

  // For assertions: whether a kernel may work on samples [first, end) of this row of the plane.
  [[nodiscard]] bool has_room(const float* row_start, double first, double end) const {
    const std::ptrdiff_t offset = row_start - row(0);
    return offset >= 0 && offset % stride_ == 0 && offset / stride_ < height_ &&
           first >= -margin_ && end + kernels::kMaxLanes <= static_cast<double>(stride_ - margin_);
  }

 private:
  static constexpr int kLine = 16;
  struct alignas(kLine * sizeof(float)) CacheLine {
    std::array<float, kLine> values{};
  };

  int width_ = 0;
  int height_ = 0;
  int margin_ = 0;
  std::ptrdiff_t stride_ = 0;
  LargeVector<CacheLine> lines_;
};

// Rows `first` to `first + 2`, as the three channels of one line.
inline Rgb<float*> rgb_rows(Plane& plane, int first = 0) {
  return {plane.row(first), plane.row(first + 1), plane.row(first + 2)};
}
inline Rgb<const float*> read_only(Rgb<float*> rows) { return {rows[0], rows[1], rows[2]}; }

}  // namespace flyback
