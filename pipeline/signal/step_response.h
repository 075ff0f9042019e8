#pragma once

#include "pipeline/signal/edges.h"

namespace flyback {

// What a step of 1 in the card's level, at time 0, becomes at the monitor's end of the cable.
class StepResponse {
 public:
  StepResponse(double edge_ns, double cable_m);

  [[nodiscard]] double settling_ns() const { return ramp_ns_ + cable_.settling_ns(); }
  // Whether it is over too soon for any slicer or counter to tell it from a step.
  [[nodiscard]] bool is_sharp() const { return settling_ns() < 5; }
  [[nodiscard]] double level(double t_ns) const;
  // The integral of that, up to this time.
  [[nodiscard]] double area_ns(double t_ns) const;
  // When it has got this far, between 0 and 1.
  [[nodiscard]] double reaches_ns(double share) const;

 private:
  // Applies the card's ramp and the ghost to the integral of what the cable's lag alone would give.
  template <typename Integral>
  [[nodiscard]] double through_ramp_and_ghost(double t_ns, const Integral& integral) const;

  double ramp_ns_;
  Cable cable_;
};

}  // namespace flyback
