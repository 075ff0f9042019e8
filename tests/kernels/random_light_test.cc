// The light's kernels against their references, over the whole range of their parameters. Those in
// fixed point are tried wherever suits_fixed() would choose them.
#include "pipeline/base/plane.h"
#include "tests/kernels/trial.h"

namespace flyback {
namespace {

using kernels::Bowed;
using kernels::Fixed;
using kernels::KernelSet;

constexpr int kLinesInRing = 32;

// Anywhere across a face of up to 1000 mm.
struct AnyStrip {
  explicit AnyStrip(Trial& t)
      : step_mm(t.real("step_mm", 0.05, 1.2)),
        columns(t.real("first_mm", -250, 30), step_mm, t.whole("count", 1, kernels::kStripWidth)),
        most_mm(std::max({-columns.x.front(), columns.x.back(), 100.0F})) {}

  [[nodiscard]] Bowed between(float centre, float side) const {
    return {centre, (side - centre) / (most_mm * most_mm)};
  }

  // Light under 0 is left for the face to clip.
  template <typename Light>
  void append(const kernels::StripRgbOf<Light>& rows, int channel, std::vector<float>& to) const {
    const float unit = std::is_same_v<Light, Fixed> ? kernels::kFixedLight : 1;
    for (int c = 0; c < 3; ++c) {
      for (int i = 0; i < columns.count && (channel == c || channel == kernels::kAllChannels); ++i)
        to.push_back(std::max(static_cast<float>(rows[c][i]) / unit, 0.0F));
    }
  }

