#include "pipeline/television/pulses.h"

#include <algorithm>
#include <numeric>

#include "pipeline/base/numbers.h"

namespace flyback::television {
namespace {

// Sync takes up 7.4% of a line, so this percentile lies in the middle of its noise.
constexpr double kTipPercentile = 0.04;
constexpr double kPeakPercentile = 0.99;

bool is_line_pulse(const Pulse& pulse, double line_samples) {
  return pulse.width > 0.055 * line_samples && pulse.width < 0.1 * line_samples;
}

double nth_share(std::vector<double>& values, double share) {
  if (values.empty()) return 0;
  const auto nth = values.begin() + floor_to_int(share * static_cast<double>(values.size()));
  std::nth_element(values.begin(), nth, values.end());
  return *nth;
}

class StraightLine {
 public:
  void add(Point point) {
    ++count_;
    x_ += point.x;
    y_ += point.y;
    xx_ += point.x * point.x;
    xy_ += point.x * point.y;
  }
  [[nodiscard]] int count() const { return count_; }
  [[nodiscard]] LineGrid fit() const {
    const double slope = (count_ * xy_ - x_ * y_) / (count_ * xx_ - x_ * x_);
    return {(y_ - slope * x_) / count_, slope};
  }

 private:
  int count_ = 0;
  double x_ = 0, y_ = 0, xx_ = 0, xy_ = 0;
};

}  // namespace

void PulseFinder::look_at(std::span<const float> samples) {
  samples_ = samples;
  means_.resize(samples.size() / static_cast<std::size_t>(smoothing_));
  const float* from = samples.data();
  for (float& mean : means_) {
    mean = std::accumulate(from, from + smoothing_, 0.0F) / static_cast<float>(smoothing_);
    from += smoothing_;
  }
  // Hum and a coupling capacitor move the tip, so it is found afresh about every millisecond.
  constexpr std::size_t kStretch = 2048;
  for (std::span<float> left = means_; !left.empty();) {
    const std::span<float> stretch = left.size() < 2 * kStretch ? left : left.first(kStretch);
    const float tip = as_float(percentile(stretch, kTipPercentile));
    for (float& mean : stretch) mean -= tip;
    left = left.subspan(stretch.size());
  }
}

double PulseFinder::percentile(std::span<const float> means, double share) {
  constexpr std::size_t kEvery = 7;  // Fewer than a pulse has.
  values_.clear();
  for (std::size_t i = 0; i < means.size(); i += kEvery) values_.push_back(means[i]);
  return nth_share(values_, share);
}

double PulseFinder::mean_at(double start, double length) const {
  const int size = static_cast<int>(samples_.size());
  const int first = std::clamp(round_to_int(start), 0, size - 1);
  const int count = std::clamp(round_to_int(length), 1, size - first);
  const float* from = samples_.data() + first;
  return std::accumulate(from, from + count, 0.0) / count;
}

void PulseFinder::slice_at(double level, double hysteresis) {
  pulses_.clear();
  std::optional<double> start;
  for (std::size_t i = 0; i < means_.size(); ++i) {
    if (start ? means_[i] < level + hysteresis : means_[i] >= level - hysteresis) continue;
    const double now = static_cast<double>(i) * smoothing_;
    if (!start) {
      start = now;
    } else {
      if (now - *start > smoothing_) pulses_.push_back({*start, now - *start});
      start.reset();
    }
  }
}

void PulseFinder::slice(double sync_height) { slice_at(sync_height / 2, sync_height / 8); }

std::optional<SyncLevels> PulseFinder::survey() {
  const double range = percentile(means_, kPeakPercentile);
  std::optional<SyncLevels> best;
  double best_share = 0.4;  // Of the lines that there is room for.
  for (const double share : {0.5, 0.3, 0.2, 0.14, 0.08}) {
    slice_at(share * range, share * range / 4);
    values_.clear();
    for (std::size_t i = 1; i < pulses_.size(); ++i)
      values_.push_back(pulses_[i].start - pulses_[i - 1].start);
    const double rough = nth_share(values_, 0.5);

    SyncLevels sum;
    int lines = 0;
    for (std::size_t i = 1; i < pulses_.size(); ++i) {
      const Pulse& pulse = pulses_[i - 1];
      const double length = pulses_[i].start - pulse.start;
      if (!is_line_pulse(pulse, rough) || std::abs(length - rough) > 0.01 * rough + smoothing_)
        continue;
      ++lines;
      sum.line_samples += exact_edge(pulses_[i].start) - exact_edge(pulse.start);
      sum.tip += mean_at(pulse.start + 0.02 * rough, 0.035 * rough);
      sum.blanking += mean_at(pulse.start + 0.085 * rough, 0.045 * rough);
    }
    const double found = lines * rough / static_cast<double>(samples_.size());
    if (lines >= 32 && sum.blanking > sum.tip && found > best_share) {
      best_share = found;
      best = {sum.tip / lines, sum.blanking / lines, sum.line_samples / lines};
    }
  }
  return best;
}

// By the area under the edge, which noise disturbs less than it does a crossing. The levels are
// this pulse's own.
double PulseFinder::exact_edge(double start) const {
  const double step = smoothing_;
  const double tip = mean_at(start + step, 3 * step);
  const double porch = mean_at(start + 10.5 * step, 5 * step);
  if (porch <= tip) return start;
  const double first = std::round(start - 1.5 * step);
  const double length = std::round(2.5 * step);
  const double high = (mean_at(first, length) - tip) / (porch - tip);
  return first - 0.5 + length * std::clamp(high, 0.0, 1.0);
}

std::optional<double> PulseFinder::vertical_sync(double from, double line_samples,
                                                 int pulses) const {
  // By the time spent low, since noise splits pulses and some consoles run them together.
  constexpr double kBroadPulseLines = 0.426;
  const auto lines_low = [&](std::size_t first, double within_lines) {
    const double end = pulses_[first].start + within_lines * line_samples;
    double low = 0;
    for (std::size_t i = first; i < pulses_.size() && pulses_[i].start < end; ++i)
      low += pulses_[i].width;
    return low / line_samples;
  };
  for (std::size_t i = 0; i < pulses_.size(); ++i) {
    if (lines_low(i, 0.4) < 0.3) continue;
    if (pulses_[i].start < from) {  // Nor may the rest of this V-sync pass for another.
      from = std::max(from, pulses_[i].start + line_samples);
      continue;
    }
    const double low = lines_low(i, 3.2);
    if (low > (pulses - 0.5) * kBroadPulseLines && low < 3.5) return pulses_[i].start;
  }
  return std::nullopt;
}

std::optional<LineGrid> PulseFinder::fit_lines(double from, double to, double line_samples) {
  // Only pulses that come a line after another, so that noise does not upset the count.
  values_.clear();
  for (std::size_t i = 1; i < pulses_.size(); ++i) {
    const Pulse& pulse = pulses_[i];
    if (pulse.start >= from && pulse.start < to && is_line_pulse(pulse, line_samples) &&
        std::abs(pulse.start - pulses_[i - 1].start - line_samples) < 0.03 * line_samples)
      values_.push_back(exact_edge(pulse.start));
  }
  const double least_lines = std::max((to - from) / line_samples / 4, 2.0);
  std::optional<LineGrid> grid;
  for (int pass = 0; pass < 2; ++pass) {  // The second leaves out those far from the first's fit.
    StraightLine edges;
    double line = 0;
    for (std::size_t i = 0; i < values_.size(); ++i) {
      if (i > 0) line += std::max(std::round((values_[i] - values_[i - 1]) / line_samples), 1.0);
      if (!grid || std::abs(values_[i] - grid->start - line * grid->line_samples) < smoothing_)
        edges.add({line, values_[i]});
    }
    if (edges.count() < least_lines) break;
    grid = edges.fit();
  }
  return grid;
}

}  // namespace flyback::television
