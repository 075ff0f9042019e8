// Finds the sync in composite samples whose rate, level and offset are not known.
#pragma once

#include <optional>
#include <span>
#include <vector>

namespace flyback::television {

// Times are in samples, from the first of those that were searched.
struct Pulse {
  double start = 0;
  double width = 0;
};

struct SyncLevels {
  double tip = 0;
  double blanking = 0;
  double line_samples = 0;
};

// Evenly spaced lines.
struct LineGrid {
  double start = 0;
  double line_samples = 0;
};

class PulseFinder {
 public:
  // Levels are judged by means of this many samples: about half a microsecond's.
  explicit PulseFinder(int smoothing) : smoothing_(smoothing) {}

  // `samples` must stay while the questions below are asked.
  void look_at(std::span<const float> samples);

  // Tries several slicing levels. Empty if none gives a train of pulses shaped like H-sync.
  std::optional<SyncLevels> survey();
  // Slices half-way up a sync of this height.
  void slice(double sync_height);

  // ---- Of the last slicing

  // The start of the first V-sync that begins at or after `from`, and has this many broad pulses.
  [[nodiscard]] std::optional<double> vertical_sync(double from, double line_samples,
                                                    int pulses) const;
  // The best fit to the H-sync pulses between two times. Empty if most of them are missing.
  [[nodiscard]] std::optional<LineGrid> fit_lines(double from, double to, double line_samples);

 private:
  double percentile(std::span<const float> means, double share);
  void slice_at(double level, double hysteresis);
  [[nodiscard]] double exact_edge(double start) const;
  [[nodiscard]] double mean_at(double start, double length) const;

  int smoothing_;
  std::span<const float> samples_;
  std::vector<float> means_;  // Over the sync's tip.
  std::vector<Pulse> pulses_;
  std::vector<double> values_;  // Scratch.
};

}  // namespace flyback::television
