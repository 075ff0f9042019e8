#include "pipeline/television/sync_separator.h"

#include <algorithm>
#include <numeric>
#include <optional>

namespace flyback::television {
namespace {

// Tuning choices.
constexpr double kEdgeSearchUs = 6;  // To either side of where the last pulse was.
constexpr double kClampLines = 6;    // The clamp's time constant.
constexpr double kMostVideoGain = 6;

constexpr int kFirstLineWithPorch = 6;

float mean_of_samples(const float* first, int count) {
  return std::accumulate(first, first + count, 0.0F) / static_cast<float>(count);
}

int burst_gate_at(const Field& field, double line_start) {
  const StandardFigures& figures = field.figures();
  return floor_to_int(line_start + figures.samples_in(figures.burst_start_us)) +
         2 * figures.burst_cycles - kBurstGateSamples / 2 + 1;
}

// The leading edge nearest to `due` of a pulse that lasts. Means of two whole cycles hide colour.
std::optional<double> edge_near(const float* volts, double due, int reach, float slicer_v) {
  const auto level_v = [&](int i) { return mean_of_samples(volts + i - 4, 8); };  // At i - 1/2.
  for (int tried = 0; tried <= 2 * reach; ++tried) {
    const int i = floor_to_int(due + 0.5) + (tried % 2 == 0 ? tried / 2 : -(tried + 1) / 2);
    const float before_v = level_v(i);
    if (before_v < slicer_v) continue;
    const float after_v = level_v(i + 1);
    if (after_v < slicer_v && mean_of_samples(volts + i + 4, 24) < slicer_v &&
        mean_of_samples(volts + i - 16, 12) > slicer_v)
      return i - 0.5 + (before_v - slicer_v) / (before_v - after_v);
  }
  return std::nullopt;
}

}  // namespace

// The median, so that a few spoilt lines do not move the whole picture's contrast.
double SyncSeparator::measure_height_v(const Field& field) {
  const float* volts = field.volts.data();
  heights_v_.clear();
  for (int number = kFirstLineWithPorch; number < field.lines - 4; number += 3) {
    const double start = field.line_start(number);
    const int tip = floor_to_int(start + field.figures().samples_in(1.4));
    heights_v_.push_back(mean_of_samples(volts + burst_gate_at(field, start), kBurstGateSamples) -
                         mean_of_samples(volts + tip, 32));
  }
  const auto middle = heights_v_.begin() + std::ssize(heights_v_) / 2;
  std::nth_element(heights_v_.begin(), middle, heights_v_.end());
  return *middle;
}

void SyncSeparator::separate(const Field& field) {
  const StandardFigures& figures = field.figures();
  const float* volts = field.volts.data();
  const double height_v = measure_height_v(field);
  gain_ = height_v * kMostVideoGain > -figures.sync_v ? -figures.sync_v / height_v : 1;
  const double slicer_below_v = -figures.sync_v / gain_ / 2;
  const int reach = round_to_int(figures.samples_in(kEdgeSearchUs));
  const auto porch_v = [&](int gate) { return mean_of_samples(volts + gate, kBurstGateSamples); };

  double blanking_v = 0;
  for (int number = kFirstLineWithPorch; number < kFirstLineWithPorch + 4; ++number)
    blanking_v += porch_v(burst_gate_at(field, field.line_start(number))) / 4;

  lines_.resize(static_cast<std::size_t>(field.lines));
  double late = 0;
  int broad_pulses = 0;
  for (int number = 0; number < field.lines; ++number) {
    const double due = field.line_start(number);
    const float slicer_v = as_float(blanking_v - slicer_below_v);
    const std::optional<double> edge = edge_near(volts, due + late, reach, slicer_v);
    if (edge) late = std::clamp(*edge - due, -2.0 * reach, 2.0 * reach);
    const int gate = burst_gate_at(field, due + late);
    if (number >= kFirstLineWithPorch) {
      blanking_v = lag(blanking_v, porch_v(gate), 1, kClampLines);
    } else if (mean_of_samples(volts + gate, round_to_int(figures.samples_in(18))) < slicer_v) {
      ++broad_pulses;
    }
    lines_[number] = {edge.has_value(), late, gate, as_float(blanking_v)};
  }
  has_vertical_sync_ = broad_pulses >= 2;
}

}  // namespace flyback::television
