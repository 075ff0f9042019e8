// The filters of the encoder, the aerial and the decoder, as taps at four times the subcarrier.
#pragma once

#include <vector>

#include "kernels/fir.h"

namespace flyback::television {

struct Filter {
  std::vector<float> taps;
  int first = 0;
  int stride = 1;

  [[nodiscard]] kernels::FirParams params(float scale = 1, float bias = 0) const {
    return {.taps = taps, .first = first, .stride = stride, .scale = scale, .bias = bias};
  }
  // The root of the sum of the taps' squares: what it leaves of white noise.
  [[nodiscard]] double noise_gain() const;
};

// A sinc that is 6 dB down at `cutoff` cycles a sample, under Lanczos's window. Not normalised.
double windowed_sinc(double samples, double cutoff, double reach);

// Out[i] is the input at i + `ahead`, through that sinc. `ahead` is from 0 to 1.
Filter low_pass(double cutoff, int reach, double ahead = 0);

// One after the other. Both have a stride of 1.
Filter in_series(const Filter& a, const Filter& b);

// A tuned circuit's null at the subcarrier. It has that circuit's phase too, so it rings after an
// edge and not before.
Filter subcarrier_trap(double q);
// Of low frequencies, in samples.
double delay_of(const Filter& filter);

// A bell round the subcarrier, 3 dB down at `half_width` cycles a sample to either side.
Filter subcarrier_band(double half_width);

// Adds `amount` of the detail above about 2 MHz; -1 takes it away.
Filter peaking(double amount);

}  // namespace flyback::television
