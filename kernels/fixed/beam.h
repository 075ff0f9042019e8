// beam.h in fixed point. Light that comes out under 0 is left for the face to clip.
#pragma once

#include "kernels/beam.h"
#include "kernels/fixed/blend.h"

namespace flyback::kernels {

// For columns `step_mm` apart, up to `most_mm` either side of the axis.
inline bool suits_fixed(const BeamParams& p, float most_mm, float step_mm) {
  const float lines_in_a_chunk =
      2 * std::abs(p.position.per_x2) * most_mm * Columns::kChunk * step_mm;
  return p.roundness == 1 && suits_fixed_blend(p.width + lines_in_a_chunk, p.inverse_width,
                                               {0, most_mm * most_mm}, p.misconvergence);
}

using FixedBeamKernel = void (*)(const BeamParams& params, const Columns& columns,
                                 LineRingOf<Fixed> ring, int channel, StripRgbOf<Fixed>& row);
FixedBeamKernel fixed_beam_kernel(Target target);

}  // namespace flyback::kernels
