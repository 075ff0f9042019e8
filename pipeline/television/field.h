// One field of a signal, in volts, at four times the subcarrier. Blanking is 0 V.
//
// Lines are numbered as a GraphicsCard's are: line 0 is the first to begin with or after V-sync.
// The samples run without a break from line -3 to the last line, and on into a margin at both ends.
#pragma once

#include <cstdint>

#include "pipeline/base/plane.h"
#include "pipeline/television/standard.h"

namespace flyback::television {

struct FieldTiming {
  static constexpr int kFirstLine = -3;

  Standard standard = Standard::kNtsc;
  std::int64_t number = 0;
  int lines = 0;            // The last is lines - 1.
  double line_samples = 0;  // Not always whole.
  double line_0 = 0;        // Where that line's sync edge is due, in samples.
  // Of sample 0, since the signal began. It is a multiple of 4, so in our own signal the colour at
  // sample i is U sin(90 i) + V cos(90 i), in degrees. A foreign one has any phase.
  std::int64_t first_sample = 0;

  [[nodiscard]] const StandardFigures& figures() const { return figures_of(standard); }
  [[nodiscard]] double sample_ns() const { return 1e9 / figures().sample_hz(); }
  [[nodiscard]] double line_start(int line) const { return line_0 + line * line_samples; }
  [[nodiscard]] double time_s(double sample) const {
    return (static_cast<double>(first_sample) + sample) / figures().sample_hz();
  }
  // Samples [first_of(line), first_of(line + 1)) are a line's own. They begin in the front porch,
  // so that they hold the whole of the sync's edge.
  [[nodiscard]] int first_of(int line) const { return floor_to_int(line_start(line)) - 8; }
  [[nodiscard]] int samples() const { return first_of(lines); }
  // With the edge of the next field's first sync pulse.
  [[nodiscard]] int samples_and_edge() const { return samples() + 16; }
};

// The samples of a field, with room for the longest. Kernels write whole vectors, so work that is
// shared out by lines must go through a row of its own.
class Samples {
 public:
  static constexpr int kMost = 322 * 1168;
  static constexpr int kMargin = 2560;  // Over two lines. Zero, but for what a kernel spills.

  [[nodiscard]] float* data() { return plane_.row(0); }
  [[nodiscard]] const float* data() const { return plane_.row(0); }

 private:
  Plane plane_{kMost, 1, kMargin};
};

struct Field : FieldTiming {
  Samples volts;     // Composite, or S-Video's luma and sync.
  Samples chroma_v;  // S-Video's colour and burst.
  bool has_separate_chroma = false;

  // Leaves nothing of another field where a filter could reach it.
  void blank_margins() {
    for (float* wire : {volts.data(), chroma_v.data()}) {
      std::fill(wire - kernels::kMaxLanes, wire + first_of(kFirstLine), 0.0F);
      std::fill_n(wire + samples_and_edge(), Samples::kMargin, 0.0F);
    }
  }
};

}  // namespace flyback::television
