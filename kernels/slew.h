// An amplifier's limited bandwidth and slew rate. With e the distance still to go,
//
//   dv/dt = e / (tau + |e| / slew),
//
// with separate constants for rising and falling. Each sample out is the mean over its step, at any
// step. The area under e between two moments is exactly the change in
//
//   A(e) = tau e + e |e| / (2 slew),
//
// so only e itself has to be carried through the step. The amplifier forgets quickly, so a row is
// cut into stretches that each start from rest a few samples early, and run side by side in lanes.
#pragma once

#include <optional>

#include "kernels/rows.h"
#include "kernels/target.h"

namespace flyback::kernels {

// A part of the step over which the target is taken as constant.
struct SlewPhase {
  float progress = 1;  // How far the target has come, from the last sample's to this one's.
  float duration = 1;  // As a share of the step.
  // The output covers 1 / curve(|e|) of the distance e in this phase.
  Quadratic rising{1};
  Quadratic falling{1};
};

// A(e) / step = e (linear + square |e|).
struct SlewArea {
  float linear = 0;
  float square = 0;
};

// Without memory, a mean lags its target by an amount that depends on the last change alone:
// d * curve(d), for a change d.
struct SlewLag {
  Quadratic rising;
  Quadratic falling;
};

struct SlewParams {
  static constexpr int kMaxPhases = 12;
  std::array<SlewPhase, kMaxPhases> phases;
  int phase_count = 1;
  SlewArea rising;
  SlewArea falling;
  int memory = 0;  // Earlier steps to run through. 0 when an edge is over within its own.
  std::optional<SlewLag> lag;  // A shortcut, where one fits.
};

// Reads memory + 1 samples before the first.
using SlewKernel = void (*)(const SlewParams& params, const float* target_v, float* mean_v,
                            int count);
SlewKernel slew_kernel(Target target);

}  // namespace flyback::kernels
