// Turns time constants into what the FIR kernel needs at one sample step, such that a
// sample is the mean of the continuous waveform over its step.
#pragma once

#include <algorithm>
#include <vector>

namespace flyback {

// dv/dt = e / (tau + |e| / slew), with e the distance still to go.
struct EdgeLaw {
  double tau_ns = 1;
  double slew_v_per_ns = 1;
};

struct AmplifierEdges {
  EdgeLaw rising;
  EdgeLaw falling;
  double peaking = 0;    // The share of a step that is added at first, and then dies away.
  double swing_v = 4.6;  // The most that 0.7 V in can give.
};

double error_after(const EdgeLaw& law, double error_v, double time_ns);
double settling_ns(const AmplifierEdges& amplifier);
// From the start of the card's ramp to the middle of a typical edge at the amplifier's output.
double delay_ns(const AmplifierEdges& amplifier, double ramp_ns);

struct Sampling {
  double step_ns = 1;
  double ramp_ns = 0;   // As much of the card's ramp as lies within a step.
  double early_ns = 0;  // How long before that ramp a sample of the amplifier's output begins.
};

struct Taps {
  std::vector<float> weights;  // Empty if the stage changes nothing at this step.
  int first = 0;

  [[nodiscard]] int reach_back() const { return std::max(-first, 0); }
  [[nodiscard]] int reach_ahead() const {
    return std::max(first + static_cast<int>(weights.size()) - 1, 0);
  }
  [[nodiscard]] int reach() const { return std::max(reach_back(), reach_ahead()); }
};

// The card's edges are straight ramps. This is the whole length of one with that 10-90% time.
constexpr double ramp_length_ns(double edge_ns) { return edge_ns / 0.8; }

// Thin coax of the wrong impedance: a lag, and a ghost that has been there and back.
struct Cable {
  explicit Cable(double length_m);
  [[nodiscard]] double settling_ns() const { return ghost_ns + 8 * tau_ns; }

  double tau_ns;
  double ghost_ns;
  double ghost_share;
};

// Gives the card's level at the end of each step. Within a step, the slew kernel takes over.
Taps card_edge_taps(double ramp_ns, double step_ns);
Taps cable_taps(double length_m, double step_ns);
Taps peaking_taps(const AmplifierEdges& amplifier, Sampling sampling);

enum class Delay {
  // The preamplifier's. The output stage adds none: means of pixels cannot be shifted by part of
  // one.
  kAsItIs,
  // The tube's samples are taken later by the whole chain's delay, which the horizontal position
  // absorbs on a real monitor. Otherwise a shift by part of a pixel would turn into blur.
  kTakenOut,
};
Taps output_stage_taps(double edge_ns, Delay delay, const AmplifierEdges& amplifier,
                       Sampling sampling);

// What the whole chain leaves of one-pixel stripes between -1/2 and 1/2.
struct PassedStripes {
  double mean = 0;      // Of a bright pixel.
  double variance = 0;  // Within a pixel.

  // Over the sum of the squares of the steps to a pixel's two neighbours. Stripes that are all but
  // gone are a sine, which has 0.029. The factor is fitted to the light of fine traces.
  [[nodiscard]] double variance_per_step2() const {
    return 0.8 * (mean > 1e-3 ? variance / (8 * mean * mean) : 0.029);
  }
};
PassedStripes stripes_through(const AmplifierEdges& amplifier, double ramp_ns, double cable_m,
                              double output_edge_ns, double pixel_ns);

}  // namespace flyback
