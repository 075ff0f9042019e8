// Everything slow about one line, worked out in order before any of its samples. With that known,
// lines can be amplified in any order, on any thread.
#pragma once

#include <vector>

#include "kernels/preamp.h"
#include "pipeline/chips/tda4856.h"

namespace flyback {

// The timing pins of a preamplifier.
struct VideoPulses {
  Interval clamp;
  Interval line_blanking;
  Interval field_blanking;
};

// OSD pins that a script holds, as kernels/preamp.h numbers them.
struct HeldLogic {
  std::uint8_t which = 0;
  std::uint8_t high = 0;
};

struct LinePlan {
  LinkLine link;

  Rgb<kernels::PreampParams> preamp;
  float droop_v_per_ns = 0;   // Of black. The chain turns it into `preamp`'s, at its own step.
  VideoPulses pulses;         // As they reach the preamplifier's outputs.
  VideoPulses probed_pulses;  // Where the oscilloscope's `clamp` and `blank` probes are.
  HeldLogic held;
  double lim_v = 0;
  // The FB/R pins. Empty where one has the divided cathode voltage.
  Rgb<std::optional<double>> feedback_v;
  Triple cathode_zero_v{};   // The preamplifier output that would take each cathode to 0 V.
  double stage_gain = 1;     // Below 1 when the board does the limiting.
  double limited_drive = 1;  // What the limiter leaves, wherever it acts.
  double emission = 1;

  Tda4856::Outputs deflection;
  tda4856::Waveforms waveforms;
  double ramp = 0;         // In the middle of the line.
  double delay_share = 0;  // Of the picture against the factory's flyback, as a share of the line.
  Interval flyback;        // On pixel boundaries.
  Interval exact_flyback;  // As an instrument sees it, with the moire canceller's shift.
  std::optional<double> held_hsmod_ua;
  std::optional<double> held_vsmod_ua;
  double scan_supply = 1;  // Shares of normal.
  double eht_supply = 1;
  double degauss_field = 0;
};

struct FieldPlan {
  Mode mode;
  std::vector<LinePlan> lines;
};

// The flyback takes this much of the horizontal blanking: the board switches its capacitors to
// suit. A tuning choice.
inline int flyback_pixels(const Mode& mode) { return mode.h.blank() * 3 / 5; }
inline int scan_pixels(const Mode& mode) { return mode.line_pixels() - flyback_pixels(mode); }
inline int first_scan_pixel(const Mode& mode, const LinePlan& line) {
  return round_to_int(line.flyback.end_ns / mode.pixel_ns());
}

}  // namespace flyback
