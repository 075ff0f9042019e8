#include "pipeline/television/tape_filters.h"

#include <algorithm>
#include <complex>
#include <numeric>

#include "pipeline/base/numbers.h"

namespace flyback::television {
namespace {

using TapeGain = std::complex<double>;

// SMPTE 32M: a shelf of 14 dB at 1.3 us, clipped at 160% and -40% of the span from sync to white.
constexpr double kEmphasisGain = 5;
constexpr double kEmphasisUs = 1.3;
constexpr double kWhiteClip = 1.6;
constexpr double kDarkClip = -0.4;

// The shapes below are tuning choices, made to fit the format's 3 MHz of luma and 500 kHz of
// colour.
TapeGain tape_record_gain(const TapeFormat& format, double mhz) {
  const double subcarrier_mhz = format.samples_per_us() / 4;
  const double trap = 1 - std::exp(-square((mhz - subcarrier_mhz) / 0.65));
  return trap / (1 + std::pow(mhz / (format.pal() ? 3.2 : 2.95), 10));
}

// A third-order Butterworth without its delay, so it rings only after an edge, and the slight lift
// that decks add for sharpness.
TapeGain tape_playback_gain(const TapeFormat& format, double mhz) {
  const double corner_mhz = format.speed == TapeSpeed::kSp   ? 2.3
                            : format.speed == TapeSpeed::kLp ? 1.95
                                                             : 1.7;
  const TapeGain s(0, mhz / corner_mhz);
  const double x2 = square(2 * mhz / corner_mhz);
  const double lift = 1 + 0.045 * x2 * std::exp(1 - x2);
  return lift * std::exp(2.0 * s) / ((1.0 + s) * (1.0 + s + s * s));
}

// An FM demodulator's noise rises in proportion to frequency. De-emphasis levels it, and the
// deck's noise canceller takes off the top.
double tape_noise_gain(const TapeFormat& format, double mhz) {
  const TapeGain s(0, 2 * kPi * mhz * kEmphasisUs);
  const TapeGain canceller = 1.0 / TapeGain(1, mhz / 0.7);
  return std::abs(s * (1.0 + s / kEmphasisGain) / (1.0 + s) * canceller *
                  tape_playback_gain(format, mhz) * tape_record_gain(format, mhz));
}

// At `mhz` from the subcarrier. The lag makes colour bleed to the right, and the deck's delay line
// for luma makes up for only a part of it.
TapeGain tape_colour_gain(const TapeFormat& format, double mhz) {
  constexpr double kMadeUpUs = 0.06;
  const double spread_us = format.speed == TapeSpeed::kSp ? 0.22 : 0.26;
  const double omega = 2 * kPi * mhz;
  return std::exp(TapeGain(-square(omega * spread_us) / 2, omega * kMadeUpUs)) /
         TapeGain(1, omega * 0.22);
}

// The inverse Fourier transform of `gain`, without the taps at its ends that are under
// `least_share` of the largest.
template <typename Gain>
TapeTaps tape_taps(double samples_per_us, const Gain& gain, double least_share = 4e-3) {
  constexpr int kSteps = 128;
  constexpr int kReach = TapeTaps::kReach;
  std::array<double, 2 * kReach + 1> all{};
  for (int step = 0; step < kSteps; ++step) {
    const double cycles = (step + 0.5) / (2 * kSteps);
    const TapeGain turn = std::polar(1.0, -2 * kPi * cycles);
    TapeGain term = gain(cycles * samples_per_us) * std::polar(1.0, 2 * kPi * cycles * kReach);
    for (double& tap : all) {
      tap += term.real() / kSteps;
      term *= turn;
    }
  }
  const double least = least_share * *std::max_element(all.begin(), all.end());
  int first = 0;
  int last = 2 * kReach;
  while (std::abs(all[first]) < least) ++first;
  while (std::abs(all[last]) < least) --last;
  TapeTaps taps = {.first = first - kReach, .count = last - first + 1};
  std::transform(all.begin() + first, all.begin() + last + 1, taps.weights.begin(), as_float);
  return taps;
}

TapeTaps with_unit_gain(TapeTaps taps) {
  const float sum = std::accumulate(taps.weights.begin(), taps.weights.end(), 0.0F);
  for (float& weight : taps.weights) weight /= sum;
  return taps;
}

// Moves a low-pass up to the subcarrier, which changes sign every two samples. `stride` is even.
TapeTaps on_subcarrier(TapeTaps taps, int stride) {
  taps.stride = stride;
  for (int k = 0; k < taps.count; ++k) {
    if ((taps.first + k) * (stride / 2) % 2 != 0) taps.weights[k] = -taps.weights[k];
  }
  return taps;
}

double tape_noise_rms(const TapeTaps& taps) {
  return std::sqrt(
      std::inner_product(taps.weights.begin(), taps.weights.end(), taps.weights.begin(), 0.0));
}

// Each copy adds its own noise, and filters that of the copies before.
TapeTaps tape_noise_taps(const TapeFormat& format, int generations) {
  const auto gain = [&](double mhz) {
    const double kept = std::norm(tape_record_gain(format, mhz) * tape_playback_gain(format, mhz));
    double power = 0;
    for (int copy = 0; copy < generations; ++copy) power = power * kept + 1;
    return TapeGain(tape_noise_gain(format, mhz) * std::sqrt(power));
  };
  return tape_taps(format.samples_per_us(), gain, 0.06);  // Nobody sees a ripple in noise's band.
}

// Playback cancels the next track's colour by adding each line to the one before, or in PAL to the
// one before that. Doing so again and again gives binomial weights.
TapeTaps tape_line_average(const TapeFormat& format) {
  TapeTaps taps = {.weights = {1}, .first = -format.generations, .count = format.generations + 1};
  for (int copy = 1; copy <= format.generations; ++copy) {
    for (int k = copy; k > 0; --k) taps.weights[k] += taps.weights[k - 1];
  }
  const int stride = round_to_even(format.line_samples * (format.pal() ? 2 : 1));
  return on_subcarrier(with_unit_gain(taps), stride);
}

// (1 + s zero) / (1 + s pole) by the bilinear transform, with both times in samples.
kernels::TapeShelfParams tape_shelf(double zero, double pole) {
  return {.jump = as_float((2 * zero + 1) / (2 * pole + 1)),
          .pole = as_float((2 * pole - 1) / (2 * pole + 1))};
}

}  // namespace

TapeFilters::TapeFilters(const TapeFormat& format) {
  const double rate = format.samples_per_us();
  const int copies = format.generations;
  record =
      with_unit_gain(tape_taps(rate, [&](double mhz) { return tape_record_gain(format, mhz); }));
  playback = with_unit_gain(tape_taps(rate, [&](double mhz) {
    return std::pow(tape_playback_gain(format, mhz), copies) *
           std::pow(tape_record_gain(format, mhz).real(), copies - 1);
  }));

  const double slow = kEmphasisUs * rate;
  const double sync_v = figures_of(format.standard).sync_v;  // White is 1 V above it.
  emphasis = tape_shelf(slow, slow / kEmphasisGain);
  emphasis.lowest = as_float(sync_v + kDarkClip);
  emphasis.highest = as_float(sync_v + kWhiteClip);
  de_emphasis = tape_shelf(slow / kEmphasisGain, slow);

  luma_noise = tape_noise_taps(format, copies);
  const float one_copy = as_float(tape_noise_rms(tape_noise_taps(format, 1)));
  for (float& weight : luma_noise.weights) weight /= one_copy;

  const auto colour_gain = [&](double mhz) {
    return std::pow(tape_colour_gain(format, mhz), copies);
  };
  colour = on_subcarrier(with_unit_gain(tape_taps(rate / 2, colour_gain)), 2);
  line_average = tape_line_average(format);
}

}  // namespace flyback::television
