// One scan line, swept across a strip's columns: the horizontal half of the deflection warp.
//
// Each column takes the line's samples under the spot. It also gets the line's ripple: how far the
// light rises above its mean in the middle of the line, which falls as the spot grows with current.
#pragma once

#include "kernels/strip.h"
#include "kernels/target.h"

namespace flyback::kernels {

template <typename Light>
struct SweptLineOf {
  StripRgbOf<Light> light;
  StripRgbOf<Light> ripple;
};
using SweptLine = SweptLineOf<float>;

struct SweepParams {
  // A column lies at sample `centre + x * samples_per_mm`. Sample k covers [k, k + 1).
  float centre = 0;
  Bowed samples_per_mm{1};
  float longest_step = 1;  // In samples, from one column to the next.
  // Positions are held within these. Samples must exist for width / 2 + 2 + 2 kMaxLanes beyond.
  float lowest = 0;
  float highest = 0;
  float width = 1;  // The widest that the blur gets, in samples.
  Bowed inverse_width{1};
  float roundness = 0;
  // In blur widths: red lands `misconvergence + x * misconvergence_per_mm` right of green, and blue
  // as far left.
  float misconvergence = 0;
  float misconvergence_per_mm = 0;
  Rgb<float> gain = {1, 1, 1};
  Bowed ripple_gain{};  // A spot out of focus shows less of the line.
  // Light over ripple, against the light. Null for a line without structure.
  const Rgb<Quadratic>* light_per_ripple = nullptr;
  // In samples. A strip reads too little of a line for the processor to foresee the next.
  std::ptrdiff_t next_line = 0;

  [[nodiscard]] float sample_at(float x) const {
    return std::clamp(centre + x * samples_per_mm.at(x * x), lowest, highest);
  }
};

using SweepKernel = void (*)(const SweepParams& params, const Columns& columns,
                             const Rgb<const float*>& samples, int channel, SweptLine& line);
SweepKernel sweep_kernel(Target target);

}  // namespace flyback::kernels
