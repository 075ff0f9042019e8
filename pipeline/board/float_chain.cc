#include "pipeline/board/float_chain.h"

#include "kernels/float_bits.h"
#include "pipeline/board/output_stage.h"
#include "pipeline/signal/row_stages.h"

namespace flyback {
namespace {

// Compilers can vectorise this way of rounding.
kernels::Fixed rounded_to_fixed(float volts) {
  using kernels::kRounder;
  constexpr auto kMost = static_cast<std::int32_t>(kernels::kMostFixedV * kernels::kFixedVolt);
  const std::int32_t steps =
      kernels::same_bits<std::int32_t>(volts * kernels::kFixedVolt + kRounder) -
      kernels::same_bits<std::int32_t>(kRounder);
  return static_cast<kernels::Fixed>(std::min(steps, kMost));
}

float swing_of(std::span<const kernels::Fixed> row) {
  kernels::Fixed lowest = row.front();
  kernels::Fixed highest = lowest;
  for (const kernels::Fixed level : row) {
    lowest = std::min(lowest, level);
    highest = std::max(highest, level);
  }
  return kernels::volts_of(highest) - kernels::volts_of(lowest);
}

}  // namespace

FloatChain::FloatChain(const kernels::KernelSet& kernels, const VideoDesign& design, int samples,
                       std::uint64_t seed)
    : kernels_(kernels),
      design_(design),
      samples_(samples),
      seed_(seed),
      rows_(samples, design.reach()),
      fixed_rows_(design.fixed_slew ? samples : 1, kernels::kFixedVoltsMargin + design.reach()),
      cathode_v_(samples, 3, 1) {}

void FloatChain::amplify(const ChainLine& line, Rgb<const float*> input_v) {
  for (int c = 0; c < 3; ++c)
    kernels_.preamp(line.preamp[c], input_v[c], line.pins, rows_.now()[c], samples_);
}

void FloatChain::slew(const ChainLine& /*line*/) {
  if (design_.fixed_slew) return slew_in_fixed_point(*design_.fixed_slew);
  const auto [target_v, mean_v] = rows_.next({design_.slew_reach(), 0});
  for (int c = 0; c < 3; ++c) kernels_.slew(design_.slew, target_v[c], mean_v[c], samples_);
}

// Edges that outlast their pixels have only this kernel.
void FloatChain::slew_in_fixed_point(const kernels::FixedSlewParams& params) {
  const Rgb<float*> volts = rows_.now();
  float swing_v = 0;
  for (int c = 0; c < 3; ++c) {
    kernels::Fixed* fixed_v = fixed_rows_.now()[c];
    std::transform(volts[c], volts[c] + samples_, fixed_v, rounded_to_fixed);
    swing_v = std::max(swing_v, swing_of({fixed_v, fixed_v + samples_}));
  }
  const auto [target_v, mean_v] = fixed_rows_.next({design_.slew_reach(), 0});
  kernels_.fixed_slew(params, swing_v, target_v, mean_v, samples_, {});
  for (int c = 0; c < 3; ++c) kernels_.widen({}, mean_v[c], volts[c], samples_);
}

void FloatChain::peak(const ChainLine& line) {
  const Taps& taps = design_.peaking;
  const auto [in_v, out_v] = rows_.next(reach_of(taps));
  for (int c = 0; c < 3; ++c) {
    kernels_.fir({.taps = taps.weights,
                  .first = taps.first,
                  .lowest = line.preamp[c].lowest_v,
                  .highest = line.preamp[c].highest_v},
                 in_v[c], out_v[c], samples_);
  }
}

void FloatChain::cross_talk() {
  const auto [in_v, out_v] = rows_.next({1, 0});
  kernels_.crosstalk(design_.crosstalk, in_v, out_v, samples_);
}

void FloatChain::drive_cathodes(const ChainLine& line) {
  for (int c = 0; c < 3 && design_.chip_noise_v > 0; ++c) {
    kernels_.noise({noise_seed(seed_, line.link, NoiseOf::kPreamplifier, c), design_.chip_noise_v},
                   rows_.now()[c], samples_);
  }
  const Taps& taps = design_.output_stage;
  const Rgb<const float*> drive_v = rows_.extended(reach_of(taps));
  for (int c = 0; c < 3; ++c) {
    const auto [scale, bias_v] = line.output_stage[c];
    kernels_.fir({taps.weights, taps.first, 1, scale, bias_v, 0, as_float(kOutputStageSupplyV)},
                 drive_v[c], cathode_v_.row(c), samples_);
  }
}

Triple FloatChain::emit(const ChainLine& line, Rgb<float*> beam_ua) {
  Triple sums_ua{};
  for (int c = 0; c < 3; ++c) {
    extend(cathode_v_.row(c), samples_, 1, 1);
    sums_ua[c] = kernels_.gun(line.gun(c), cathode_v_.row(c), beam_ua[c], samples_);
  }
  return sums_ua;
}

}  // namespace flyback
