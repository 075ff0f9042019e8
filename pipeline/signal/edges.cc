#include "pipeline/signal/edges.h"

#include <algorithm>
#include <functional>
#include <numeric>

#include "pipeline/base/numbers.h"

namespace flyback {
namespace {

constexpr double kTypicalSwingV = 3;
constexpr double kAtRestV = 0.004;  // Under 0.1% of the largest swing.
constexpr double kPeakingNs = 6;    // A tuning choice: the sheets give only the overshoot's limit.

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

// How many pixels pass before it no longer matters where the amplifier was. While it slews it
// forgets nothing, so one-pixel stripes that it cannot follow are the worst case.
int pixels_to_forget(const AmplifierEdges& amplifier, double pixel_ns) {
  constexpr double kLongestNs = 45;
  const double forgotten_v = 0.0015 * amplifier.swing_v;
  const auto after_a_pixel = [&](double level_v, bool high) {
    return high ? amplifier.swing_v -
                      error_after(amplifier.rising, amplifier.swing_v - level_v, pixel_ns)
                : error_after(amplifier.falling, level_v, pixel_ns);
  };
  int most = 0;
  for (bool high : {false, true}) {
    double at_rest_v = high ? amplifier.swing_v : 0;
    double moving_v = after_a_pixel(amplifier.swing_v - at_rest_v, high);
    int pixels = 0;
    for (; std::abs(moving_v - at_rest_v) > forgotten_v && pixels * pixel_ns < kLongestNs;
         ++pixels) {
      high = !high;
      at_rest_v = after_a_pixel(at_rest_v, high);
      moving_v = after_a_pixel(moving_v, high);
    }
    most = std::max(most, pixels);
  }
  return most;
}

// A step is cut into phases of constant target: stairs for the card's ramp, then holds.
struct Cut {
  double stair_ns = 0;
  int holds = 0;
};

// A stair costs an error of about its length squared, over the step, and the curves fit worst where
// an edge ends in mid-hold. While the amplifier is still slewing at the next step, those add up.
Cut cut_for(const AmplifierEdges& amplifier, double step_ns) {
  const double slewing_ns =
      amplifier.swing_v / std::min(amplifier.rising.slew_v_per_ns, amplifier.falling.slew_v_per_ns);
  if (step_ns < slewing_ns) return {0.16, 4};
  if (step_ns < 1.5 * slewing_ns) return {0.25, 2};
  return {0.3 * std::sqrt(step_ns) + 0.15, step_ns < 10 ? 2 : 1};
}

// Distance over distance covered, through three sizes of step. It is nearly a straight line.
kernels::Quadratic coverage_curve(const EdgeLaw& law, double time_ns) {
  constexpr std::array<double, 3> kV = {0.8, 2.2, 4.2};
  std::array<double, 3> ratio{};
  for (int i = 0; i < 3; ++i) ratio[i] = kV[i] / (kV[i] - error_after(law, kV[i], time_ns));
  return parabola_through(kV, ratio);
}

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
EdgeShape edge_within_a_step(const AmplifierEdges& amplifier, double ramp_ns, double step_ns) {
  return step_ns > 1 ? typical_edge(amplifier, std::min(ramp_ns, step_ns)) : EdgeShape{};
}

}  // namespace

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

kernels::SlewParams slew_params(const AmplifierEdges& amplifier, double ramp_ns, double step_ns,
                                double pixel_ns) {
  ramp_ns = std::min(ramp_ns, step_ns);
  const auto area = [step_ns](const EdgeLaw& law) {
    return kernels::SlewArea{as_float(law.tau_ns / step_ns),
                             as_float(0.5 / law.slew_v_per_ns / step_ns)};
  };
  kernels::SlewParams params;
  params.rising = area(amplifier.rising);
  params.falling = area(amplifier.falling);
  const double hold_ns = step_ns - ramp_ns;
  params.memory = std::max(pixels_to_forget(amplifier, pixel_ns),
                           pixel_ns - ramp_ns < settling_ns(amplifier) ? 1 : 0);
  if (step_ns < pixel_ns)
    params.memory = ceil_to_int((settling_ns(amplifier) + params.memory * pixel_ns) / step_ns);

  params.phase_count = 0;
  const auto add_phase = [&](double progress, double length_ns) {
    params.phases.at(params.phase_count++) = {as_float(progress), as_float(length_ns / step_ns),
                                              coverage_curve(amplifier.rising, length_ns),
                                              coverage_curve(amplifier.falling, length_ns)};
  };
  const Cut cut = cut_for(amplifier, step_ns);
  const int holds = hold_ns < 1e-6 ? 0 : cut.holds;
  const int stairs =
      std::min(ceil_to_int(ramp_ns / cut.stair_ns), kernels::SlewParams::kMaxPhases - holds);
  for (int stair = 0; stair < stairs; ++stair) add_phase((stair + 0.5) / stairs, ramp_ns / stairs);
  for (int hold = 0; hold < holds; ++hold) add_phase(1, hold_ns / holds);
  return params;
}

Taps peaking_taps(const AmplifierEdges& amplifier, double ramp_ns, double step_ns) {
  const auto ramp_response = [&](double t_ns) {
    return (1 + amplifier.peaking) * std::max(t_ns, 0.0) -
           amplifier.peaking * lagged_ramp(t_ns, kPeakingNs);
  };
  return taps_of({ramp_response, 0, 6 * kPeakingNs}, step_ns,
                 edge_within_a_step(amplifier, ramp_ns, step_ns));
}

Taps output_stage_taps(double edge_ns, Delay delay, const AmplifierEdges& amplifier, double ramp_ns,
                       double step_ns) {
  const double sigma_ns = edge_ns / 2.563;  // A Gaussian's 10-90% time.
  double centre_ns = 0;
  if (delay == Delay::kTakenOut) {
    centre_ns = amplifier.peaking * kPeakingNs;
    for (const Rise& rise : typical_edge(amplifier, ramp_ns))
      centre_ns -= rise.share * rise.time_ns;
  }
  const auto ramp_response = [=](double t_ns) {
    const double z = (t_ns - centre_ns) / sigma_ns;
    return sigma_ns * (z * std::erfc(-z / std::numbers::sqrt2) / 2 +
                       std::exp(-z * z / 2) / std::sqrt(2 * kPi));
  };
  // The scope can afford more taps for the fit than the picture can.
  const double reach_ns = 4 * sigma_ns + (delay == Delay::kAsItIs ? 2 * step_ns : 0);
  return taps_of({ramp_response, centre_ns - reach_ns, centre_ns + reach_ns}, step_ns,
                 edge_within_a_step(amplifier, ramp_ns, step_ns));
}

}  // namespace flyback
