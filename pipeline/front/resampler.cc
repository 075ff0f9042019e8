#include "pipeline/front/resampler.h"

#include <algorithm>

#include "pipeline/base/numbers.h"

namespace flyback {

double bicubic(double distance) {
  constexpr double kA = -0.6;
  const double d = std::abs(distance);
  if (d < 1) return ((kA + 2) * d - (kA + 3)) * d * d + 1;
  return d < 2 ? kA * (((d - 5) * d + 8) * d - 4) : 0;
}

// In shrinking, the curve widens to cover all samples. Past the ends, the end samples repeat.
AxisWeights bicubic_weights(int from, int to, int first, int count) {
  const double step = static_cast<double>(from) / to;
  const double width = std::max(step, 1.0);
  const int reach = from == to ? 1 : ceil_to_int(4 * width);
  AxisWeights axis = {std::min(reach, from), {}, {}};
  axis.weights.resize(static_cast<std::size_t>(count) * axis.taps);
  for (int i = 0; i < count; ++i) {
    const double centre = (first + i + 0.5) * step - 0.5;
    const int lowest = floor_to_int(centre - reach / 2.0) + 1;
    const int kept = axis.firsts.emplace_back(std::clamp(lowest, 0, from - axis.taps));
    double sum = 0;
    for (int at = lowest; at < lowest + reach; ++at) sum += bicubic((at - centre) / width);
    for (int at = lowest; at < lowest + reach; ++at) {
      axis.weights[std::ptrdiff_t{i} * axis.taps + std::clamp(at, 0, from - 1) - kept] +=
          as_float(bicubic((at - centre) / width) / sum);
    }
  }
  return axis;
}

Resampler::Resampler(AxisWeights across, AxisWeights down)
    : across_(std::move(across)), down_(std::move(down)) {}

void Resampler::run(const Picture& from, PictureBuffer& to, int left, int top) {
  const int width = from.size.width;
  row_.resize(static_cast<std::size_t>(width));
  float* row = row_.data();
  for (int y = 0; y < down_.count(); ++y) {
    for (int c = 0; c < 3; ++c) {
      std::fill_n(row, width, 0.0F);
      for (int tap = 0; tap < down_.taps; ++tap) {
        const float weight = down_.of(y)[tap];
        if (weight == 0) continue;
        const std::uint8_t* codes = from.row(c, down_.firsts[y] + tap);
        for (int x = 0; x < width; ++x) row[x] += weight * static_cast<float>(codes[x]);
      }
      std::uint8_t* out = to.rows(top + y)[c] + left;
      for (int x = 0; x < across_.count(); ++x) {
        const float* run = row + across_.firsts[x];
        const float* weights = across_.of(x);
        float sum = 0.5F;
        for (int tap = 0; tap < across_.taps; ++tap) sum += weights[tap] * run[tap];
        out[x] = static_cast<std::uint8_t>(std::clamp(sum, 0.0F, 255.0F));
      }
    }
  }
}

}  // namespace flyback
