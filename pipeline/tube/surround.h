// What lies outside the glass: the bezel, or black. It never changes, so it is drawn once, and only
// for the ends of each row that the face does not cover.
#pragma once

#include <vector>

#include "kernels/kernel_set.h"
#include "pipeline/tube/projection.h"

namespace flyback {

struct Outline {
  Outline(const TubeSettings& tube, Point picture_mm);

  Point face_mm;     // On the face.
  Point monitor_mm;  // In the viewer's plane.
};

class Surround {
 public:
  Surround(const TubeSettings& tube, const Outline& outline, const Viewport& viewport);

  // `first_column` is a multiple of kMaxLanes. The glow's rows start at it.
  void cover(const kernels::KernelSet& kernels, int row, int first_column, int columns,
             const kernels::GlowRows& glow, Rgb<float*> light) const;

 private:
  // Columns [begin, end), both multiples of kMaxLanes, and where their values are kept.
  struct Stretch {
    int begin = 0;
    int end = 0;
    std::size_t stored_at = 0;
  };

  std::vector<std::array<Stretch, 2>> rows_;
  std::vector<float> face_;
  std::vector<float> shade_;
  std::vector<float> sheen_;
};

}  // namespace flyback
