#include "pipeline/front/survey/beats.h"

#include <algorithm>
#include <bit>
#include <complex>
#include <numeric>

#include "pipeline/base/numbers.h"

namespace flyback {
namespace {

using Complex = std::complex<double>;

// Tuning choices.
constexpr int kOversampling = 4;
constexpr int kSurroundingBins = 24 * kOversampling;  // Either way.
constexpr double kLeastProminence = 2.8;

// Without std::complex's care for infinities, which costs a call.
Complex times(Complex a, Complex b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

double mean_of(std::span<const float> values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

// Cooley and Tukey's transform, by decimation in frequency. The library must not need FFmpeg's.
std::vector<double> spectrum_of(std::span<const float> values, std::size_t length) {
  std::vector<Complex> bins(length);
  const double mean = mean_of(values);
  for (std::size_t i = 0; i < values.size(); ++i) bins[i] = values[i] - mean;
  for (std::size_t half = length / 2; half > 0; half /= 2) {
    const Complex step = std::polar(1.0, -kPi / static_cast<double>(half));
    for (std::size_t first = 0; first < length; first += 2 * half) {
      Complex turn = 1;
      for (std::size_t i = first; i < first + half; ++i, turn = times(turn, step)) {
        const Complex difference = bins[i] - bins[i + half];
        bins[i] += bins[i + half];
        bins[i + half] = times(difference, turn);
      }
    }
  }
  std::vector<double> magnitudes(length);
  for (std::size_t i = 0, reversed = 0; i < length; ++i) {
    magnitudes[reversed] = std::sqrt(std::norm(bins[i]));
    for (std::size_t bit = length / 2; bit > 0 && ((reversed ^= bit) & bit) == 0;) bit /= 2;
  }
  return magnitudes;
}

Complex component(std::span<const float> values, double frequency) {
  const double mean = mean_of(values);
  const Complex step = std::polar(1.0, 2 * kPi * frequency);
  Complex sum = 0;
  Complex turn = 1;
  for (const float value : values) {
    sum += (value - mean) * turn;
    turn = times(turn, step);
  }
  return sum;
}

}  // namespace

Beat beat_at(std::span<const float> values, double period) {
  const Complex sum = component(values, 1 / period);
  return {period, period * std::arg(sum) / (2 * kPi), std::abs(sum)};
}

std::vector<Beat> strongest_beats(std::span<const float> values, double longest_period, int most) {
  const std::size_t length = std::bit_ceil(kOversampling * values.size());
  const std::vector<double> spectrum = spectrum_of(values, length);
  const int bins = static_cast<int>(length);
  std::vector<int> peaks;
  for (int bin = std::max(ceil_to_int(bins / longest_period), 1); bin <= bins / 2; ++bin) {
    const auto around = [&](int reach) {
      return std::span<const double>(spectrum.data() + std::max(bin - reach, 1),
                                     spectrum.data() + std::min(bin + reach + 1, bins));
    };
    // Far enough to pass over a stronger peak's side lobes.
    const std::span near = around(4 * kOversampling);
    if (spectrum[bin] < (1 - 1e-9) * *std::max_element(near.begin(), near.end())) continue;
    const std::span far = around(kSurroundingBins);
    if (spectrum[bin] * static_cast<double>(far.size()) >
        kLeastProminence * std::accumulate(far.begin(), far.end(), 0.0))
      peaks.push_back(bin);
  }
  std::stable_sort(peaks.begin(), peaks.end(),
                   [&](int a, int b) { return spectrum[a] > spectrum[b]; });

  std::vector<Beat> beats;
  for (const int bin : std::span(peaks).first(std::min<std::size_t>(peaks.size(), most))) {
    // The top of the parabola through the peak and its neighbours.
    const double bend = 2 * spectrum[bin] - spectrum[bin - 1] - spectrum[bin + 1];
    const double offset = bend > 0 ? (spectrum[bin + 1] - spectrum[bin - 1]) / (2 * bend) : 0;
    beats.push_back(beat_at(values, bins / (bin + offset)));
  }
  return beats;
}

}  // namespace flyback
