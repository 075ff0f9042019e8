#include "bench/kernel_workloads.h"

#include <algorithm>

#include "bench/television_workloads.h"
#include "pipeline/base/plane.h"
#include "pipeline/board/video_design.h"

namespace flyback {
namespace {

using kernels::KernelSet;

constexpr int kMargin = 96;
constexpr int kRingLines = 8;
constexpr float kWideSwingV = 4.6F;
constexpr float kUsualSwingV = 3.9F;

using Out = KernelOutput;

enum class Lines { kRippled, kSmooth };
enum class Glass { kWithEffects, kPlain };

Rgb<float*> rows_of(Out& out) {
  return {out.line.light[0].data(), out.line.light[1].data(), out.line.light[2].data()};
}

struct Inputs {
  Inputs(int samples, std::uint64_t seed)
      : count(samples),
        light(6 * samples, 3, kMargin),
        volts(samples, 3, kMargin),
        fixed_volts(samples, 6, kernels::kFixedVoltsMargin),
        fixed_result(samples, 3, kernels::kFixedVoltsMargin),
        columns(-0.3 * samples, 1, samples) {
    std::uint64_t place = 0;
    const auto random = [&] { return as_float(0.5 + 0.5 * scramble_signed(seed, place++)); };
    for (auto [plane, top] : {std::pair(&light, 1.0F), std::pair(&volts, kWideSwingV)}) {
      for (int y = 0; y < plane->height(); ++y) {
        std::generate(plane->row(y) - kMargin, plane->row(y) + plane->width() + kMargin,
                      [&, top = top] { return top * random(); });
      }
    }
    for (int y = 0; y < fixed_volts.height(); ++y) {
      std::transform(
          volts.row(y % 3) - kMargin, volts.row(y % 3) + samples, fixed_volts.row(y) - kMargin,
          [y](float wide_v) {
            return kernels::to_fixed_volts(y < 3 ? wide_v : wide_v * kUsualSwingV / kWideSwingV);
          });
    }
    for (kernels::SweptLine& line : std::span(ring).subspan(1, kRingLines - 2)) {
      for (kernels::StripRgb* rows : {&line.light, &line.ripple}) {
        for (kernels::StripRow& row : *rows) std::generate(row.begin(), row.end(), random);
      }
    }
    for (kernels::SpotLine& line : spots) {
      for (kernels::StripRow& row : line.height) std::generate(row.begin(), row.end(), random);
      for (kernels::StripRow& row : line.sharpness)
        std::generate(row.begin(), row.end(), [&] { return 6 + 40 * random(); });
    }
    for (int i = 0; i < samples + kernels::Columns::kChunk; ++i) {
      codes.push_back(static_cast<std::uint8_t>(256 * random()));
      pins.push_back(static_cast<std::uint8_t>(20 * random()));
      dither.push_back(0.8F * random() - 0.4F);
      fixed_dither.push_back(kernels::to_fixed(dither.back() * kernels::kFixedCode));
      bezel.push_back(static_cast<std::int32_t>(scramble(seed, place++) >> 33U));
    }
    for (int line = 1; line < kRingLines - 1; ++line) {
      for (int c = 0; c < 3; ++c) {
        for (int i = 0; i < kernels::kStripWidth; ++i) {
          const float mean = 0.9F * kernels::kFixedLight * random();
          fixed_ring[line].light[c][i] = kernels::to_fixed(mean);
          fixed_ring[line].ripple[c][i] = kernels::to_fixed(0.9F * mean * random());
          fixed_spots[line].height[c][i] = kernels::to_fixed(mean);
          fixed_spots[line].sharpness[c][i] =
              kernels::to_fixed((1 + random()) * kernels::SpotScale().unit());
          fixed_pattern[c][i] = kernels::to_share(2 * random() - 1);
        }
      }
    }
  }

  [[nodiscard]] static Rgb<const float*> rgb(const Plane& plane) {
    return {plane.row(0), plane.row(1), plane.row(2)};
  }
  Rgb<float*> copy_light(Out& out, int channels) const {
    for (int c = 0; c < channels; ++c) std::copy_n(light.row(c), count, rows_of(out)[c]);
    return rows_of(out);
  }

