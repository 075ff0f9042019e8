// The signal's kernels against their references, over the whole range of their parameters.
#include "pipeline/base/plane.h"
#include "pipeline/board/video_design.h"
#include "tests/kernels/trial.h"

namespace flyback {
namespace {

using kernels::Fixed;
using kernels::KernelSet;

constexpr int kRowMargin = 2 * kernels::kFixedVoltsMargin;
constexpr float kFixedStepV = 1 / kernels::kFixedVolt;

// Three channels in, with their margins filled too, and three out.
template <typename In, typename Out = In>
struct TrialRows {
  TrialRows(Trial& trial, float lowest, float highest)
      : count(trial.whole("count", 1, 700)), in(count, 3, kRowMargin), out(count, 3, kRowMargin) {
    const float unit = std::is_same_v<In, Fixed> ? kernels::kFixedVolt : 1;
    for (In* row : rgb_rows(in))
      trial.fill(std::span(row - kRowMargin, row + count + kRowMargin), unit * lowest,
                 unit * highest);
  }

  [[nodiscard]] std::vector<float> result(int channels = 1) const {
    std::vector<float> values;
    for (int c = 0; c < channels; ++c) {
      for (const Out value : std::span(out.row(c), out.row(c) + count))
        values.push_back(static_cast<float>(value) *
                         (std::is_same_v<Out, Fixed> ? kFixedStepV : 1));
    }
    return values;
  }

