// The TDA4856's sync separator, and its vertical integrator.
//
// Left out: the polarity correctors and the TTL slicers, since TTL sync is 0 or 1 here.
#pragma once

#include "pipeline/signal/link.h"

namespace flyback::tda4856 {

// What the slicer makes of one line.
struct SlicedSync {
  Interval pulse;  // Empty for none.
  // Of its middle, against the card's own.
  double late_ns = 0;
  bool has_false_pulses = false;
  // The share of the time after the pulse for which sync is active, as in a V-sync's broad pulses.
  double broad_share = 0;
  // See SyncFault.
  bool has_slow_loop = false;
  std::optional<double> loop_starts_late_ns{};
};

inline SlicedSync sliced_ttl(double pulse_ns, const LinkLine& line) {
  return {.pulse = {0, line.fault.lacks_hsync ? 0 : pulse_ns},
          .late_ns = line.fault.late_ns,
          .broad_share = line.vertical_sync ? 1.0 : 0.0,
          .has_slow_loop = line.fault.has_slow_loop,
          .loop_starts_late_ns = line.fault.loop_starts_late_ns};
}

// Sync on video: the tip is clamped, and the slicer lies a little above it.
class VideoSlicer {
 public:
  // `input` must outlive it. It must be made again when that changes its mode or its wire.
  explicit VideoSlicer(const Link& input);
  // The input's present line.
  [[nodiscard]] SlicedSync slice() const;

 private:
  const Link& input_;
  Interval clean_;
  double sent_middle_ns_;
  int porch_stretches_;
  int line_stretches_;
};

// From the start of V-sync's broad pulses to the vertical trigger, on a clean signal.
double integration_ns(double oscillator_khz);

}  // namespace flyback::tda4856
