#include "pipeline/television/filters.h"

#include <numeric>

#include "pipeline/base/numbers.h"

namespace flyback::television {
namespace {

Filter with_unit_gain(Filter filter) {
  const float sum = std::accumulate(filter.taps.begin(), filter.taps.end(), 0.0F);
  for (float& tap : filter.taps) tap /= sum;
  return filter;
}

}  // namespace

double Filter::noise_gain() const {
  return std::sqrt(std::inner_product(taps.begin(), taps.end(), taps.begin(), 0.0));
}

double windowed_sinc(double samples, double cutoff, double reach) {
  const auto sinc = [](double x) { return std::abs(x) < 1e-9 ? 1 : std::sin(kPi * x) / (kPi * x); };
  return std::abs(samples) < reach ? sinc(2 * cutoff * samples) * sinc(samples / reach) : 0;
}

Filter low_pass(double cutoff, int reach, double ahead) {
  Filter filter = {{}, 1 - reach};
  for (int k = filter.first; k - ahead < reach; ++k)
    filter.taps.push_back(as_float(windowed_sinc(k - ahead, cutoff, reach)));
  return with_unit_gain(filter);
}

Filter in_series(const Filter& a, const Filter& b) {
  Filter both = {std::vector<float>(a.taps.size() + b.taps.size() - 1), a.first + b.first};
  for (std::size_t i = 0; i < a.taps.size(); ++i) {
    for (std::size_t k = 0; k < b.taps.size(); ++k) both.taps[i + k] += a.taps[i] * b.taps[k];
  }
  return both;
}

// The bilinear transform gives (1 + z^-2) / (1 + pole z^-2), and narrows the null by pi / 2. The
// pole's tail is cut off before the zero is applied, so the null stays perfect.
Filter subcarrier_trap(double q) {
  constexpr int kTail = 7;
  const double width = kPi / (4 * q);
  const double pole = (1 - width) / (1 + width);
  Filter tail = {{}, 1 - kTail};
  for (int k = kTail - 1; k >= 0; --k) tail.taps.push_back(as_float(std::pow(-pole, k)));
  Filter trap = with_unit_gain(in_series(tail, {{1, 1}, -1}));
  trap.stride = 2;
  return trap;
}

double delay_of(const Filter& filter) {
  double delay = 0;
  int place = filter.first;
  for (const float tap : filter.taps) delay -= static_cast<double>(tap) * filter.stride * place++;
  return delay;
}

Filter subcarrier_band(double half_width) {
  const double sigma_taps = std::sqrt(std::log(2.0)) / (2 * kPi * half_width) / 2;
  const int reach = round_to_int(2.8 * sigma_taps);
  Filter band = {{}, -reach, 2};
  std::array<double, 2> sums{};
  const auto bell = [&](int k) { return std::exp(-square(k / sigma_taps) / 2); };
  for (int k = -reach; k <= reach; ++k) sums[k & 1] += bell(k);
  // The even taps add up to 1/2 and the odd ones to -1/2, so no steady level gets through.
  for (int k = -reach; k <= reach; ++k)
    band.taps.push_back(as_float((k % 2 == 0 ? 0.5 : -0.5) * bell(k) / sums[k & 1]));
  return band;
}

Filter peaking(double amount) {
  if (amount == 0) return {{1}};
  const float share = as_float(amount / 16);
  return {{-share, -4 * share, 1 + 10 * share, -4 * share, -share}, -2};
}

}  // namespace flyback::television
