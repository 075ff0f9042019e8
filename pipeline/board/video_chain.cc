#include "pipeline/board/video_chain.h"

#include "pipeline/board/output_stage.h"

namespace flyback {
namespace {

kernels::PreampParams preamp_params(const LinePlan& line, const LineWindow& window, int channel) {
  kernels::PreampParams params = line.preamp[channel];
  params.input_black_v -= as_float(line.link.hum_v);
  const double droop_v_per_ns = line.droop_v_per_ns;
  params.pedestal_v -=
      as_float(droop_v_per_ns * (window.start_ns() - line.pulses.line_blanking.end_ns));
  params.black_droop_v = as_float(droop_v_per_ns * window.step_ns());
  return params;
}

}  // namespace

VideoChain::VideoChain(const kernels::KernelSet& kernels, const VideoDesign& design, int samples,
                       std::uint64_t seed)
    : kernels_(kernels),
      design_(design),
      samples_(samples),
      pins_(design.mode, design.input_edge_ns),
      in_floats_(kernels, design, samples, seed),
      in_fixed_point_(kernels, design, samples),
      cathode_v_(samples, 3, 1),
      beam_ua_(samples, 3) {}

Triple VideoChain::run(const LinePlan& line, LineSignal& input, const Osd* osd) {
  const ChainLine stages = parameters(line, input.window(), osd);
  run_to_cathodes(in_floats_, design_, stages, input.volts(), rgb_rows(cathode_v_));
  return run_guns(line.emission, stages);
}

Triple VideoChain::scan(const LinePlan& line, LineSignal& input, const Osd* osd,
                        Rgb<const float*> light) {
  ChainLine stages = parameters(line, input.window(), osd);
  stages.prefetch = light;
  const std::optional<CodedLine> coded = input.as_codes();
  why_floats_ = why_floats(stages, coded);
  if (coded && !why_floats_) {
    run_to_cathodes(in_fixed_point_, design_, stages, *coded, rgb_rows(cathode_v_));
  } else {
    run_to_cathodes(in_floats_, design_, stages, input.volts(), rgb_rows(cathode_v_));
  }
  return run_guns(line.emission, stages);
}

WhyFloats VideoChain::why_floats(const ChainLine& line,
                                 const std::optional<CodedLine>& coded) const {
  if (!kernels_.target.has_vectors()) return "the target has no vectors";
  if (!coded) return "the wire has slow edges, a long cable, noise or sync on green";
  if (line.pins != nullptr) return "the line has blanking or the menu on it";
  if (design_.chip_noise_v > 0) return "the preamplifier's noise is on";
  if (!design_.fixed_slew && !design_.fixed_lag) return "no 16-bit curve fits the edges";
  for (const kernels::PreampParams& channel : line.preamp) {
    const kernels::CodeLevels levels(coded->levels, channel);
    if (!levels.suits_fixed(samples_) || levels.highest_v() >= in_fixed_point_.most_target_v() ||
        channel.lowest_v < 0)
      return "the swing is near 8 V";
  }
  return std::nullopt;
}

ChainLine VideoChain::parameters(const LinePlan& line, const LineWindow& window, const Osd* osd) {
  assert(window.samples() == samples_ && window.step_ns() == design_.step_ns);
  return {
      line.link,
      {preamp_params(line, window, 0), preamp_params(line, window, 1),
       preamp_params(line, window, 2)},
      {output_stage_params(line, 0), output_stage_params(line, 1), output_stage_params(line, 2)},
      pins_.along(window, line, osd)};
}

// Where the board limits the beam, it does so about the cut-off.
kernels::WidenParams VideoChain::output_stage_params(const LinePlan& line, int channel) const {
  const double bias_v = std::lerp(double{design_.guns[channel].cutoff_v},
                                  kOutputStageGain * line.cathode_zero_v[channel], line.stage_gain);
  return {as_float(-kOutputStageGain * line.stage_gain), as_float(bias_v), 0,
          as_float(kOutputStageSupplyV)};
}

Triple VideoChain::run_guns(double emission, const ChainLine& line) {
  Triple sums_ua{};
  for (int c = 0; c < 3; ++c) {
    kernels::GunParams gun = design_.guns[c];
    gun.full_current_ua *= as_float(emission);
    gun.prefetch = line.prefetch[c];
    if (gun.variance_per_v2 > 0) extend(cathode_v_.row(c), samples_, 1, 1);
    sums_ua[c] = kernels_.gun(gun, cathode_v_.row(c), beam_ua_.row(c), samples_);
  }
  return sums_ua;
}

}  // namespace flyback
