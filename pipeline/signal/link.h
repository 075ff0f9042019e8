// The signal on the monitor's cable: red, green, blue and sync. It is all that the board knows of
// whatever sends it.
//
// It comes in two forms. Circuits with a memory ask a Link about its present line, in order. The
// video chain takes the samples of any line from a LineSignal, later and on any thread.
#pragma once

#include <optional>

#include "kernels/dac.h"
#include "pipeline/base/numbers.h"
#include "pipeline/signal/line_timing.h"
#include "pipeline/signal/line_window.h"

namespace flyback {

// A television's line loop is slower than a monitor's, so that snow does not shake the picture.
// A tuning choice.
inline constexpr double kTelevisionLoopNs = 1.1e6;

// What a decoder found wrong with a line's sync.
struct SyncFault {
  bool lacks_hsync = false;
  bool lacks_vsync = false;
  double late_ns = 0;  // Of the sync, and of the picture with it.
  bool has_slow_loop = false;
  // On a field's first line, how late the field before has left that loop.
  std::optional<double> loop_starts_late_ns{};
};

struct LinkLine : LineTiming {
  SignalSettings wire{};
  double hum_v = 0;
  double jitter_ns = 0;  // Of the picture against the line's due time.
  SyncFault fault{};
};

class Link {
 public:
  virtual ~Link() = default;

  [[nodiscard]] virtual const Mode& mode() const = 0;
  // The last mode for which the sync was stopped. A console changes size without doing that.
  [[nodiscard]] virtual const Mode& sync_mode() const = 0;
  // The line that is about to be sent. The questions below are about it.
  [[nodiscard]] virtual const LinkLine& line() const = 0;

  // The pulse may reach into the line before or after.
  [[nodiscard]] virtual Triple mean_v(Interval pulse) const = 0;
  // From when any channel first is over its threshold to when the last one no longer is.
  [[nodiscard]] virtual Interval time_above(const Triple& thresholds_v) = 0;
  // How long an edge takes to get this far, between 0 and 1.
  [[nodiscard]] virtual double edge_delay_ns(double share) const = 0;
  // The noise on green, as its mean over one of the line's stretches of this length.
  [[nodiscard]] virtual double green_noise_v(int stretch, double length_ns) const = 0;
};

// A line that is nothing but a converter's levels, one for each sample.
struct CodedLine {
  kernels::DacParams levels;
  Rgb<const std::uint8_t*> codes;
  // Every code before and from these is 0.
  int picture_begin = 0;
  int picture_end = 0;
};

// The samples of one line, as they reach the monitor.
class LineSignal {
 public:
  virtual ~LineSignal() = default;

  [[nodiscard]] virtual const LineWindow& window() const = 0;
  // Empty if the wire adds anything to the levels.
  [[nodiscard]] virtual std::optional<CodedLine> as_codes() const = 0;
  // Each is the level at the end of its step. Valid until the next line.
  virtual Rgb<const float*> volts() = 0;
};

}  // namespace flyback
