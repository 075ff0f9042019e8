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
      last_line_(samples),
      beam_ua_(samples, 3) {}

Triple VideoChain::run(const LinePlan& line, LineSignal& input, const Osd* osd) {
  return run_in_floats(parameters(line, input.window(), osd), input);
}

Triple VideoChain::scan(const LinePlan& line, LineSignal& input, const Osd* osd,
                        Rgb<const float*> light) {
  ChainLine stages = parameters(line, input.window(), osd);
  stages.prefetch = light;
  const std::optional<CodedLine> coded = input.as_codes();
  why_floats_ = why_floats(stages, coded);
  if (!coded || why_floats_) return run_in_floats(stages, input);
  if (last_line_.replace(stages, *coded))
    sums_ua_ = in_fixed_point_.run(stages, *coded, rgb_rows(beam_ua_));
  return sums_ua_;
}

Triple VideoChain::run_in_floats(const ChainLine& line, LineSignal& input) {
  last_line_.forget();
  return run_stages(in_floats_, design_, line, input.volts(), rgb_rows(beam_ua_));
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
  Rgb<kernels::GunParams> guns = design_.guns;
  for (kernels::GunParams& gun : guns) gun.full_current_ua *= as_float(line.emission);
  return {
      line.link,
      {preamp_params(line, window, 0), preamp_params(line, window, 1),
       preamp_params(line, window, 2)},
      {output_stage_params(line, 0), output_stage_params(line, 1), output_stage_params(line, 2)},
      guns,
      pins_.along(window, line, osd)};
}

// Where the board limits the beam, it does so about the cut-off.
kernels::Scaling VideoChain::output_stage_params(const LinePlan& line, int channel) const {
  const double bias_v = std::lerp(double{design_.guns[channel].cutoff_v},
                                  kOutputStageGain * line.cathode_zero_v[channel], line.stage_gain);
  return {as_float(-kOutputStageGain * line.stage_gain), as_float(bias_v)};
}

}  // namespace flyback
