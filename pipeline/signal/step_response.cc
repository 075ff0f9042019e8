#include "pipeline/signal/step_response.h"

#include "pipeline/base/numbers.h"

namespace flyback {
namespace {

constexpr double kSharpestNs = 0.01;  // Keeps the formulas from dividing by 0.

}  // namespace

StepResponse::StepResponse(double edge_ns, double cable_m)
    : ramp_ns_(std::max(ramp_length_ns(edge_ns), kSharpestNs)), cable_(cable_m) {
  cable_.tau_ns = std::max(cable_.tau_ns, kSharpestNs);
}

template <typename Integral>
double StepResponse::through_ramp_and_ghost(double t_ns, const Integral& integral) const {
  const auto ramped = [&](double at_ns) {
    return (integral(std::max(at_ns, 0.0)) - integral(std::max(at_ns - ramp_ns_, 0.0))) / ramp_ns_;
  };
  return std::lerp(ramped(t_ns), ramped(t_ns - cable_.ghost_ns), cable_.ghost_share);
}

double StepResponse::level(double t_ns) const {
  if (t_ns >= settling_ns()) return 1;
  const double tau = cable_.tau_ns;
  return through_ramp_and_ghost(t_ns, [tau](double t) { return t + tau * std::expm1(-t / tau); });
}

double StepResponse::area_ns(double t_ns) const {
  const double tau = cable_.tau_ns;
  if (t_ns >= settling_ns())
    return t_ns - ramp_ns_ / 2 - tau - cable_.ghost_share * cable_.ghost_ns;
  return through_ramp_and_ghost(
      t_ns, [tau](double t) { return t * (t / 2 - tau) - square(tau) * std::expm1(-t / tau); });
}

double StepResponse::reaches_ns(double share) const {
  double early_ns = 0;
  double late_ns = settling_ns();
  while (late_ns - early_ns > kSharpestNs) {
    const double middle_ns = (early_ns + late_ns) / 2;
    (level(middle_ns) < share ? early_ns : late_ns) = middle_ns;
  }
  return early_ns;
}

}  // namespace flyback
