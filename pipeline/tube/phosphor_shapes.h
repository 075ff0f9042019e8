// The true dots, slots and stripes of phosphor on their black matrix, for an output that resolves
// them. Their edges are blurred by just enough to keep them from beating with the pixels.
#pragma once

#include "pipeline/base/plane.h"
#include "pipeline/base/settings.h"

namespace flyback {

// A mask's periods in output pixels, and where pixel 0 lies in it.
struct MaskLattice {
  Point period;
  Point origin;
};

// How many times its own mean a phosphor is as bright.
double phosphor_concentration(MaskKind mask);

class PhosphorShapes {
 public:
  // `width` is a multiple of kMaxLanes.
  PhosphorShapes(MaskKind mask, const MaskLattice& lattice, int width);

  // Over the mean.
  [[nodiscard]] double peak() const { return peak_; }
  // Adds `weight` times their light over its mean, less 1.
  void add_row(int row, int first_column, int columns, float weight, Rgb<float*> pattern) const;

 private:
  [[nodiscard]] double dot_cover(double distance2) const;

  MaskKind mask_;
  MaskLattice lattice_;
  // Each colour is two lattices, half a period apart down the face: rows c and 3 + c. For dots they
  // hold a column's squared distance from the nearest, and otherwise how much of it is phosphor.
  Plane columns_;
  double dot_radius_ = 0;
  double mean_cover_ = 1;
  double peak_ = 1;
};

}  // namespace flyback
