#pragma once

#include "io/figures/drawing.h"
#include "io/media/reading/contents.h"
#include "pipeline/base/image.h"
#include "pipeline/base/numbers.h"

namespace flyback {

// Along the whole of the picture's bottom edge.
struct SeekBar {
  // Its top edge: 16 pixels up, and more in a large window.
  static double top_in(Size picture);
  [[nodiscard]] double time_at(double x, Size picture) const;
  // Empty if there is none, or it has no title.
  [[nodiscard]] std::string chapter_at(double time_s) const;
  void draw(Drawing& drawing, Size picture) const;

  double duration_s = 0;
  std::vector<Chapter> chapters;
  double position_s = 0;
};

}  // namespace flyback