  int count;
  PlaneOf<In> in;
  PlaneOf<Out> out;
};

kernels::DacParams any_card(Trial& t) {
  return {t.real("black_v", -5, 5), t.real("amplitude_v", 0, 2) / 255};
}

kernels::PreampParams any_amplifier(Trial& t, float input_v) {
  return {.input_black_v = input_v + t.real("clamp_error_v", -0.7, 0.7),
          .below_black_gain = t.real("below_black_gain", 0, 1),
          .contrast = t.real("contrast", 0, 8),
          .osd_v = t.real("osd_v", 0, 5),
          .brightness_v = t.real("brightness_v", -0.5, 1.5),
          .gain = t.real("gain", 0, 1),
          .pedestal_v = t.real("pedestal_v", 0, 1),
          .blanking_v = t.real("blanking_v", 0, 2.5),
          .black_droop_v = t.real("droop_v", 0, 0.99 * kFixedStepV),
          .lowest_v = t.real("lowest_v", 0, 0.5),
          .highest_v = t.real("highest_v", 5, 12),
          .osd_pin = static_cast<std::uint8_t>(1 << t.whole("osd_pin", 0, 2)),
          .osd_enabled = t.flag("osd_enabled"),
          .semi_transparent = t.flag("semi_transparent")};
}

VideoDesign any_design(Trial& t, Delay delay) {
  Settings settings;
  settings.preamp.chip = static_cast<PreampChip>(t.whole("chip", 0, 2));
  settings.preamp.output_stage_edge_ns = t.real("output_edge_ns", 1, 100);
  settings.signal.edge_ns = t.real("edge_ns", 0, 6);
  const Mode mode = {"", std::exp(t.real("log_mhz", std::log(5), std::log(400))), {}, {}};
  return {settings, mode, settings.signal, mode.pixel_ns(), delay};
}

TEST_CASE("at random: dac, noise and widen") {
  for_each_trial([](Trial& t) {
    const kernels::DacParams card = any_card(t);
    const kernels::NoiseParams noise = {static_cast<std::uint32_t>(-t.whole("minus_seed", 0, 2000)),
                                        t.real("rms_v", 0, 0.5)};
    TrialRows<std::uint8_t, float> rows(t, 0, 255);
    t.check(2e-6F, [&](const KernelSet& k) {
      k.dac(card, rows.in.row(0), rows.out.row(0), rows.count);
      k.noise(noise, rows.out.row(0), rows.count);
      return rows.result();
    });
    const kernels::Scaling stage = {t.real("scale", -13, 0), t.real("bias", 0, 100)};
    TrialRows<Fixed, float> fixed(t, -kernels::kMostFixedV, kernels::kMostFixedV);
    t.check(2e-5F, [&](const KernelSet& k) {
      k.widen(stage, fixed.in.row(0), fixed.out.row(0), fixed.count);
      return fixed.result();
    });
  });
}

TEST_CASE("at random: preamp") {
  for_each_trial([](Trial& t) {
    const kernels::PreampParams params = any_amplifier(t, 0);
    TrialRows<float> rows(t, -0.5F, 2);
    std::vector<std::uint8_t> pins(t.flag("has_pins") ? rows.count + kernels::kMaxLanes : 0);
    t.fill(std::span(pins), 0, 31);
    t.check(2e-5F, [&](const KernelSet& k) {
      k.preamp(params, rows.in.row(0), pins.empty() ? nullptr : pins.data(), rows.out.row(0),
               rows.count);
      return rows.result();
    });
  });
}

TEST_CASE("at random: fixed_preamp") {
  for_each_trial([](Trial& t) {
    const kernels::DacParams card = any_card(t);
    const kernels::PreampParams params = any_amplifier(t, card.black_v);
    TrialRows<std::uint8_t, Fixed> rows(t, 0, 255);
    if (!kernels::CodeLevels(card, params).suits_fixed(rows.count)) return;
    // Each of its products is rounded to a step.
    t.check(4 * kFixedStepV, [&](const KernelSet& k) {
      k.fixed_preamp(params, card, rows.in.row(0), rows.out.row(0), rows.count);
      return rows.result();
    });
  });
}

// The reference carries its state along the row, and the kernel forgets it: 0.1% of the swing.
TEST_CASE("at random: slew") {
  for_each_trial([](Trial& t) {
    const VideoDesign design = any_design(t, static_cast<Delay>(t.whole("delay", 0, 1)));
    if (design.fixed_slew) return;
    const float swing_v = t.real("swing_v", 0.1, 4.6);
    TrialRows<float> rows(t, 0, swing_v);
    t.check(5e-3F, [&](const KernelSet& k) {
      k.slew(design.slew, rows.in.row(0), rows.out.row(0), rows.count);
      return rows.result();
    });
  });
}

void try_fixed_edges(Trial& t) {
  const VideoDesign design = any_design(t, Delay::kTakenOut);
  const float swing_v = t.real("swing_v", 0.1, kernels::kMostFixedV);
  const float lowest_v = t.real("lowest_v", 0, kernels::kMostFixedV - swing_v);
  TrialRows<Fixed> rows(t, lowest_v, lowest_v + swing_v);
  if (design.fixed_slew) {
    // Its memory is planned for the 4.6 V that a whole input gives, and larger edges outlast it.
    t.check(swing_v <= 4.6F ? 5e-3F : 5e-3F * swing_v, [&](const KernelSet& k) {
      k.fixed_slew(*design.fixed_slew, swing_v, read_only(rgb_rows(rows.in)), rgb_rows(rows.out),
                   rows.count, {});
      return rows.result(3);
    });
  } else if (design.fixed_lag) {
    t.check(3 * kFixedStepV, [&](const KernelSet& k) {
      k.fixed_lag(*design.fixed_lag, swing_v, rows.in.row(0), rows.out.row(0), rows.count);
      return rows.result();
    });
  }
}

TEST_CASE("at random: fixed_lag and fixed_slew") { for_each_trial(try_fixed_edges); }

TEST_CASE("an overdriven TDA4886 has no seams between the stretches of a row") {
  for (const int seed : {101, 161, 374, 479}) {
    Trial trial(seed);
    try_fixed_edges(trial);
  }
}

TEST_CASE("at random: fir and fixed_fir") {
  for_each_trial([](Trial& t) {
    std::vector<float> weights(static_cast<std::size_t>(t.whole("taps", 1, 40)));
    const auto taps = static_cast<float>(weights.size());
    const int first = t.whole("first", -40, 0);
    t.fill(std::span(weights), -0.3F / taps, 0.6F / taps);
    weights[t.whole("largest", 0, static_cast<int>(taps) - 1)] = t.real("its_weight", 0.61, 1.4);
    float peak_gain = 0;
    for (const float weight : weights) peak_gain += std::max(weight, 0.0F);
    const float most_v = 0.99F * kernels::kMostFixedV / std::max(peak_gain, 1.0F);
    const float lowest = t.real("lowest", -2, 1);
    const float highest = t.real("highest", 2, 12);

    const kernels::FirParams params = {
        weights, first, 1, t.real("scale", -13, 1), t.real("bias", 0, 60), lowest, 10 * highest};
    TrialRows<float> rows(t, 0, most_v);
    t.check(2e-4F, [&](const KernelSet& k) {
      k.fir(params, rows.in.row(0), rows.out.row(0), rows.count);
      return rows.result();
    });
    const kernels::FixedTaps fixed_taps(weights, first);
    TrialRows<Fixed> fixed(t, 0, most_v);
    // Each product is rounded by up to half a step.
    t.check((1 + taps / 2) * kFixedStepV, [&](const KernelSet& k) {
      k.fixed_fir({&fixed_taps, lowest, highest}, fixed.in.row(0), fixed.out.row(0), fixed.count);
      return fixed.result();
    });
  });
}

TEST_CASE("at random: crosstalk and fixed_crosstalk") {
  for_each_trial([](Trial& t) {
    // Up to that of the scope's finest step.
    const float coupling = t.real("coupling", 0, 0.064);
    const float most_v = 0.99F * kernels::kMostFixedV / (1 + 2 * coupling);
    TrialRows<float> rows(t, 0, most_v);
    t.check(1e-5F, [&](const KernelSet& k) {
      k.crosstalk(coupling, read_only(rgb_rows(rows.in)), rgb_rows(rows.out), rows.count);
      return rows.result(3);
    });
    TrialRows<Fixed> fixed(t, 0, most_v);
    t.check(3 * kFixedStepV, [&](const KernelSet& k) {
      k.fixed_crosstalk(coupling, read_only(rgb_rows(fixed.in)), rgb_rows(fixed.out), fixed.count);
      return fixed.result(3);
    });
  });
}

TEST_CASE("at random: gun and fixed_gun") {
  for_each_trial([](Trial& t) {
    const kernels::GunParams params = {
        t.real("cutoff_v", 40, 80), t.real("full_drive_v", 30, 50), t.real("full_ua", 10, 1000),
        t.flag("usual_gamma") ? 2.25F : t.real("gamma", 1, 3), t.real("variance", 0, 0.05)};
    TrialRows<float> rows(t, 0, 80);
    // Its power is a fit, within 4e-4 of the largest current.
    const float most_ua =
        params.full_current_ua *
        std::pow(std::sqrt(kernels::kMostGainOfSquare) * params.cutoff_v / params.full_drive_v,
                 params.gamma);
    t.check(4e-4F * most_ua, [&](const KernelSet& k) {
      const float sum_ua = k.gun(params, rows.in.row(0), rows.out.row(0), rows.count);
      std::vector<float> currents = rows.result();
      currents.push_back(sum_ua / static_cast<float>(rows.count));
      return currents;
    });
    // From 80 V down to 0.
    TrialRows<Fixed, float> fixed(t, 1, 1 + 80 / 13.0F);
    t.check(4e-4F * most_ua, [&](const KernelSet& k) {
      const float sum_ua =
          k.fixed_gun(params, {-13, 93}, fixed.in.row(0), fixed.out.row(0), fixed.count);
      std::vector<float> currents = fixed.result();
      currents.push_back(sum_ua / static_cast<float>(fixed.count));
      return currents;
    });
  });
}

TEST_CASE("at random: phosphor") {
  for_each_trial([](Trial& t) {
    kernels::PhosphorParams params;
    for (Rgb<float>& row : params.light_per_ua) t.fill(std::span<float>(row), -1e-3F, 4e-3F);
    for (float& kept : params.kept) kept = t.real("kept", 0, 0.999);
    TrialRows<float> rows(t, 0, 1000);
    t.check(4e-6F, [&](const KernelSet& k) {
      for (float* light : rgb_rows(rows.out)) std::fill_n(light, rows.count, 0.5F);
      k.phosphor(params, read_only(rgb_rows(rows.in)), rgb_rows(rows.out), rows.count);
      return rows.result(3);
    });
  });
}

}  // namespace
}  // namespace flyback
