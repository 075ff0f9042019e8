#include "pipeline/board/fixed_chain.h"

namespace flyback {
namespace {

// The most that comes out, for samples between 0 and 1.
float peak_gain(const Taps& taps) {
  float gain = 0;
  for (const float weight : taps.weights) gain += std::max(weight, 0.0F);
  return gain;
}

}  // namespace

FixedChain::FixedChain(const kernels::KernelSet& kernels, const VideoDesign& design, int samples)
    : kernels_(kernels),
      design_(design),
      samples_(samples),
      peaking_(design.peaking.weights, design.peaking.first),
      output_stage_(design.output_stage.weights, design.output_stage.first),
      most_target_v_(0.99F * kernels::kMostFixedV / peak_gain(design.peaking) /
                     (1 + 2 * design.crosstalk) / peak_gain(design.output_stage)),
      rows_(samples, kernels::kFixedVoltsMargin + design.reach()) {}

void FixedChain::amplify(const ChainLine& line, const CodedLine& input) {
  swing_v_ = 0;
  for (int c = 0; c < 3; ++c) {
    kernels_.fixed_preamp(line.preamp[c], input.levels, input.codes[c], rows_.now()[c], samples_);
    const kernels::CodeLevels levels(input.levels, line.preamp[c]);
    swing_v_ = std::max(swing_v_, levels.highest_v() - levels.lowest_v(samples_));
  }
}

void FixedChain::slew(const ChainLine& line) {
  const auto [target_v, mean_v] = rows_.next({design_.slew_reach(), 0});
  if (design_.fixed_slew) {
    kernels_.fixed_slew(*design_.fixed_slew, swing_v_, target_v, mean_v, samples_, line.prefetch);
  } else if (design_.fixed_lag) {
    for (int c = 0; c < 3; ++c)
      kernels_.fixed_lag(*design_.fixed_lag, swing_v_, target_v[c], mean_v[c], samples_);
  }
}

void FixedChain::peak(const ChainLine& line) {
  const auto [in_v, out_v] = rows_.next(reach_of(design_.peaking));
  for (int c = 0; c < 3; ++c) {
    kernels_.fixed_fir({&peaking_, line.preamp[c].lowest_v, line.preamp[c].highest_v}, in_v[c],
                       out_v[c], samples_);
  }
}

void FixedChain::cross_talk() {
  const auto [in_v, out_v] = rows_.next({1, 0});
  kernels_.fixed_crosstalk(design_.crosstalk, in_v, out_v, samples_);
}

void FixedChain::drive_cathodes(const ChainLine& line, Rgb<float*> cathode_v) {
  const auto [in_v, drive_v] = rows_.next(reach_of(design_.output_stage));
  for (int c = 0; c < 3; ++c) kernels_.fixed_fir({&output_stage_}, in_v[c], drive_v[c], samples_);
  for (int c = 0; c < 3; ++c)
    kernels_.widen(line.output_stage[c], drive_v[c], cathode_v[c], samples_);
}

}  // namespace flyback