  float step_mm;
  kernels::Columns columns;
  float most_mm;
};

template <typename Light>
void fill_light(Trial& t, kernels::StripRgbOf<Light>& rows, float lowest, float highest) {
  const float unit = std::is_same_v<Light, Fixed> ? kernels::kFixedLight : 1;
  for (auto& row : rows) t.fill(std::span<Light>(row), unit * lowest, unit * highest);
}

template <typename Light>
void try_sweep(Trial& t) {
  constexpr bool kIsFixed = std::is_same_v<Light, Fixed>;
  constexpr int kSamples = kernels::kLongestFixedStep * kernels::kStripWidth;
  constexpr int kMarginSamples = 128;
  const AnyStrip strip(t);
  const float step = t.real("step", 0.05, kIsFixed ? kernels::kLongestFixedStep : 8);
  const float bend = t.real("bend", 0, 0.1);
  const float per_mm = step / strip.step_mm / (1 + 3 * bend);
  const float widest = kIsFixed ? kernels::kWidestFixedBlur : 44;
  const float centre_width = t.real("centre_width", 0.51, widest);
  const float side_width = t.real("side_width", 0.51, widest);
  const float width = std::max(centre_width, side_width);
  const float brightest = t.real("brightest", 0.01, kIsFixed ? kernels::kBrightestFixedLight : 8);
  const float gain = t.real("gain", 0.3, 3);
  const kernels::Quadratic depth = {t.real("depth_c0", 1.12, 4), t.real("depth_c1", 0, 2),
                                    t.real("depth_c2", 0, 2)};
  const Rgb<kernels::Quadratic> light_per_ripple = {depth, depth, depth};
  const kernels::Curve curve = kernels::ripple_curve(depth);
  const Rgb<kernels::Curve> ripple_per_light = {curve, curve, curve};
  kernels::FixedSweepParams params = {
      {.centre = t.real("first_sample", -30, kSamples) - strip.columns.x.front() * per_mm,
       .samples_per_mm = strip.between(per_mm, per_mm * (1 + bend)),
       .longest_step = step,
       .lowest = -width / 2 - 1,
       .highest = kSamples + width / 2 + 1,
       .width = width,
       .inverse_width = strip.between(1 / centre_width, 1 / side_width),
       .roundness = kIsFixed || t.flag("is_round") ? 1.0F : 0,
       .misconvergence = t.real("misconvergence", -0.2, 0.2),
       .misconvergence_per_mm = t.real("at_the_side", -0.049, 0.049) / strip.most_mm,
       .gain = {gain, gain, gain},
       .ripple_gain = strip.between(t.real("ripple", 0, 1), t.real("side_ripple", 0, 1)),
       .light_per_ripple = t.flag("has_ripple") ? &light_per_ripple : nullptr},
      t.flag("has_curve") ? &ripple_per_light : nullptr,
      t.whole("line", 0, 200)};
  params.has_spare_bit = t.flag("wants_spare_bit") &&
                         brightest < kernels::brightest_with_spare_bit(params, strip.most_mm);
  const int channel = t.whole("channel", kernels::kAllChannels, 2);
  if (kIsFixed && !kernels::suits_fixed(params, strip.most_mm)) return;
  // No mode has more samples between the axis and the side.
  if (strip.most_mm * per_mm > 4096) return;
  Plane samples(kSamples, 3, kMarginSamples);
  for (float* row : rgb_rows(samples)) t.fill(std::span(row, kSamples), 0, brightest / gain);

  // Rounding moves a position by up to 4e-4 of a sample, and the light by that times its slope.
  const float slope = 3 * brightest / std::min({centre_width, side_width, 1.0F});
  t.check(1e-3F + 4e-4F * slope, [&](const KernelSet& k) {
    kernels::SweptLineOf<Light> line{};
    kernels::either<Light>(k.sweep, k.fixed_sweep)(params, strip.columns,
                                                   read_only(rgb_rows(samples)), channel, line);
    std::vector<float> light;
    strip.append(line.light, channel, light);
    if (params.light_per_ripple != nullptr) strip.append(line.ripple, channel, light);
    return light;
  });
}

TEST_CASE("at random: sweep") { for_each_trial(try_sweep<float>); }
TEST_CASE("at random: fixed_sweep") { for_each_trial(try_sweep<Fixed>); }

template <typename Light>
void try_beam(Trial& t) {
  constexpr bool kIsFixed = std::is_same_v<Light, Fixed>;
  const AnyStrip strip(t);
  const float centre_width = t.real("centre_width", 0.51, kernels::kWidestFixedBlur);
  const float side_width = t.real("side_width", 0.51, kernels::kWidestFixedBlur);
  const float line = t.real("line", -8, kLinesInRing + 6);
  const kernels::BeamParams params = {
      .position = strip.between(line, line + t.real("bow", -8, 8)),
      .width = std::max(centre_width, side_width),
      .inverse_width = strip.between(1 / centre_width, 1 / side_width),
      .roundness = kIsFixed || t.flag("is_round") ? 1.0F : 0,
      .misconvergence = t.real("misconvergence", -0.249, 0.249),
      .line_count = kLinesInRing - 1,
      .has_ripple = t.flag("has_ripple")};
  const int channel = t.whole("channel", kernels::kAllChannels, 2);
  const float brightest = t.real("brightest", 0.01, kernels::kBrightestFixedLight);
  if (params.roundness == 0 && params.misconvergence != 0) return;
  if (kIsFixed && !kernels::suits_fixed(params, strip.most_mm, strip.step_mm)) return;
  std::vector<kernels::SweptLineOf<Light>> ring(kLinesInRing);
  for (auto& each : std::span(ring).first(kLinesInRing - 1)) {
    fill_light(t, each.light, 0, brightest);
    // A sweep leaves no line under black, nor rippling over white.
    const float white = kIsFixed ? kernels::kFixedLight : 1;
    for (int c = 0; c < 3; ++c) {
      for (int i = 0; i < strip.columns.count; ++i) {
        const auto mean = static_cast<float>(each.light[c][i]);
        each.ripple[c][i] = static_cast<Light>(t.sample(0, std::clamp(white - mean, 0.0F, mean)));
      }
    }
  }
  // The cosine is a polynomial, within 0.0014. A position is within 2e-4 of a line.
  const float slope = 3 * brightest / std::min({centre_width, side_width, 1.0F}) + 4;
  t.check(1.5e-3F + 2e-4F * slope, [&](const KernelSet& k) {
    kernels::StripRgbOf<Light> row{};
    kernels::either<Light>(k.beam, k.fixed_beam)(params, strip.columns,
                                                 {ring.data(), kLinesInRing - 1}, channel, row);
    std::vector<float> light;
    strip.append(row, channel, light);
    return light;
  });
}

TEST_CASE("at random: beam") { for_each_trial(try_beam<float>); }
TEST_CASE("at random: fixed_beam") { for_each_trial(try_beam<Fixed>); }

template <typename Light>
void try_spots(Trial& t) {
  constexpr bool kIsFixed = std::is_same_v<Light, Fixed>;
  constexpr int kLines = 8;
  const AnyStrip strip(t);
  const float growth = t.real("growth", 0, 0.6);
  const float blur = t.real("blur", 0, 0.2);
  const float side_blur = t.real("side", 0, 0.5);
  const float brightest = t.real("brightest", 0.01, kIsFixed ? kernels::kBrightestFixedLight : 8);
  kernels::FixedSpotParams spot = {{t.real("spot", 0.01, 0.6),
                                    {growth, growth, growth},
                                    strip.between(blur, side_blur),
                                    t.real("least", 1e-3, 0.1)}};
  const float widest = std::max(
      {std::hypot(spot.spot + growth * std::sqrt(brightest), std::sqrt(std::max(blur, side_blur))),
       kernels::narrowest_spot(brightest), std::sqrt(spot.least)});
  const float line = t.real("line", -3, kLines + 3);
  kernels::FixedSpotRowParams row = {{strip.between(line, line + t.real("bow", -4, 4)),
                                      t.real("misconvergence", -1, 1), 4 * widest, kLines,
                                      t.flag("is_whole") ? 1 : t.real("share", 0, 1)}};
  spot.scale = row.scale = {kernels::spans_in_widest(row.reach, row.misconvergence),
                            t.whole("doublings", 1, kernels::SpotScale::kMostDoublings)};
  if (kIsFixed && !(kernels::suits_fixed(spot, strip.most_mm) &&
                    kernels::suits_fixed(row, strip.most_mm, strip.step_mm)))
    return;
  std::vector<kernels::StripRgbOf<Light>> light(kLines + 1);
  for (auto& each : light) fill_light(t, each, 0, brightest);
  // Its roots are estimates, each within 4e-4 of itself.
  t.check(2e-3F * std::max(brightest, 1.0F), [&](const KernelSet& k) {
    std::vector<kernels::SpotLineOf<Light>> ring(kLines);
    for (int i = 0; i < kLines; ++i)
      kernels::either<Light>(k.spot, k.fixed_spot)(spot, strip.columns, light[i], ring[i]);
    kernels::StripRgbOf<Light> cut = light.back();
    kernels::either<Light>(k.spot_row, k.fixed_spot_row)(row, strip.columns,
                                                         {ring.data(), kLines - 1}, cut);
    std::vector<float> result;
    strip.append(cut, kernels::kAllChannels, result);
    return result;
  });
}

TEST_CASE("at random: spot and spot_row") { for_each_trial(try_spots<float>); }
TEST_CASE("at random: fixed_spot and fixed_spot_row") { for_each_trial(try_spots<Fixed>); }

template <typename Light>
void try_face(Trial& t) {
  constexpr bool kIsFixed = std::is_same_v<Light, Fixed>;
  const AnyStrip strip(t);
  const float peak =
      t.flag("has_mask") ? t.real("mask_peak", 0.05, kIsFixed ? kernels::kDeepestFixedMask : 4) : 0;
  const float glow_share = t.real("glow_share", 0, kIsFixed ? 0.499 : 0.8);
  const float brightest =
      t.real("brightest", 0.01, kIsFixed ? kernels::brightest_fixed_light(peak) : 8);
  kernels::StripRgbOf<Light> light{};
  kernels::StripRgbOf<Light> above{};
  kernels::StripRgbOf<Light> below{};
  kernels::StripRgbOf<Light> pattern{};
  for (auto* rows : {&light, &above, &below}) fill_light(t, *rows, 0, brightest);
  const float unit = kIsFixed && peak > 0 ? 0.999F * kernels::fixed_pattern_unit(peak) : 1;
  for (auto& row : pattern)
    t.fill(std::span<Light>(row), -unit * std::min(peak, 1.0F), unit * peak);
  kernels::StripRowOf<Light> dither{};
  const float most_dither = 0.4F * (kIsFixed ? kernels::kFixedCode : 1);
  t.fill(std::span<Light>(dither), -most_dither, most_dither);
  std::vector<std::int32_t> bezel(kernels::kStripWidth + kernels::Columns::kChunk);
  for (std::int32_t& word : bezel) {
    using kernels::BezelPixel;
    for (const auto field : {BezelPixel::kFace, BezelPixel::kShade, BezelPixel::kSheen})
      word |= field.packed(t.sample(0, field.full_scale));
  }
  constexpr int kChunks = kernels::kStripWidth / kernels::Columns::kChunk;
  const int first_chunk = t.whole("glass_begin", 0, kChunks);
  const float tint = t.real("tint", 0, 1);
  const kernels::FaceParamsOf<Light> params = {
      .output = static_cast<kernels::FaceOutput>(kIsFixed ? 0 : t.whole("output", 0, 1)),
      .red_first = t.flag("red_first"),
      .mixing = {{{1.05F, -0.07F, 0.02F}, {0.02F, 0.97F, 0.01F}, {0, 0.03F, 0.97F}}},
      .mask = {{pattern[0].data(), pattern[1].data(), pattern[2].data()}, peak},
      .glass = {t.flag("is_clear"),
                strip.between(1 - glow_share, (1 - glow_share) * t.real("at_the_side", 0.2, 1)),
                glow_share, t.real("unlit", 0, 0.1)},
      .glow = {&above, &below, t.real("toward_below", 0, 0.999)},
      .bezel = {first_chunk * kernels::Columns::kChunk,
                t.whole("glass_end", first_chunk, kChunks) * kernels::Columns::kChunk,
                bezel.data(),
                bezel.data(),
                {tint, tint, tint}},
      .dither = dither.data()};
  t.check(1, [&](const KernelSet& k) {
    std::vector<std::uint32_t> pixels(static_cast<std::size_t>(strip.columns.count));
    kernels::either<Light>(k.face, k.fixed_face)(params, strip.columns, light, pixels.data());
    std::vector<float> codes;
    for (const std::uint32_t pixel : pixels) {
      for (const unsigned shift : {0U, 8U, 16U, 24U})
        codes.push_back(static_cast<float>(pixel >> shift & 0xffU));
    }
    return codes;
  });
}

TEST_CASE("at random: face") { for_each_trial(try_face<float>); }
TEST_CASE("at random: fixed_face") { for_each_trial(try_face<Fixed>); }

}  // namespace
}  // namespace flyback
