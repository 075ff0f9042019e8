// What the three video preamplifiers have in common. A chip turns its registers into a
// PreampLevels; PreampCircuit adds the capacitors, and the kernels do the rest.
#pragma once

#include <memory>

#include "pipeline/base/settings.h"
#include "pipeline/chips/i2c_bus.h"
#include "pipeline/signal/edges.h"

namespace flyback {

// What no register changes.
struct PreampTraits {
  double supply_v = 0;
  double switch_off_below_v = 0;
  double lowest_output_v = 0;
  double headroom_v = 0;  // From the highest output up to the supply.
  double coupling_nf = 0;
  double clamp_ua = 0;
  double input_leakage_ua = 0;
  double below_black_gain = 1;
  double droop_v_per_us = 0;   // Of the stored output level.
  double limiter_start_v = 0;  // 0: no limiter pin.
  double limiter_floor = 1;    // The contrast that is left at 2 V.
  // From the leading and the trailing edge of vertical blanking to the outputs.
  double blanking_on_ns = 0;
  double blanking_off_ns = 0;
  double full_swing_v = 0;  // What the noise is stated against.
  double rated_mhz = 0;     // From the title of the datasheet.
  AmplifierEdges edges;
};

// Where the level during blanking comes from.
enum class OutputClamp {
  kFixed,            // `blanking_v`, with no black-level DACs.
  kInternal,         // `blanking_v`; the DACs drive the black-level restorer (FPOL = 1).
  kCathodeFeedback,  // Whatever brings the divided cathode voltage to the DACs' (FPOL = 0).
};

struct ClampGenerator {
  bool from_blanking = false;  // Else from the trailing edge of H-sync.
  double width_ns = 0;
};

struct PreampLevels {
  double contrast = 0;  // Volts out for a volt in, at full gain.
  double osd_v = 0;
  double brightness_v = 0;
  Triple gain{};
  double pedestal_v = 0;
  OutputClamp output_clamp = OutputClamp::kFixed;
  double blanking_v = 0;
  Triple black_dac_v{};
  bool droops_in_a_line = true;
  bool osd_enabled = true;
  bool semi_transparent = false;
  bool always_blanked = false;
  std::optional<ClampGenerator> clamp_generator;
};

class Preamplifier : public I2cDevice {
 public:
  static std::unique_ptr<Preamplifier> make(PreampChip chip);

  [[nodiscard]] virtual const PreampTraits& traits() const = 0;
  [[nodiscard]] virtual const PreampLevels& levels() const = 0;
  virtual void set_supply(double volts) = 0;
  // The leading edge of vertical blanking.
  virtual void vertical_blanking() {}
};

}  // namespace flyback
