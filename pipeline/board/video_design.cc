#include "pipeline/board/video_design.h"

#include <algorithm>

#include "pipeline/board/output_stage.h"
#include "pipeline/signal/slew_plan.h"

namespace flyback {
namespace {

// The sheets give only limits. These are -52 dB at 50 MHz, and 66 dB over 120 MHz.
constexpr double kCrosstalkNs = 0.008;
constexpr double kChipNoiseShare = 5e-4;
constexpr double kNoiseBandStepNs = 1e3 / (2 * 120);
constexpr double kNegligibleCrosstalk = 0.0015;  // Under half a code.

// Up to this clock the guns take a pixel's mean voltage as it is, which on the default monitor
// leaves one-pixel stripes at most 4% too dark.
constexpr double kSlowClockMhz = 50;

}  // namespace

VideoDesign::VideoDesign(const Settings& settings, const Mode& mode, const SignalSettings& wire,
                         double step_ns, Delay delay)
    : mode(mode),
      step_ns(step_ns),
      preamp(settings.preamp),
      gun(settings.gun),
      input_edge_ns(wire.edge_ns),
      cable_m(wire.cable_m),
      guns(gun_params(gun)) {
  const PreampTraits traits = Preamplifier::make(preamp.chip)->traits();
  const double ramp_ns = ramp_length_ns(input_edge_ns);
  const SlewPlan plan = delay == Delay::kTakenOut
                            ? slew_for_the_picture(traits.edges, ramp_ns, step_ns)
                            : slew_for_the_scope(traits.edges, ramp_ns, step_ns, mode.pixel_ns());
  slew = plan.params;
  fixed_slew = plan.fixed;
  fixed_lag = plan.fixed_lag;
  peaking = peaking_taps(traits.edges, plan.sampling);
  output_stage = output_stage_taps(preamp.output_stage_edge_ns, delay, traits.edges, plan.sampling);
  if (delay == Delay::kTakenOut && mode.pixel_ns() < 1e3 / kSlowClockMhz) {
    const PassedStripes stripes =
        stripes_through(traits.edges, ramp_ns, cable_m, preamp.output_stage_edge_ns, step_ns);
    for (kernels::GunParams& each : guns)
      each.variance_per_v2 = as_float(stripes.variance_per_step2());
  }
  if (kCrosstalkNs / step_ns > kNegligibleCrosstalk) crosstalk = as_float(kCrosstalkNs / step_ns);
  if (preamp.noise) {
    chip_noise_v = as_float(kChipNoiseShare * traits.full_swing_v *
                            std::sqrt(std::min(kNoiseBandStepNs / step_ns, 1.0)));
  }
}

bool VideoDesign::suits(const Settings& settings, const Mode& other_mode,
                        const SignalSettings& wire) const {
  return mode == other_mode && preamp == settings.preamp && gun == settings.gun &&
         input_edge_ns == wire.edge_ns && cable_m == wire.cable_m;
}

int VideoDesign::slew_reach() const {
  return (fixed_slew ? fixed_slew->memory_for(kernels::kMostFixedV) : slew.memory) + 1;
}

int VideoDesign::reach() const { return slew_reach() + 1 + peaking.reach() + output_stage.reach(); }

}  // namespace flyback
