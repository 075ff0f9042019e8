#include "pipeline/signal/slew_plan.h"

#include "pipeline/base/numbers.h"

namespace flyback {
namespace {

using kernels::SlewParams;

// Tuning choices: how far a short cut may stray, in volts or as a share of the swing.
constexpr double kScopeLagErrorV = 2e-3;
constexpr double kPictureLagError = 0.0025;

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

double longest_slew_ns(const AmplifierEdges& amplifier) {
  return amplifier.swing_v /
         std::min(amplifier.rising.slew_v_per_ns, amplifier.falling.slew_v_per_ns);
}

// A step is cut into phases of constant target: stairs for the card's ramp, then holds.
struct Cut {
  double stair_ns = 0;
  int holds = 0;
};

// A stair costs an error of about its length squared, over the step, and the curves fit worst where
// an edge ends in mid-hold. While the amplifier is still slewing at the next step, those add up.
Cut cut_for(const AmplifierEdges& amplifier, double step_ns) {
  const double slewing_ns = longest_slew_ns(amplifier);
  if (step_ns < slewing_ns) return {0.16, 4};
  if (step_ns < 1.5 * slewing_ns) return {0.25, 2};
  return {0.3 * std::sqrt(step_ns) + 0.15, step_ns < 10 ? 2 : 1};
}

// Distance over distance covered, through three sizes of step. It is nearly a straight line.
kernels::Quadratic coverage_curve(const EdgeLaw& law, double time_ns) {
  constexpr std::array<double, 3> kV = {0.8, 2.2, 4.2};
  std::array<double, 3> ratio{};
  for (int i = 0; i < 3; ++i) ratio[i] = kV[i] / (kV[i] - error_after(law, kV[i], time_ns));
  return kernels::parabola_through(kV, ratio);
}

void add_phase(SlewParams& params, const AmplifierEdges& amplifier, double progress,
               double length_ns, double step_ns) {
  params.phases.at(params.phase_count++) = {as_float(progress), as_float(length_ns / step_ns),
                                            coverage_curve(amplifier.rising, length_ns),
                                            coverage_curve(amplifier.falling, length_ns)};
}

SlewParams without_phases(const AmplifierEdges& amplifier, Sampling sampling, double pixel_ns) {
  const auto area = [sampling](const EdgeLaw& law) {
    return kernels::SlewArea{as_float(law.tau_ns / sampling.step_ns),
                             as_float(0.5 / law.slew_v_per_ns / sampling.step_ns)};
  };
  SlewParams params;
  params.phase_count = 0;
  params.rising = area(amplifier.rising);
  params.falling = area(amplifier.falling);
  params.memory = std::max(pixels_to_forget(amplifier, pixel_ns),
                           pixel_ns - sampling.ramp_ns < settling_ns(amplifier) ? 1 : 0);
  if (sampling.step_ns < pixel_ns) {
    params.memory =
        ceil_to_int((settling_ns(amplifier) + params.memory * pixel_ns) / sampling.step_ns);
  }
  return params;
}

SlewParams finely_cut(const AmplifierEdges& amplifier, Sampling sampling, double pixel_ns) {
  SlewParams params = without_phases(amplifier, sampling, pixel_ns);
  const double hold_ns = sampling.step_ns - sampling.ramp_ns;
  const Cut cut = cut_for(amplifier, sampling.step_ns);
  const int holds = hold_ns < 1e-6 ? 0 : cut.holds;
  const int stairs =
      std::min(ceil_to_int(sampling.ramp_ns / cut.stair_ns), SlewParams::kMaxPhases - holds);
  for (int stair = 0; stair < stairs; ++stair)
    add_phase(params, amplifier, (stair + 0.5) / stairs, sampling.ramp_ns / stairs,
              sampling.step_ns);
  for (int hold = 0; hold < holds; ++hold)
    add_phase(params, amplifier, 1, hold_ns / holds, sampling.step_ns);
  return params;
}

// `of(law, distance)` is in volts, for a distance above 0.
template <typename Function>
kernels::SlewCurve curve_of(const AmplifierEdges& amplifier, const Function& of) {
  return kernels::SlewCurve::through([&](double error_v, bool rising) {
    return of(rising ? amplifier.rising : amplifier.falling, error_v);
  });
}

// Under the distance, from one time after it was `error_v` to another.
double area_v_ns(const EdgeLaw& law, double error_v, double begin_ns, double end_ns) {
  const double first_v = error_after(law, error_v, begin_ns);
  const double last_v = error_after(law, error_v, end_ns);
  return (first_v - last_v) * (law.tau_ns + (first_v + last_v) / (2 * law.slew_v_per_ns));
}

// Tuning choices. An amplifier that cannot finish an edge keeps the errors of every stair.
int stairs_for(const AmplifierEdges& amplifier, Sampling sampling) {
  constexpr int kMostStairs = 7;  // Beyond that, the errors of the curves add up to more.
  const double slewing = longest_slew_ns(amplifier) / sampling.step_ns;
  const double stair_ns = slewing > 1.2 ? 0.32 : slewing > 0.8 || sampling.ramp_ns > 2 ? 0.65 : 1.3;
  return std::clamp(ceil_to_int(sampling.ramp_ns / stair_ns), 1, kMostStairs);
}

SlewPlan coarsely_cut(const AmplifierEdges& amplifier, Sampling sampling, int memory) {
  const int stairs = stairs_for(amplifier, sampling);
  // A few stairs do best if they leave the ramp's last part to the hold, and keep its area. For
  // one, this share is about that of Radau's quadrature.
  const double share = 1 - 1 / (2 * stairs + 1.3);
  const double stair_ns = share * sampling.ramp_ns / stairs;
  const double step_ns = sampling.step_ns;
  const double hold_ns = step_ns - stairs * stair_ns;
  const double early_ns =
      std::clamp(delay_ns(amplifier, sampling.ramp_ns) - stairs * stair_ns, 0.0, hold_ns);
  sampling.early_ns = hold_ns - early_ns;

  const auto after = [&](double time_ns) {
    return curve_of(amplifier, [=](const EdgeLaw& law, double error_v) {
      return error_after(law, error_v, time_ns);
    });
  };
  // A stair's area is a trapezium's, with under half for the distance before it, since that falls
  // fastest at first.
  const double area_before = 0.46 * stair_ns / step_ns;
  const double area_after = stair_ns / step_ns - area_before;
  const auto early_area = [=](const EdgeLaw& law, double error_v) {
    return area_after * error_v + area_v_ns(law, error_v, 0, early_ns) / step_ns;
  };
  const auto late_area = [=](const EdgeLaw& law, double error_v) {
    return area_v_ns(law, error_v, early_ns, hold_ns) / step_ns +
           area_before * error_after(law, error_v, hold_ns);
  };
  kernels::FixedSlewParams params = {.stairs = stairs,
                                     .advance = as_float((2 - 1 / share) / stairs),
                                     .after_stair = after(stair_ns),
                                     .stair_area = as_float(stair_ns / step_ns),
                                     .after_hold = after(hold_ns),
                                     .early_area = curve_of(amplifier, early_area),
                                     .late_area = curve_of(amplifier, late_area),
                                     .memory = memory + 1};
  // The stairs' advances add to their areas, and the hold's was counted in the last one's.
  const double held = params.advance_of(stairs);
  params.mean_progress = as_float(1 - (sampling.ramp_ns / 2 + sampling.early_ns) / step_ns -
                                  area_before * (1 - held) + area_after * held);
  return {{}, sampling, params};
}

kernels::SlewCurve fixed_lag_of(const kernels::SlewLag& lag) {
  return kernels::SlewCurve::through([&](double change_v, bool rising) {
    return change_v *
           (rising ? lag.rising.at(as_float(change_v)) : lag.falling.at(as_float(-change_v)));
  });
}

std::optional<kernels::SlewLag> lag_within(double error_v, const SlewParams& params) {
  constexpr float kLargestChangeV = 6;
  if (params.memory != 0) return std::nullopt;
  const auto lag_v = [&params](float change_v) {
    const std::array<float, 2> targets_v = {0, change_v};
    float mean_v = 0;
    kernels::slew_kernel(kernels::Target::reference())(params, &targets_v[1], &mean_v, 1);
    return change_v - mean_v;
  };
  const auto fit = [&](float sign) {
    const std::array<double, 3> changes_v = {0.8 * sign, 3.2 * sign, 5.5 * sign};
    std::array<double, 3> shares{};
    for (int i = 0; i < 3; ++i) shares[i] = lag_v(as_float(changes_v[i])) / changes_v[i];
    return kernels::parabola_through(changes_v, shares);
  };
  const kernels::SlewLag lag = {fit(1), fit(-1)};
  for (int step = -24; step <= 24; ++step) {
    const float change_v = kLargestChangeV * static_cast<float>(step) / 24;
    const float fitted_v = change_v * (step > 0 ? lag.rising : lag.falling).at(change_v);
    if (!(std::abs(fitted_v - lag_v(change_v)) < error_v)) return std::nullopt;
  }
  return lag;
}

}  // namespace

SlewPlan slew_for_the_scope(const AmplifierEdges& amplifier, double ramp_ns, double step_ns,
                            double pixel_ns) {
  const Sampling sampling = {step_ns, std::min(ramp_ns, step_ns)};
  SlewParams params = finely_cut(amplifier, sampling, pixel_ns);
  params.lag = lag_within(kScopeLagErrorV, params);
  return {params, sampling};
}

SlewPlan slew_for_the_picture(const AmplifierEdges& amplifier, double ramp_ns, double pixel_ns) {
  const Sampling sampling = {pixel_ns, std::min(ramp_ns, pixel_ns)};
  SlewParams fine = finely_cut(amplifier, sampling, pixel_ns);
  fine.lag = lag_within(kPictureLagError * amplifier.swing_v, fine);
  return fine.lag ? SlewPlan{fine, sampling, {}, fixed_lag_of(*fine.lag)}
                  : coarsely_cut(amplifier, sampling, fine.memory);
}

}  // namespace flyback
