// The slow analog side of a preamplifier, one step a line:
//
//   in --||--+--[ chip ]--+-- out         The coupling capacitor stores the input's black level;
//            |            |               a capacitor on the chip stores the output's.
//       input clamp   output clamp
#pragma once

#include "kernels/preamp.h"
#include "pipeline/base/numbers.h"
#include "pipeline/chips/preamplifier.h"

namespace flyback {

struct PreampPins {
  double line_ns = 0;
  double supply_v = 0;
  double lim_v = 5;
  double clamp_ns = 0;  // The input clamp pulse's width; 0 for none.
  Triple input_at_clamp_v{};
  bool output_clamp = false;
  // With cathode feedback, the output level at which the feedback pin would be at 0 V.
  double feedback_zero_v = 0;
  Rgb<std::optional<double>> held_feedback_v{};  // That opens the loop.
};

class PreampCircuit {
 public:
  // The share of contrast that a voltage at LIM leaves (Fig. 8), for a chip that has the pin.
  static double limited_contrast(const PreampTraits& traits, double lim_v);

  void step(const Preamplifier& chip, const PreampPins& pins);
  // Charges both stores, as a long run with these pins would.
  void settle(const Preamplifier& chip, const PreampPins& pins);

  // How quickly black falls within a line. It is not in params(), which know no sample step.
  static float droop_v_per_ns(const Preamplifier& chip) {
    return chip.levels().droops_in_a_line ? as_float(chip.traits().droop_v_per_us * 1e-3) : 0;
  }
  [[nodiscard]] Rgb<kernels::PreampParams> params(const Preamplifier& chip,
                                                  const PreampPins& pins) const;

 private:
  Triple input_black_v_{};
  Triple blanking_v_{};
};

}  // namespace flyback
