#pragma once

#include <algorithm>

#include "pipeline/base/numbers.h"
#include "pipeline/signal/mode.h"

namespace flyback {

// A run of samples along a line, and the pixels that it falls on. Times outside the line wrap
// around. A step is one pixel, or shorter.
class LineWindow {
 public:
  LineWindow(const Mode& mode, double step_ns, int samples)
      : pixel_ns_(mode.pixel_ns()),
        line_pixels_(mode.line_pixels()),
        step_ns_(step_ns),
        samples_(samples),
        pixels_(at_pixel_rate() ? samples : ceil_to_int(samples * step_ns / pixel_ns_) + 2) {}

  // From the leading edge of H-sync.
  void move_to(double start_ns) {
    start_ns_ = start_ns;
    first_pixel_ = floor_to_int(start_ns / pixel_ns_ + (at_pixel_rate() ? 0.5 : 0));
  }

  [[nodiscard]] bool at_pixel_rate() const { return step_ns_ == pixel_ns_; }
  [[nodiscard]] double start_ns() const { return start_ns_; }
  [[nodiscard]] double step_ns() const { return step_ns_; }
  [[nodiscard]] int samples() const { return samples_; }
  [[nodiscard]] int first_pixel() const { return first_pixel_; }
  [[nodiscard]] int pixels() const { return pixels_; }

  // Calls mark(begin, end, offset) for each run of its pixels that falls on pixels [first, first +
  // count) of a line. `offset` is that of `begin` from `first`.
  template <typename Mark>
  void for_pixels(int first, int count, const Mark& mark) const {
    for (int at = wrap(first - first_pixel_, line_pixels_) - line_pixels_; at < pixels_;
         at += line_pixels_) {
      const int begin = std::max(at, 0);
      const int end = std::min(at + count, pixels_);
      if (begin < end) mark(begin, end, begin - at);
    }
  }

 private:
  double pixel_ns_;
  int line_pixels_;
  double step_ns_;
  int samples_;
  int pixels_;
  double start_ns_ = 0;
  int first_pixel_ = 0;
};

}  // namespace flyback
