// What a graphics card puts on the wire. InputVoltage and LineSampler both work from this, and from
// the Cable of edges.h.
#pragma once

#include "kernels/dac.h"
#include "pipeline/base/numbers.h"
#include "pipeline/signal/mode.h"

namespace flyback {

inline constexpr double kSyncOnGreenV = -0.3;

inline double volts_per_code(const SignalSettings& wire) { return wire.amplitude_v / 255; }
inline kernels::DacParams dac_levels(const SignalSettings& wire) {
  return {as_float(wire.offset_v), as_float(volts_per_code(wire))};
}

struct PixelRun {
  int first = 0;  // From H-sync.
  int count = 0;
  [[nodiscard]] bool holds(int pixel) const { return pixel >= first && pixel < first + count; }
};

// Where a channel is at kSyncOnGreenV. During V-sync the pulses are inverted.
inline PixelRun sync_tip(const SignalSettings& wire, const Mode& mode, int channel,
                         bool in_vertical_sync) {
  if (channel != 1 || wire.sync != SyncKind::kGreen) return {};
  return in_vertical_sync ? PixelRun{mode.h.sync, mode.line_pixels() - mode.h.sync}
                          : PixelRun{0, mode.h.sync};
}

}  // namespace flyback
