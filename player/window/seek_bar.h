#pragma once

#include <optional>

#include "io/media/reading/contents.h"
#include "pipeline/base/image.h"
#include "pipeline/base/numbers.h"

namespace flyback {

// Along the whole of the window's bottom edge, with the time above it.
struct SeekBar {
  // Its top edge: 16 pixels up, and more in a large window.
  static double top_in(Size window);
  [[nodiscard]] double time_at(double x, Size window) const;
  void draw(const Canvas& canvas) const;

  double duration_s = 0;
  std::vector<Chapter> chapters;
  double position_s = 0;
  bool is_paused = false;
  std::optional<double> pointed_at_x{};
};

}  // namespace flyback
