#include "pipeline/signal/edges.h"

#include <algorithm>
#include <complex>
#include <functional>
#include <numeric>

#include "pipeline/base/numbers.h"

namespace flyback {
namespace {

constexpr double kTypicalSwingV = 3;
constexpr double kGaussianEdgeSigmas = 2.563;  // From 10% to 90%.
constexpr double kAtRestV = 0.004;             // Under 0.1% of the largest swing.
constexpr double kPeakingNs = 6;  // A tuning choice: the sheets give only the overshoot's limit.

// A linear stage, as the integral of its step response: its response to a unit ramp.
struct LinearStage {
  std::function<double(double)> ramp_response;
  double begin_ns = 0;  // The impulse response lies within these.
  double end_ns = 0;
};

double lagged_ramp(double t_ns, double tau_ns) {
  return t_ns <= 0 ? 0 : t_ns + tau_ns * std::expm1(-t_ns / tau_ns);
}

// An edge, as small steps at given times.
struct Rise {
  double time_ns = 0;
  double share = 0;
};
using EdgeShape = std::vector<Rise>;

// Half-way between the amplifier's rising and falling edges, at a typical swing.
EdgeShape typical_edge(const AmplifierEdges& amplifier, double ramp_ns) {
  constexpr double kTickNs = 0.25;
  EdgeShape shape;
  std::array<double, 2> levels_v{};
  for (int tick = 0; tick * kTickNs < ramp_ns + settling_ns(amplifier); ++tick) {
    const double time_ns = (tick + 0.5) * kTickNs;
    const double target_v = kTypicalSwingV * (time_ns < ramp_ns ? time_ns / ramp_ns : 1);
    const std::array<double, 2> next_v = {
        target_v - error_after(amplifier.rising, target_v - levels_v[0], kTickNs),
        target_v - error_after(amplifier.falling, target_v - levels_v[1], kTickNs)};
    shape.push_back(
        {time_ns, (next_v[0] - levels_v[0] + next_v[1] - levels_v[1]) / (2 * kTypicalSwingV)});
    levels_v = next_v;
  }
  return shape;
}

// How much each sample's mean rises over the one before, as an edge goes through a stage.
std::vector<double> sampled_rises(const LinearStage& stage, const EdgeShape& edge, double step_ns,
                                  int first, int last) {
  std::vector<double> integrals;
  for (int n = first - 1; n <= last + 1; ++n) {
    double integral = 0;
    for (const Rise& rise : edge)
      integral += rise.share * stage.ramp_response(n * step_ns - rise.time_ns);
    integrals.push_back(integral);
  }
  std::vector<double> rises;
  for (std::size_t i = 2; i < integrals.size(); ++i) {
    rises.push_back((integrals[i] - 2 * integrals[i - 1] + integrals[i - 2]) / step_ns);
  }
  return rises;
}

// Means of samples do not say where in its sample an edge lay. Given the edge's usual shape, this
// corrects the response by least squares (Landweber's iteration), so that such an edge comes out
// as it would at a fine step.
void fit_to_edge(std::vector<double>& response, int first, const LinearStage& stage,
                 const EdgeShape& edge, double step_ns) {
  const int edge_samples = ceil_to_int(edge.back().time_ns / step_ns);
  const LinearStage wire = {[](double t_ns) { return std::max(t_ns, 0.0); }};
  const std::vector<double> in = sampled_rises(wire, edge, step_ns, 0, edge_samples);
  const std::vector<double> wanted = sampled_rises(
      stage, edge, step_ns, first, first + static_cast<int>(response.size()) - 1 + edge_samples);
  for (int iteration = 0; iteration < 60; ++iteration) {
    std::vector<double> miss = wanted;
    for (std::size_t k = 0; k < response.size(); ++k) {
      for (std::size_t j = 0; j < in.size(); ++j) miss[k + j] -= response[k] * in[j];
    }
    for (std::size_t k = 0; k < response.size(); ++k) {
      for (std::size_t j = 0; j < in.size(); ++j) response[k] += miss[k + j] * in[j];
    }
  }
}

Taps taps_of(const LinearStage& stage, double step_ns, const EdgeShape& edge = {}) {
  int first = floor_to_int(stage.begin_ns / step_ns);
  const int last = ceil_to_int(stage.end_ns / step_ns);
  std::vector<double> response = sampled_rises(stage, {{0, 1}}, step_ns, first, last);
  if (!edge.empty()) fit_to_edge(response, first, stage, edge, step_ns);

  // Ends that add up to under a tenth of a code are dropped.
  constexpr double kNegligible = 4e-4;
  for (double dropped = 0; (dropped += std::abs(response.back())) < kNegligible;)
    response.pop_back();
  for (double dropped = 0; (dropped += std::abs(response.front())) < kNegligible; ++first)
    response.erase(response.begin());

  const double sum = std::accumulate(response.begin(), response.end(), 0.0);
  Taps taps = {{}, -(first + static_cast<int>(response.size()) - 1)};
  std::reverse(response.begin(), response.end());
  for (const double weight : response) taps.weights.push_back(as_float(weight / sum));
  return taps;
}

// A step of a nanosecond or less resolves the edge itself.
EdgeShape edge_within_a_step(const AmplifierEdges& amplifier, Sampling sampling) {
  if (sampling.step_ns <= 1) return {};
  EdgeShape edge = typical_edge(amplifier, sampling.ramp_ns);
  for (Rise& rise : edge) rise.time_ns += sampling.early_ns;
  return edge;
}

}  // namespace

// The law integrates to t = tau ln(e0 / e) + (e0 - e) / slew. Solves that for e, by Newton in ln e.
double error_after(const EdgeLaw& law, double error_v, double time_ns) {
  double log_ratio = 0;
  for (int i = 0; i < 30; ++i) {
    const double left_v = error_v * std::exp(log_ratio);
    const double miss_ns =
        time_ns + law.tau_ns * log_ratio - (error_v - left_v) / law.slew_v_per_ns;
    if (std::abs(miss_ns) < 1e-9) break;
    log_ratio -= miss_ns / (law.tau_ns + left_v / law.slew_v_per_ns);
  }
  return error_v * std::exp(log_ratio);
}

double settling_ns(const AmplifierEdges& amplifier) {
  const auto of = [&](const EdgeLaw& law) {
    return law.tau_ns * std::log(amplifier.swing_v / kAtRestV) +
           amplifier.swing_v / law.slew_v_per_ns;
  };
  return std::max(of(amplifier.rising), of(amplifier.falling));
}

Taps card_edge_taps(double ramp_ns, double step_ns) {
  if (ramp_ns <= step_ns) return {};
  const int count = ceil_to_int(ramp_ns / step_ns);
  Taps taps = {std::vector<float>(static_cast<std::size_t>(count), as_float(step_ns / ramp_ns)),
               1 - count};
  taps.weights.front() = as_float(1 - (count - 1) * step_ns / ramp_ns);
  return taps;
}

// Tuning choices. The ghost travels at 0.66 c.
Cable::Cable(double length_m)
    : tau_ns(0.8 * length_m),
      ghost_ns(10 * length_m),
      ghost_share(-0.15 * std::expm1(-length_m / 15)) {}

Taps cable_taps(double length_m, double step_ns) {
  if (length_m <= 0) return {};
  const Cable cable(length_m);
  const auto ramp_response = [=](double t_ns) {
    return (1 - cable.ghost_share) * lagged_ramp(t_ns, cable.tau_ns) +
           cable.ghost_share * lagged_ramp(t_ns - cable.ghost_ns, cable.tau_ns);
  };
  return taps_of({ramp_response, 0, cable.settling_ns()}, step_ns);
}

double delay_ns(const AmplifierEdges& amplifier, double ramp_ns) {
  double centre_ns = -amplifier.peaking * kPeakingNs;
  for (const Rise& rise : typical_edge(amplifier, ramp_ns)) centre_ns += rise.share * rise.time_ns;
  return centre_ns;
}

Taps peaking_taps(const AmplifierEdges& amplifier, Sampling sampling) {
  const auto ramp_response = [&](double t_ns) {
    return (1 + amplifier.peaking) * std::max(t_ns, 0.0) -
           amplifier.peaking * lagged_ramp(t_ns, kPeakingNs);
  };
  return taps_of({ramp_response, 0, 6 * kPeakingNs}, sampling.step_ns,
                 edge_within_a_step(amplifier, sampling));
}

Taps output_stage_taps(double edge_ns, Delay delay, const AmplifierEdges& amplifier,
                       Sampling sampling) {
  const double sigma_ns = edge_ns / kGaussianEdgeSigmas;
  const double centre_ns =
      delay == Delay::kTakenOut ? -delay_ns(amplifier, sampling.ramp_ns) - sampling.early_ns : 0;
  const auto ramp_response = [=](double t_ns) {
    const double z = (t_ns - centre_ns) / sigma_ns;
    return sigma_ns * (z * std::erfc(-z / std::numbers::sqrt2) / 2 +
                       std::exp(-z * z / 2) / std::sqrt(2 * kPi));
  };
  // The scope can afford more taps for the fit than the picture can.
  const double reach_ns = 4 * sigma_ns + (delay == Delay::kAsItIs ? 2 * sampling.step_ns : 0);
  return taps_of({ramp_response, centre_ns - reach_ns, centre_ns + reach_ns}, sampling.step_ns,
                 edge_within_a_step(amplifier, sampling));
}

// Stripes from -1/2 to 1/2 are odd harmonics of 2 / (pi n), and a pixel's mean has 2 / (pi n) of
// each.
PassedStripes stripes_through(const AmplifierEdges& amplifier, double ramp_ns, double cable_m,
                              double output_edge_ns, double pixel_ns) {
  constexpr int kHighestHarmonic = 199;
  const EdgeShape edge = typical_edge(amplifier, std::min(ramp_ns, pixel_ns));
  PassedStripes stripes;
  double power = 0;
  for (int n = 1; n <= kHighestHarmonic; n += 2) {
    const double radians_per_ns = kPi * n / pixel_ns;
    const double of_output_stage =
        std::exp(-square(radians_per_ns * output_edge_ns / kGaussianEdgeSigmas) / 2);
    if (of_output_stage < 1e-3) break;
    std::complex<double> of_amplifier;
    for (const Rise& rise : edge)
      of_amplifier += std::polar(1.0, radians_per_ns * rise.time_ns) * rise.share;
    of_amplifier *=
        1 + amplifier.peaking - amplifier.peaking / std::complex(1.0, radians_per_ns * kPeakingNs);
    const double amplitude = 2 / (kPi * n) * of_output_stage * std::abs(of_amplifier) /
                             std::hypot(1.0, radians_per_ns * Cable(cable_m).tau_ns);
    power += square(amplitude) / 2;
    stripes.mean += amplitude * 2 / (kPi * n);
  }
  stripes.variance = std::max(power - square(stripes.mean), 0.0);
  return stripes;
}

}  // namespace flyback
