// The picture's short cuts for the amplifiers' edges, against their law integrated in small steps.
#include "pipeline/signal/slew_plan.h"

#include <doctest/doctest.h>

#include "kernels/kernel_set.h"
#include "pipeline/base/plane.h"
#include "pipeline/chips/preamplifier.h"

namespace flyback {
namespace {

constexpr int kTrialPixels = 600;

// By the midpoint rule. Sample i begins `early_ns` before pixel i's ramp does.
std::vector<double> true_means_v(const AmplifierEdges& edges, const float* targets_v,
                                 Sampling sampling) {
  constexpr int kTicks = 400;
  const double tick_ns = sampling.step_ns / kTicks;
  const auto speed = [&](double output_v, double t_ns) {
    const int pixel = floor_to_int(t_ns / sampling.step_ns);
    const double progress = std::min((t_ns - pixel * sampling.step_ns) / sampling.ramp_ns, 1.0);
    const double error_v = std::lerp(targets_v[pixel - 1], targets_v[pixel], progress) - output_v;
    const EdgeLaw& law = error_v > 0 ? edges.rising : edges.falling;
    return error_v / (law.tau_ns + std::abs(error_v) / law.slew_v_per_ns);
  };
  std::vector<double> means_v(kTrialPixels);
  double output_v = 0;
  for (int tick = 0; tick < kTrialPixels * kTicks; ++tick) {
    const double t_ns = tick * tick_ns - sampling.early_ns;
    const double middle_v = output_v + tick_ns / 2 * speed(output_v, t_ns);
    output_v += tick_ns * speed(middle_v, t_ns + tick_ns / 2);
    means_v[tick / kTicks] += middle_v / kTicks;
  }
  return means_v;
}

// As a share of the swing, on stripes, black and white at random, and greys.
double worst_slew_error(const AmplifierEdges& edges, const SlewPlan& plan, double swing_v) {
  Plane rows(kTrialPixels, 2, 2);
  PlaneOf<kernels::Fixed> fixed(kTrialPixels, 4, kernels::kFixedVoltsMargin);
  for (int i = 0; i < kTrialPixels; ++i) {
    const double grey = 0.5 + 0.5 * scramble_signed(7, i);
    rows.row(0)[i] = as_float(swing_v * (i < 50 ? i % 2 : i < 350 ? std::round(grey) : grey));
    fixed.row(0)[i] = kernels::to_fixed_volts(rows.row(0)[i]);
  }
  const kernels::KernelSet best;
  if (plan.fixed) {
    best.fixed_slew(*plan.fixed, as_float(swing_v), {fixed.row(0), fixed.row(0), fixed.row(0)},
                    rgb_rows(fixed, 1), kTrialPixels, {});
  } else {
    best.slew(plan.params, rows.row(0), rows.row(1), kTrialPixels);
    best.fixed_lag(plan.fixed_lag.value(), as_float(swing_v), fixed.row(0), fixed.row(1),
                   kTrialPixels);
  }
  double worst_v = 0;
  for (int i = 0; const double mean_v : true_means_v(edges, rows.row(0), plan.sampling)) {
    if (!plan.fixed) worst_v = std::max(worst_v, std::abs(rows.row(1)[i] - mean_v));
    worst_v = std::max(worst_v, std::abs(kernels::volts_of(fixed.row(1)[i++]) - mean_v));
  }
  return worst_v / swing_v;
}

TEST_CASE("the picture's slew follows the amplifier's law") {
  for (const PreampChip chip : {PreampChip::kTda4886, PreampChip::kTda4887, PreampChip::kTda9206}) {
    const AmplifierEdges edges = Preamplifier::make(chip)->traits().edges;
    for (const double clock_mhz : {25.175, 40.0, 65.0, 94.5, 135.0, 157.5, 229.5}) {
      for (const double card_edge_ns : {1.0, 5.0}) {
        const SlewPlan plan =
            slew_for_the_picture(edges, ramp_length_ns(card_edge_ns), 1e3 / clock_mhz);
        INFO("chip ", static_cast<int>(chip), " at ", clock_mhz, " MHz, edges of ", card_edge_ns,
             " ns");
        CHECK(worst_slew_error(edges, plan, 40.0 / 13) < 0.01);  // A gun's drive, over the gain.
        CHECK(worst_slew_error(edges, plan, edges.swing_v) < 0.01);
      }
    }
  }
}

}  // namespace
}  // namespace flyback
