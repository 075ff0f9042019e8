// Finds a field's sync, its blanking level and its size, from the samples alone.
//
// The field's timing serves as the line oscillator does in a set: it says where to look.
#pragma once

#include <vector>

#include "pipeline/television/field.h"

namespace flyback::television {

// The part of the back porch in which the level and the burst are measured: whole cycles.
inline constexpr int kBurstGateSamples = 24;

class SyncSeparator {
 public:
  struct Line {
    bool has_pulse = false;
    double late = 0;     // In samples. Without a pulse, that of the line before.
    int burst_gate = 0;  // Its first sample.
    float blanking_v = 0;
  };

  void separate(const Field& field);

  [[nodiscard]] const Line& line(int number) const { return lines_[number]; }
  // What would bring the sync to the standard's height.
  [[nodiscard]] double gain() const { return gain_; }
  [[nodiscard]] bool has_vertical_sync() const { return has_vertical_sync_; }

 private:
  double measure_height_v(const Field& field);

  std::vector<Line> lines_;
  std::vector<float> heights_v_;
  double gain_ = 1;
  bool has_vertical_sync_ = false;
};

}  // namespace flyback::television
