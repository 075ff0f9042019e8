#include "pipeline/front/pixel_grid.h"

#include <algorithm>
#include <numeric>
#include <span>

#include "pipeline/base/numbers.h"

namespace flyback {
namespace {

constexpr int kMostReach = 3;  // Of an enlarger, in cells either way.
// A cell is recovered from the pixels within this many cells of its centre.
constexpr double kWindowCells = 2.5;
constexpr int kMostUnknowns = 2 * (kMostReach + 3) + 1;
// The power of compression's noise over that of the art. A tuning choice.
constexpr double kNoiseShare = 1e-3;

int reach_of(Enlarger enlarger) { return static_cast<int>(enlarger); }

double sinc(double x) { return x == 0 ? 1 : std::sin(kPi * x) / (kPi * x); }

double response(Enlarger enlarger, double cells) {
  if (enlarger == Enlarger::kLinear) return std::max(1 - std::abs(cells), 0.0);
  if (enlarger == Enlarger::kCubic) return bicubic(cells);
  return sinc(cells) * sinc(cells / kMostReach);
}

AxisWeights no_weights(int count, int taps) {
  return {taps, std::vector<int>(count),
          std::vector<float>(static_cast<std::size_t>(count) * taps)};
}

void normalise(std::span<float> weights) {
  const float sum = std::accumulate(weights.begin(), weights.end(), 0.0F);
  for (float& weight : weights) weight /= sum;
}

using Unknowns = std::array<double, kMostUnknowns>;

// Gauss's elimination. The matrix is positive definite, so it needs no pivots. The unknowns outside
// `first` to `end` are 0.
Unknowns solved(std::array<Unknowns, kMostUnknowns>& matrix, Unknowns right, int first, int end) {
  for (int i = first; i < end; ++i) {
    for (int row = i + 1; row < end; ++row) {
      if (matrix[row][i] == 0) continue;
      const double factor = matrix[row][i] / matrix[i][i];
      for (int column = i; column < end; ++column)
        matrix[row][column] -= factor * matrix[i][column];
      right[row] -= factor * right[i];
    }
  }
  for (int i = end - 1; i >= first; --i) {
    for (int column = i + 1; column < end; ++column) right[i] -= matrix[i][column] * right[column];
    right[i] /= matrix[i][i];
  }
  return right;
}

// The middle of a cell is the least touched by chroma subsampling and by ringing.
void weigh_middle(double centre, double pitch, int first, std::span<float> weights) {
  const double reach = std::max(0.3 * pitch, 0.51);
  for (std::size_t i = 0; i < weights.size(); ++i) {
    const double distance = first + static_cast<double>(i) + 0.5 - centre;
    weights[i] = as_float(std::max(1 - square(distance / reach), 0.0));
  }
  if (*std::max_element(weights.begin(), weights.end()) == 0)
    (centre < first ? weights.front() : weights.back()) = 1;
}

// Least squares: with A the enlargement of the cells that reach these pixels, the weights are the
// cell's column of A (A'A + noise)^-1.
void weigh_to_undo(const AxisWeights& enlarging, int cell, int first, std::span<float> weights) {
  const int lowest = cell - kMostUnknowns / 2;
  const auto for_each_tap = [&](int pixel, const auto& visit) {
    for (int tap = 0; tap < enlarging.taps; ++tap) {
      const int unknown = enlarging.firsts[pixel] + tap - lowest;
      if (unknown >= 0 && unknown < kMostUnknowns) visit(unknown, enlarging.of(pixel)[tap]);
    }
  };
  std::array<Unknowns, kMostUnknowns> normal{};
  for (int pixel = first; pixel < first + std::ssize(weights); ++pixel) {
    for_each_tap(pixel, [&](int row, double one) {
      for_each_tap(pixel, [&](int column, double other) { normal[row][column] += one * other; });
    });
  }
  int first_reached = cell - lowest;
  int end_reached = first_reached + 1;
  for (int i = 0; i < kMostUnknowns; ++i) {
    if (normal[i][i] > 0) {
      first_reached = std::min(first_reached, i);
      end_reached = std::max(end_reached, i + 1);
    }
    normal[i][i] += kNoiseShare;
  }
  Unknowns wanted{};
  wanted[cell - lowest] = 1;
  const Unknowns gains = solved(normal, wanted, first_reached, end_reached);
  for (int i = 0; i < std::ssize(weights); ++i) {
    for_each_tap(first + i, [&](int unknown, double share) {
      weights[i] += as_float(share * gains[unknown]);
    });
  }
}

}  // namespace

GridAxis GridAxis::within(int from, int to) const {
  const int first = ceil_to_int((from - begin) / pitch - 0.3);
  return part(first, std::max(floor_to_int((to - begin) / pitch + 0.3) - first, 1));
}

AxisWeights enlarging_weights(const GridAxis& axis, int pixels) {
  const int reach = reach_of(axis.enlarger);
  AxisWeights table = no_weights(pixels, std::clamp(2 * reach, 1, axis.cells));
  // Where a cell is under two pixels, none is sure to be clear of both its edges.
  const double flat_pixels =
      axis.pitch < 1.99 ? axis.pitch
                        : std::clamp(axis.pitch / 2 - 0.5, 0.55, std::max(0.4 * axis.pitch, 1.0));
  for (int pixel = 0; pixel < pixels; ++pixel) {
    const double at = (pixel + 0.5 - axis.begin) / axis.pitch;
    if (at < 0 || at >= axis.cells) continue;
    const std::span<float> weights = table.to_set(pixel);
    if (reach == 0) {
      table.firsts[pixel] = floor_to_int(at);
      weights[0] = std::abs(at - floor_to_int(at) - 0.5) * axis.pitch <= flat_pixels + 0.01 ? 1 : 0;
      continue;
    }
    // Past the ends, the end cells repeat.
    const int lowest = floor_to_int(at - 0.5) + 1 - reach;
    const int first = table.firsts[pixel] = std::clamp(lowest, 0, axis.cells - table.taps);
    for (int cell = lowest; cell < lowest + 2 * reach; ++cell) {
      weights[std::clamp(cell, 0, axis.cells - 1) - first] +=
          as_float(response(axis.enlarger, at - 0.5 - cell));
    }
    normalise(weights);
  }
  return table;
}

AxisWeights recovering_weights(const GridAxis& axis, int pixels) {
  const bool is_sharp = axis.enlarger == Enlarger::kSharp || axis.pitch <= 1;
  const double window_cells = axis.enlarger == Enlarger::kLinear ? 1.5 : kWindowCells;
  const double window = is_sharp ? 0.6 * axis.pitch + 1 : 2 * window_cells * axis.pitch;
  AxisWeights table = no_weights(axis.cells, std::min(ceil_to_int(window), pixels));
  const AxisWeights enlarging = is_sharp ? AxisWeights{} : enlarging_weights(axis, pixels);
  for (int cell = 0; cell < axis.cells; ++cell) {
    const double centre = axis.edge(cell) + axis.pitch / 2;
    const int first = table.firsts[cell] =
        std::clamp(round_to_int(centre - table.taps / 2.0), 0, pixels - table.taps);
    const std::span<float> weights = table.to_set(cell);
    if (is_sharp || centre != std::clamp<double>(centre, 0, pixels)) {
      weigh_middle(centre, axis.pitch, first, weights);
    } else {
      weigh_to_undo(enlarging, cell, first, weights);
    }
    normalise(weights);
  }
  return table;
}

}  // namespace flyback
