#include "pipeline/board/fixed_chain.h"

#include "pipeline/board/output_stage.h"

namespace flyback {
namespace {

constexpr float kUnseenDroopV = 1e-3F;  // A twelfth of a code.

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
      line_samples_(samples),
      peaking_(design.peaking.weights, design.peaking.first),
      output_stage_(design.output_stage.weights, design.output_stage.first),
      most_target_v_(0.99F * kernels::kMostFixedV / peak_gain(design.peaking) /
                     (1 + 2 * design.crosstalk) / peak_gain(design.output_stage)),
      rows_(samples, kernels::kFixedVoltsMargin + design.reach()) {}

Triple FixedChain::run(ChainLine line, CodedLine input, Rgb<float*> beam_ua) {
  const float porches_droop_v =
      line.preamp[0].black_droop_v *
      static_cast<float>(line_samples_ - (input.picture_end - input.picture_begin));
  // The guns read one more. Rows are quickest from the start of a cache line.
  const int reach = porches_droop_v < kUnseenDroopV ? design_.reach() + 1 : line_samples_;
  const int begin = std::max(input.picture_begin - reach, 0) & -kernels::kMaxLanes;
  const int end = std::min(input.picture_end + reach, line_samples_);
  samples_ = end - begin;
  rows_.set_samples(samples_);
  for (int c = 0; c < 3; ++c) {
    line.preamp[c].pedestal_v -= static_cast<float>(begin) * line.preamp[c].black_droop_v;
    if (line.prefetch[c] != nullptr) line.prefetch[c] += begin;
    input.codes[c] += begin;
    beam_ua[c] += begin;
  }
  Triple sums_ua = run_stages(*this, design_, line, input, beam_ua);
  for (int c = 0; c < 3; ++c) {
    const int after = line_samples_ - end;
    extend(beam_ua[c], samples_, begin, after);
    sums_ua[c] += double{beam_ua[c][0]} * begin + double{beam_ua[c][samples_ - 1]} * after;
  }
  return sums_ua;
}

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

void FixedChain::drive_cathodes(const ChainLine& line) {
  const auto [in_v, drive_v] = rows_.next(reach_of(design_.output_stage));
  for (int c = 0; c < 3; ++c) {
    const auto [scale, bias_v] = line.output_stage[c];
    kernels_.fixed_fir(
        {&output_stage_, (as_float(kOutputStageSupplyV) - bias_v) / scale, -bias_v / scale},
        in_v[c], drive_v[c], samples_);
  }
}

Triple FixedChain::emit(const ChainLine& line, Rgb<float*> beam_ua) {
  const Rgb<const kernels::Fixed*> drive_v = rows_.extended({1, 1});
  Triple sums_ua{};
  for (int c = 0; c < 3; ++c)
    sums_ua[c] =
        kernels_.fixed_gun(line.gun(c), line.output_stage[c], drive_v[c], beam_ua[c], samples_);
  return sums_ua;
}

}  // namespace flyback