  int count;
  Plane light;  // 0 to 1.
  Plane volts;
  PlaneOf<kernels::Fixed> fixed_volts;  // Three rows of the wide swing, and three of the usual.
  PlaneOf<kernels::Fixed> fixed_result;
  kernels::Columns columns;                           // A millimetre apart.
  std::array<kernels::SweptLine, kRingLines> ring{};  // The first and the last are dark.
  std::array<kernels::SpotLine, kRingLines> spots{};
  std::array<kernels::SweptLineOf<kernels::Fixed>, kRingLines> fixed_ring{};
  std::array<kernels::SpotLineOf<kernels::Fixed>, kRingLines> fixed_spots{};
  kernels::StripRgbOf<kernels::Fixed> fixed_pattern{};
  std::vector<kernels::Fixed> fixed_dither;
  std::vector<std::uint8_t> codes;
  std::vector<std::uint8_t> pins;
  std::vector<float> dither;
  std::vector<std::int32_t> bezel;
};

using Shared = std::shared_ptr<Inputs>;

std::shared_ptr<const VideoDesign> design_for(double pixel_clock_mhz,
                                              Delay delay = Delay::kTakenOut) {
  const Mode mode = {"", pixel_clock_mhz, {}, {}};
  return std::make_shared<VideoDesign>(Settings{}, mode, SignalSettings{}, mode.pixel_ns(), delay);
}

constexpr kernels::PreampParams kAmplifier = {.input_black_v = 0.1F,
                                              .below_black_gain = 0.014F,
                                              .contrast = 6.5F,
                                              .osd_v = 3.3F,
                                              .brightness_v = 0.2F,
                                              .gain = 0.9F,
                                              .pedestal_v = 0.62F,
                                              .blanking_v = 0.72F,
                                              .black_droop_v = 1e-5F,
                                              .lowest_v = 0.05F,
                                              .highest_v = 6.5F,
                                              .osd_pin = kernels::kOsdRed,
                                              .osd_enabled = true,
                                              .semi_transparent = true};

void add_signal_kernels(std::vector<KernelWorkload>& all, const Shared& in) {
  const auto vga = design_for(25.175);
  const auto fastest = design_for(229.5);
  all.push_back({"dac", 1e-6F, [in](const KernelSet& k, Out& out) {
                   k.dac({0.1F, 0.7F / 255}, in->codes.data(), rows_of(out)[0], in->count);
                 }});
  all.push_back({"preamp", 1e-5F, [=](const KernelSet& k, Out& out) {
                   k.preamp(kAmplifier, in->light.row(0), nullptr, rows_of(out)[0], in->count);
                 }});
  all.push_back({"preamp_osd", 1e-5F, [=](const KernelSet& k, Out& out) {
                   k.preamp(kAmplifier, in->light.row(0), in->pins.data(), rows_of(out)[0],
                            in->count);
                 }});
  // The reference carries its state along the row, and the kernel forgets it: 0.1% of the swing.
  all.push_back({"slew", 5e-3F, [=](const KernelSet& k, Out& out) {
                   k.slew(vga->slew, in->volts.row(0), rows_of(out)[0], in->count);
                 }});
  all.push_back({"slew_230mhz", 5e-3F,
                 [in, scope = design_for(229.5, Delay::kAsItIs)](const KernelSet& k, Out& out) {
                   k.slew(scope->slew, in->volts.row(0), rows_of(out)[0], in->count);
                 }});
  all.push_back({"fir", 1e-4F, [=](const KernelSet& k, Out& out) {
                   k.fir({vga->output_stage.weights, vga->output_stage.first, 1, -13, 55, 0, 50},
                         in->volts.row(0), rows_of(out)[0], in->count);
                 }});
  all.push_back({"fir_peaking", 1e-5F, [=](const KernelSet& k, Out& out) {
                   k.fir({.taps = fastest->peaking.weights,
                          .first = fastest->peaking.first,
                          .lowest = 0,
                          .highest = 6.5F},
                         in->volts.row(0), rows_of(out)[0], in->count);
                 }});
  all.push_back({"crosstalk", 1e-5F, [in](const KernelSet& k, Out& out) {
                   k.crosstalk(0.01F, Inputs::rgb(in->volts), rows_of(out), in->count);
                 }});
  all.push_back({"noise", 1e-6F, [in](const KernelSet& k, Out& out) {
                   k.noise({0xfffffff0U, 0.1F}, in->copy_light(out, 1)[0], in->count);
                 }});
  const auto gun = [in](float gamma, float variance_per_v2) {
    return [=](const KernelSet& k, Out& out) {
      const float sum_ua =
          k.gun({4, 4, 1, gamma, variance_per_v2}, in->volts.row(0), rows_of(out)[0], in->count);
      rows_of(out)[1][0] = sum_ua / static_cast<float>(in->count);
    };
  };
  all.push_back({"gun", 4e-4F, gun(2.25F, 0)});
  all.push_back({"gun_fine_detail", 4e-4F, gun(2.25F, 0.03F)});
  all.push_back({"gun_any_gamma", 4e-4F, gun(2.24F, 0)});
  all.push_back({"gun_any_gamma_fine", 4e-4F, gun(2.24F, 0.03F)});
}

// Their rows need margins, so they run in the inputs' own, and the result is copied out.
void add_fixed_signal_kernels(std::vector<KernelWorkload>& all, const Shared& in) {
  using kernels::Fixed;
  const auto add = [&](const std::string& name, float tolerance_v, int channels, const auto& run) {
    all.push_back({name, tolerance_v * kernels::kFixedVolt / kernels::kFixedLight,
                   [=](const KernelSet& k, Out& out) {
                     run(k, rgb_rows(in->fixed_result));
                     for (int c = 0; c < channels; ++c)
                       std::copy_n(in->fixed_result.row(c), in->count,
                                   out.fixed_line.light[c].begin());
                   }});
  };
  const auto vga = design_for(25.175);
  const auto fastest = design_for(229.5);
  const Rgb<const Fixed*> wide_v = read_only(rgb_rows(in->fixed_volts));
  const Rgb<const Fixed*> narrow_v = read_only(rgb_rows(in->fixed_volts, 3));
  // A step is 0.24 mV, and each product is rounded to one.
  add("fixed_preamp", 6e-4F, 1, [=](const KernelSet& k, Rgb<Fixed*> out_v) {
    k.fixed_preamp(kAmplifier, {0.05F, 0.7F / 255}, in->codes.data(), out_v[0], in->count);
  });
  for (const bool is_wide : {false, true}) {
    const float swing_v = is_wide ? kWideSwingV : kUsualSwingV;
    const Rgb<const Fixed*> target_v = is_wide ? wide_v : narrow_v;
    add(is_wide ? "fixed_lag_wide" : "fixed_lag", 6e-4F, 1,
        [=, lag = vga->fixed_lag.value()](const KernelSet& k, Rgb<Fixed*> out_v) {
          k.fixed_lag(lag, swing_v, target_v[0], out_v[0], in->count);
        });
    add(is_wide ? "fixed_slew_wide" : "fixed_slew", 5e-3F, 3,
        [=, slew = fastest->fixed_slew.value()](const KernelSet& k, Rgb<Fixed*> out_v) {
          k.fixed_slew(slew, swing_v, target_v, out_v, in->count, {});
        });
  }
  add("fixed_fir", 1.1e-3F, 1,
      [=, taps = std::make_shared<kernels::FixedTaps>(fastest->peaking.weights,
                                                      fastest->peaking.first)](const KernelSet& k,
                                                                               Rgb<Fixed*> out_v) {
        k.fixed_fir({taps.get(), 0.3F, 4.2F}, wide_v[0], out_v[0], in->count);
      });
  add("fixed_crosstalk", 6e-4F, 3, [=](const KernelSet& k, Rgb<Fixed*> out_v) {
    k.fixed_crosstalk(0.01F, wide_v, out_v, in->count);
  });
  all.push_back({"widen", 1e-5F, [=](const KernelSet& k, Out& out) {
                   k.widen({-13, 55}, wide_v[0], rows_of(out)[0], in->count);
                 }});
  for (const float variance_per_v2 : {0.0F, 0.03F}) {
    all.push_back({variance_per_v2 > 0 ? "fixed_gun_fine_detail" : "fixed_gun", 4e-4F,
                   [=](const KernelSet& k, Out& out) {
                     k.fixed_gun({55, 52, 1, 2.25F, variance_per_v2}, {-13, 55}, narrow_v[0],
                                 rows_of(out)[0], in->count);
                   }});
  }
}

void add_phosphor_kernel(std::vector<KernelWorkload>& all, const Shared& in) {
  all.push_back({"phosphor", 1e-6F, [in](const KernelSet& k, Out& out) {
                   const kernels::PhosphorParams params = {
                       {{{0.9F, 0.1F, 0}, {-0.1F, 1, 0.1F}, {0, -0.2F, 1}}}, {0.01F, 0.5F, 0}};
                   k.phosphor(params, Inputs::rgb(in->volts), in->copy_light(out, 3), in->count);
                 }});
}

void add_sweep_kernels(std::vector<KernelWorkload>& all, const Shared& in) {
  static constexpr Rgb<kernels::Quadratic> kLightPerRipple = {
      {{1.2F, 8, 5}, {1.3F, 7, 6}, {1, 9, 4}}};
  static const Rgb<kernels::Curve> kRipplePerLight = {kernels::ripple_curve(kLightPerRipple[0]),
                                                      kernels::ripple_curve(kLightPerRipple[1]),
                                                      kernels::ripple_curve(kLightPerRipple[2])};
  const auto count = static_cast<float>(in->count);
  const float per_x2 = 1 / (count * count);
  const auto add = [&](const std::string& name, float step, float width, int channel) {
    const kernels::FixedSweepParams params = {{.centre = 0.3F * count * step - 3,
                                               .samples_per_mm = {step, 0.01F * step * per_x2},
                                               .longest_step = 1.015F * step,
                                               .lowest = -2,
                                               .highest = 5 * count,
                                               .width = width,
                                               .inverse_width = {1 / width, 0.1F * per_x2},
                                               .roundness = 1,
                                               .misconvergence = 0.05F,
                                               .misconvergence_per_mm = 0.1F / count,
                                               .gain = {1, step < 0.5F ? 1 : 1.1F, 1},
                                               .ripple_gain = {1, -0.2F * per_x2},
                                               .light_per_ripple = &kLightPerRipple},
                                              &kRipplePerLight};
    // Rounding moves a position by 1e-4 of a sample, and the light with it.
    all.push_back({name, 1e-3F, [=](const KernelSet& k, Out& out) {
                     k.sweep(params, in->columns, Inputs::rgb(in->light), channel, out.line);
                   }});
    if (step > kernels::kLongestFixedStep) return;
    all.push_back({"fixed_" + name, 1e-3F, [=](const KernelSet& k, Out& out) {
                     k.fixed_sweep(params, in->columns, Inputs::rgb(in->light), channel,
                                   out.fixed_line);
                   }});
  };
  add("sweep", 0.44F, 1.7F, kernels::kAllChannels);
  add("sweep_sharp", 0.2F, 0.9F, kernels::kAllChannels);
  add("sweep_soft", 0.55F, 2.6F, kernels::kAllChannels);
  add("sweep_one_colour", 0.9F, 4.2F, 2);
  add("sweep_full_size", 1.07F, 4.6F, kernels::kAllChannels);
  add("sweep_shrinking", 1.6F, 3.5F, kernels::kAllChannels);
  add("sweep_thumbnail", 4.3F, 6.5F, kernels::kAllChannels);
}

void add_beam_kernels(std::vector<KernelWorkload>& all, const Shared& in) {
  const float per_x2 = 1 / static_cast<float>(in->count * in->count);
  const auto add = [&](const std::string& name, float width, Lines lines, int channel) {
    const kernels::BeamParams params = {.position = {2.9F, 6 * per_x2},
                                        .width = width,
                                        .inverse_width = {1 / width, 0.1F * per_x2},
                                        .roundness = 1,
                                        .misconvergence = 0.1F,
                                        .line_count = kRingLines - 1,
                                        .has_ripple = lines == Lines::kRippled};
    // The cosine is a polynomial, within 0.0014.
    all.push_back(
        {name, params.has_ripple ? 1.5e-3F : 1e-5F, [=](const KernelSet& k, Out& out) {
           k.beam(params, in->columns, {in->ring.data(), kRingLines - 1}, channel, out.line.light);
         }});
    // A position is within 2e-4 of a line, over which the light changes by up to 8.
    all.push_back({"fixed_" + name, 2e-3F, [=](const KernelSet& k, Out& out) {
                     k.fixed_beam(params, in->columns, {in->fixed_ring.data(), kRingLines - 1},
                                  channel, out.fixed_line.light);
                   }});
  };
  add("beam", 0.9F, Lines::kRippled, kernels::kAllChannels);
  add("beam_one_colour", 1.6F, Lines::kRippled, 1);
  add("beam_smooth", 3.2F, Lines::kSmooth, kernels::kAllChannels);
}

void add_spot_kernels(std::vector<KernelWorkload>& all, const Shared& in) {
  const float per_x2 = 1 / static_cast<float>(in->count * in->count);
  // Its roots are estimates, each within 4e-4 of itself, and a sharpness is up to 40.
  all.push_back({"spot", 0.06F, [=](const KernelSet& k, Out& out) {
                   kernels::SpotLine line;
                   k.spot({0.09F, {0.12F, 0.13F, 0.14F}, {0.005F, 0.01F * per_x2}, 0.025F},
                          in->columns, in->ring[1].light, line);
                   for (int c = 0; c < 3; ++c) {
                     std::transform(line.height[c].begin(), line.height[c].begin() + in->count,
                                    out.line.light[c].begin(),
                                    [](float height) { return 40 * height; });
                     std::copy_n(line.sharpness[c].begin(), in->count, out.line.ripple[c].begin());
                   }
                 }});
  all.push_back({"beam_of_spots", 5e-4F, [=](const KernelSet& k, Out& out) {
                   k.spot_row({{0.9F, 14 * per_x2}, 0.05F, 1.5F, kRingLines}, in->columns,
                              {in->spots.data(), kRingLines - 1}, out.line.light);
                 }});
  constexpr int kSpansInWidest = 4;
  all.push_back(
      {"fixed_spot", 1e-3F, [=](const KernelSet& k, Out& out) {
         kernels::SpotLineOf<kernels::Fixed> line;
         k.fixed_spot(
             {{0.09F, {0.12F, 0.13F, 0.14F}, {0.005F, 0.01F * per_x2}, 0.025F}, kSpansInWidest},
             in->columns, in->fixed_ring[1].light, line);
         for (int c = 0; c < 3; ++c) {
           std::copy_n(line.height[c].begin(), in->count, out.fixed_line.light[c].begin());
           std::copy_n(line.sharpness[c].begin(), in->count, out.fixed_line.ripple[c].begin());
         }
       }});
  all.push_back({"fixed_beam_of_spots", 2e-3F, [=](const KernelSet& k, Out& out) {
                   k.fixed_spot_row(
                       {{{0.9F, 14 * per_x2}, 0.05F, 1.5F, kRingLines}, kSpansInWidest},
                       in->columns, {in->fixed_spots.data(), kRingLines - 1}, out.fixed_line.light);
                 }});
}

void add_face_kernels(std::vector<KernelWorkload>& all, const Shared& in) {
  using enum kernels::FaceOutput;
  const float per_x2 = 1 / static_cast<float>(in->count * in->count);
  const auto params = [=](Glass glass, int bezel_columns, kernels::FaceOutput output) {
    const bool effects = glass == Glass::kWithEffects;
    return kernels::FaceParams{
        .output = output,
        .red_first = !effects,
        .mixing = {{{1.05F, -0.07F, 0.02F}, {0.02F, 0.97F, 0.01F}, {0, 0.03F, 0.97F}}},
        .mask = {Inputs::rgb(in->light), effects ? 0.7F : 0},
        .glass = {!effects, {0.9F, -0.4F * per_x2}, 0.07F, 0.001F},
        .glow = {&in->ring[2].light, &in->ring[3].light, 0.3F},
        .bezel = {bezel_columns,
                  kernels::kStripWidth - 10 * bezel_columns,
                  in->bezel.data(),
                  in->bezel.data(),
                  {1, 0.9F, 0.8F}},
        .dither = in->dither.data()};
  };
  const auto face = [=](const kernels::FaceParams& chosen) {
    return [=](const KernelSet& k, Out& out) {
      k.face(chosen, in->columns, in->ring[1].light, out.pixels.data());
    };
  };
  all.push_back({"face", 1, face(params(Glass::kWithEffects, 0, kSrgb))});
  all.push_back({"face_bezel", 1, face(params(Glass::kWithEffects, 32, kSrgb))});
  all.push_back({"face_plain", 1, face(params(Glass::kPlain, 0, kSrgb))});
  all.push_back({"face_close_up", 1, face(params(Glass::kWithEffects, 32, kMixedSrgb))});
  const auto fixed_face = [=](const kernels::FaceParams& like) {
    const kernels::FaceParamsOf<kernels::Fixed> chosen = {
        .red_first = like.red_first,
        .mask = {{in->fixed_pattern[0].data(), in->fixed_pattern[1].data(),
                  in->fixed_pattern[2].data()},
                 like.mask.peak},
        .glass = like.glass,
        .glow = {&in->fixed_ring[2].light, &in->fixed_ring[3].light, like.glow.toward_below},
        .bezel = like.bezel,
        .dither = in->fixed_dither.data()};
    return [=](const KernelSet& k, Out& out) {
      k.fixed_face(chosen, in->columns, in->fixed_ring[1].light, out.pixels.data());
    };
  };
  all.push_back({"fixed_face", 1, fixed_face(params(Glass::kWithEffects, 0, kSrgb))});
  all.push_back({"fixed_face_bezel", 1, fixed_face(params(Glass::kWithEffects, 32, kSrgb))});
  all.push_back({"fixed_face_plain", 1, fixed_face(params(Glass::kPlain, 0, kSrgb))});
  // A half float's step is 1e-3 at 1. The time includes reading them back.
  all.push_back(
      {"face_linear", 2e-3F,
       [in, chosen = params(Glass::kWithEffects, 32, kMixedLinear)](const KernelSet& k, Out& out) {
         std::array<std::uint32_t, std::size_t{2} * kernels::kStripWidth> words{};
         k.face(chosen, in->columns, in->ring[1].light, words.data());
         for (std::size_t i = 0; i < kernels::kStripWidth && words[2 * i + 1] != 0; ++i) {
           for (std::size_t c = 0; c < 3; ++c)
             out.line.light[c][i] = kernels::from_half(words[2 * i + c / 2] >> (16 * (c % 2)));
         }
       }});
}

}  // namespace

std::vector<KernelWorkload> kernel_workloads(int count, std::uint64_t seed) {
  const Shared inputs = std::make_shared<Inputs>(count, seed);
  std::vector<KernelWorkload> all;
  add_signal_kernels(all, inputs);
  add_fixed_signal_kernels(all, inputs);
  add_phosphor_kernel(all, inputs);
  add_sweep_kernels(all, inputs);
  add_beam_kernels(all, inputs);
  add_spot_kernels(all, inputs);
  add_face_kernels(all, inputs);
  add_television_kernels(all, count, seed);
  return all;
}

}  // namespace flyback
