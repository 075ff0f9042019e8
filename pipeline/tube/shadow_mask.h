// The mask's pattern, as its lowest harmonics. Each is kept as far as the output can show it, so
// the pattern fades to its mean instead of beating against the pixels. With a the phase across a
// triad and b the phase down it:
//
//   grille   4/3 cos a + 2/3 cos 2a
//   dot      4/3 cos a cos b + 2/3 cos 2a          (a hexagonal lattice)
//   slot     a grille, times bridges that alternate from one triad to the next
//
// Where the output resolves more than that, it goes over to the phosphors' true shapes.
#pragma once

#include "kernels/kernel_set.h"
#include "pipeline/base/plane.h"
#include "pipeline/tube/look.h"
#include "pipeline/tube/phosphor_shapes.h"
#include "pipeline/tube/projection.h"

namespace flyback {

class ShadowMask {
 public:
  // Close up, the mask has its true pitch as soon as the output resolves it.
  // `kernels` must outlive it.
  ShadowMask(const kernels::KernelSet& kernels, const TunedTube& tuned, const Viewport& viewport,
             Distance distance);

  // About how many times its mean a field peaks at. It never jumps as the viewer comes closer.
  static double usual_peak(const TunedTube& tuned, const Viewport& viewport);
  // Only a mask at its true pitch can be too fine to show.
  static double share_shown(const TunedTube& tuned, const Viewport& viewport);

  // A pattern that does not repeat is made in `scratch`.
  kernels::MaskRow row(int row, int first_column, int columns, kernels::StripRgb& scratch) const;
  [[nodiscard]] float peak() const { return peak_; }
  // Only a pattern that repeats is kept in fixed point.
  [[nodiscard]] bool has_fixed_rows() const { return peak_ <= 0 || !fixed_.empty(); }
  [[nodiscard]] kernels::MaskRowOf<kernels::Fixed> fixed_row(int row, int first_column) const;

 private:
  struct RowWeights {
    std::array<float, 2> of_columns{};
    float offset = 0;
  };

  void make_pattern(int row, int first_column, int columns, Rgb<float*> pattern) const;
  void keep_in_fixed_point();

  const kernels::KernelSet& kernels_;
  // A row's pattern is a weighted sum of two patterns of columns: rows c and 3 + c here.
  Plane columns_;
  std::vector<RowWeights> rows_;
  Plane repeating_;                    // A snapped mask's few rows, ready made.
  LargeVector<kernels::Fixed> fixed_;  // The same, with the same stride.
  std::optional<PhosphorShapes> shapes_;
  float of_harmonics_ = 1;
  float of_shapes_ = 0;
  float peak_ = 0;
};

}  // namespace flyback
