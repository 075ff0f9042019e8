#include "pipeline/chips/preamp_circuit.h"

#include <algorithm>

#include "pipeline/base/numbers.h"

namespace flyback {
namespace {

// The clamp is a differential pair: its current is full from this error up.
constexpr double kClampSaturatesV = 0.05;
// An empty store takes the whole signal below the lowest output.
constexpr double kDischargedV = -7;
constexpr double kInputRangeV = 8;
// How far cathode feedback can move the blanking level.
constexpr double kLoopLowestV = 0.1;
constexpr double kLoopHighestV = 2.8;
constexpr double kLoopStepV = 0.2;  // The most in one clamp pulse: a tuning choice.

// A feedback pin above its reference means too high a cathode, which a higher output brings down.
double clamped_blanking_v(double before_v, const PreampLevels& levels, const PreampPins& pins,
                          int channel) {
  if (levels.output_clamp != OutputClamp::kCathodeFeedback) return levels.blanking_v;
  const double reference_v = levels.black_dac_v[channel];
  const std::optional<double> held_v = pins.held_feedback_v[channel];
  return std::clamp(held_v ? before_v + std::clamp(*held_v - reference_v, -kLoopStepV, kLoopStepV)
                           : pins.feedback_zero_v - reference_v,
                    kLoopLowestV, kLoopHighestV);
}

}  // namespace

double PreampCircuit::limited_contrast(const PreampTraits& traits, double lim_v) {
  if (traits.limiter_start_v == 0) return 1;
  return std::clamp(along(lim_v, {2, traits.limiter_floor}, {traits.limiter_start_v, 1}),
                    traits.limiter_floor, 1.0);
}

void PreampCircuit::step(const Preamplifier& chip, const PreampPins& pins) {
  const PreampTraits& traits = chip.traits();
  // A microampere for a nanosecond moves a nanofarad by a microvolt.
  const double volts_per_ua_ns = 1e-6 / traits.coupling_nf;
  const double most_v = traits.clamp_ua * pins.clamp_ns * volts_per_ua_ns;
  const double share = std::min(most_v / kClampSaturatesV, 1.0);
  for (int c = 0; c < 3; ++c) {
    // Leakage pulls the pin toward black, which is the same as raising the stored level.
    double& black_v = input_black_v_[c];
    black_v =
        std::min(black_v + traits.input_leakage_ua * pins.line_ns * volts_per_ua_ns, kInputRangeV);
    black_v += std::clamp(share * (pins.input_at_clamp_v[c] - black_v), -most_v, most_v);

    double& blanking_v = blanking_v_[c];
    if (pins.supply_v < traits.switch_off_below_v) {
      blanking_v = kDischargedV;
    } else if (pins.output_clamp || chip.levels().output_clamp == OutputClamp::kFixed) {
      blanking_v = clamped_blanking_v(blanking_v, chip.levels(), pins, c);
    } else {
      blanking_v = std::max(blanking_v - traits.droop_v_per_us * pins.line_ns * 1e-3, kDischargedV);
    }
  }
}

void PreampCircuit::settle(const Preamplifier& chip, const PreampPins& pins) {
  input_black_v_ = pins.input_at_clamp_v;
  for (int line = 0; line < 32; ++line) step(chip, pins);
}

Rgb<kernels::PreampParams> PreampCircuit::params(const Preamplifier& chip,
                                                 const PreampPins& pins) const {
  const PreampTraits& traits = chip.traits();
  const PreampLevels& levels = chip.levels();
  const double limited = limited_contrast(traits, pins.lim_v);
  const double lowest_v = std::min(traits.lowest_output_v, pins.supply_v);
  Rgb<kernels::PreampParams> params;
  for (int c = 0; c < 3; ++c) {
    params[c] = {
        .input_black_v = as_float(input_black_v_[c]),
        .below_black_gain = as_float(traits.below_black_gain),
        .contrast = as_float(levels.contrast * limited),
        .osd_v = as_float(levels.osd_v * limited),
        .brightness_v = as_float(levels.brightness_v),
        .gain = as_float(levels.gain[c]),
        .pedestal_v = as_float(levels.pedestal_v),
        .blanking_v = as_float(blanking_v_[c]),
        .lowest_v = as_float(lowest_v),
        .highest_v = as_float(std::max(pins.supply_v - traits.headroom_v, lowest_v)),
        .osd_pin = static_cast<std::uint8_t>(kernels::kOsdRed << c),
        .osd_enabled = levels.osd_enabled,
        .semi_transparent = levels.semi_transparent,
    };
  }
  return params;
}

}  // namespace flyback
