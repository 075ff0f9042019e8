// The mask's pattern, as its lowest harmonics. Each is kept as far as the output can show it, so
// the pattern fades to its mean instead of beating against the pixels. With a the phase across a
// triad and b the phase down it:
//
//   grille   4/3 cos a + 2/3 cos 2a
//   dot      4/3 cos a cos b + 2/3 cos 2a          (a hexagonal lattice)
//   slot     a grille, times bridges that alternate from one triad to the next
#pragma once

#include "kernels/mask.h"
#include "pipeline/base/plane.h"
#include "pipeline/tube/projection.h"

namespace flyback {

class ShadowMask {
 public:
  // Close up, the mask has its true pitch as soon as the output resolves it.
  ShadowMask(const TubeSettings& tube, const Viewport& viewport, bool close_up);

  [[nodiscard]] bool is_visible() const { return peak_ > 0; }
  [[nodiscard]] kernels::MaskParams params(int channel, int first_column, int row) const;

 private:
  struct RowWeights {
    float first = 0;
    float second = 0;
    float offset = 0;
  };

  Plane columns_;  // `first` for each channel, then `second`.
  std::vector<RowWeights> rows_;
  float peak_ = 0;
};

}  // namespace flyback
