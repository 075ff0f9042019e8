// The float kernels that both ends of the cable run on a row of samples.
#pragma once

#include "kernels/kernel_set.h"
#include "pipeline/base/plane.h"
#include "pipeline/signal/edges.h"
#include "pipeline/signal/line_timing.h"

namespace flyback {

// `in` must have margins as wide as the taps reach.
inline void filter_row(const kernels::KernelSet& kernels, const Taps& taps,
                       kernels::FirParams params, float* in, float* out, int samples) {
  params.taps = taps.weights;
  params.first = taps.first;
  extend(in, samples, taps.reach_back(), taps.reach_ahead());
  kernels.fir(params, in, out, samples);
}

// Each has numbers of its own for three channels.
enum class NoiseOf { kCable = 0, kPreamplifier = 3 };

inline std::uint32_t noise_seed(std::uint64_t seed, const LineTiming& line, NoiseOf source,
                                int channel) {
  constexpr std::uint64_t kSeedsInALine = 8;
  const std::uint64_t of_field = scramble(seed, static_cast<std::uint64_t>(line.field));
  return static_cast<std::uint32_t>(scramble(
      of_field, kSeedsInALine * line.number + static_cast<std::uint64_t>(source) + channel));
}

}  // namespace flyback
