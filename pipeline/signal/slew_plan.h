// Cuts a sample step into the phases that the slew kernel runs.
#pragma once

#include "kernels/fixed/slew.h"
#include "kernels/slew.h"
#include "pipeline/signal/edges.h"

namespace flyback {

struct SlewPlan {
  kernels::SlewParams params;
  Sampling sampling;
  std::optional<kernels::FixedSlewParams> fixed{};  // To be run instead.
  std::optional<kernels::SlewCurve> fixed_lag{};    // Does what `params` do.
};

// Fine phases at any step, with each sample on its step.
SlewPlan slew_for_the_scope(const AmplifierEdges& amplifier, double ramp_ns, double step_ns,
                            double pixel_ns);

// A short cut, within about 1% of the swing. Where an edge outlasts its pixel, each sample begins
// in the middle of one: fine detail would be lost to samples that straddled the pixels.
SlewPlan slew_for_the_picture(const AmplifierEdges& amplifier, double ramp_ns, double pixel_ns);

}  // namespace flyback
