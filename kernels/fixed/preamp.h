// dac.h and preamp.h together in fixed point, for a line whose logic inputs are all low.
#pragma once

#include "kernels/dac.h"
#include "kernels/fixed/volts.h"
#include "kernels/preamp.h"

namespace flyback::kernels {

// The output before any clipping, which is a straight line in the code.
struct CodeLevels {
  CodeLevels(DacParams card, const PreampParams& p)
      : black_v(p.blanking_v + p.pedestal_v + p.gain * p.brightness_v),
        over_black_v(p.gain * p.contrast * (card.black_v - p.input_black_v)),
        swing_v(p.gain * p.contrast * 256 * card.volts_per_code),
        droop_v(p.black_droop_v) {}

  [[nodiscard]] float lowest_v(int count) const {
    return black_v + std::min(over_black_v, 0.0F) - droop_v * static_cast<float>(count);
  }
  [[nodiscard]] float highest_v() const { return black_v + std::max(over_black_v + swing_v, 0.0F); }
  [[nodiscard]] bool suits_fixed(int count) const {
    return count < 30000 && droop_v >= 0 && droop_v * kFixedVolt < 1 && swing_v >= 0 &&
           std::max(highest_v(), 0.0F) - std::min(lowest_v(count), 0.0F) < kMostFixedV;
  }

  float black_v;
  float over_black_v;  // At code 0.
  float swing_v;       // Over 256 codes.
  float droop_v;       // From one sample to the next.
};

// Reads up to twice kMaxLanes codes past the last.
using FixedPreampKernel = void (*)(const PreampParams& params, DacParams card,
                                   const std::uint8_t* codes, Fixed* output_v, int count);
FixedPreampKernel fixed_preamp_kernel(Target target);

}  // namespace flyback::kernels
