#include "pipeline/board/fixed_chain.h"

#include "kernels/float_bits.h"

namespace flyback {
namespace {

using kernels::Fixed;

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
      rows_(samples, 6, kernels::kFixedVoltsMargin + design.reach()) {}

bool FixedChain::suits(kernels::DacParams card, const Rgb<kernels::PreampParams>& preamp) const {
  return (design_.fixed_slew || design_.fixed_lag) && design_.card_edge.weights.empty() &&
         design_.cable.weights.empty() && design_.chip_noise_v == 0 &&
         std::all_of(preamp.begin(), preamp.end(), [&](const kernels::PreampParams& channel) {
           const kernels::CodeLevels levels(card, channel);
           return levels.suits_fixed(samples_) && levels.highest_v() < most_target_v_ &&
                  channel.lowest_v >= 0;
         });
}

Rgb<const Fixed*> FixedChain::run(kernels::DacParams card, const Rgb<kernels::PreampParams>& preamp,
                                  Rgb<const std::uint8_t*> codes, Rgb<const float*> wanted_next) {
  float swing_v = 0;
  Rgb<kernels::FixedFirParams> peaking;
  for (int c = 0; c < 3; ++c) {
    kernels_.fixed_preamp(preamp[c], card, codes[c], rows_.row(now_ + c), samples_);
    const kernels::CodeLevels levels(card, preamp[c]);
    swing_v = std::max(swing_v, levels.highest_v() - levels.lowest_v(samples_));
    peaking[c] = {&peaking_, preamp[c].lowest_v, preamp[c].highest_v};
  }
  follow_targets(swing_v, wanted_next);
  filter(design_.peaking, peaking);
  if (design_.crosstalk > 0) cross_talk();
  filter(design_.output_stage, {{{&output_stage_}, {&output_stage_}, {&output_stage_}}});
  return read_only(rgb_rows(rows_, now_));
}

void FixedChain::slew(Rgb<const float*> target_v, Rgb<float*> mean_v) {
  const auto to_fixed = [](float volts) {
    using kernels::kRounder;  // Compilers can vectorise this way of rounding.
    constexpr auto kMost = static_cast<std::int32_t>(kernels::kMostFixedV * kernels::kFixedVolt);
    const std::int32_t steps =
        kernels::same_bits<std::int32_t>(volts * kernels::kFixedVolt + kRounder) -
        kernels::same_bits<std::int32_t>(kRounder);
    return static_cast<Fixed>(std::min(steps, kMost));
  };
  for (int c = 0; c < 3; ++c)
    std::transform(target_v[c], target_v[c] + samples_, rows_.row(now_ + c), to_fixed);
  follow_targets(kernels::kMostFixedV, {});
  for (int c = 0; c < 3; ++c) kernels_.widen({}, rows_.row(now_ + c), mean_v[c], samples_);
}

void FixedChain::follow_targets(float swing_v, Rgb<const float*> wanted_next) {
  const Rgb<Fixed*> target_v = rgb_rows(rows_, now_);
  const Rgb<Fixed*> mean_v = rgb_rows(rows_, now_ = 3 - now_);
  for (int c = 0; c < 3; ++c) {
    extend(target_v[c], samples_, design_.slew_reach(), 0);
    if (design_.fixed_lag)
      kernels_.fixed_lag(*design_.fixed_lag, swing_v, target_v[c], mean_v[c], samples_);
  }
  if (design_.fixed_slew)
    kernels_.fixed_slew(*design_.fixed_slew, swing_v, read_only(target_v), mean_v, samples_,
                        wanted_next);
}

void FixedChain::filter(const Taps& taps, const Rgb<kernels::FixedFirParams>& params) {
  const Rgb<Fixed*> in_v = rgb_rows(rows_, now_);
  const Rgb<Fixed*> out_v = rgb_rows(rows_, now_ = 3 - now_);
  for (Fixed* row : in_v) extend(row, samples_, taps.reach_back(), taps.reach_ahead());
  for (int c = 0; c < 3; ++c) kernels_.fixed_fir(params[c], in_v[c], out_v[c], samples_);
}

void FixedChain::cross_talk() {
  const Rgb<Fixed*> in_v = rgb_rows(rows_, now_);
  const Rgb<Fixed*> out_v = rgb_rows(rows_, now_ = 3 - now_);
  for (Fixed* row : in_v) extend(row, samples_, 1, 0);
  kernels_.fixed_crosstalk(design_.crosstalk, read_only(in_v), out_v, samples_);
}

}  // namespace flyback
