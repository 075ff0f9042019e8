#include "kernels/face.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/face.cc"
#include <hwy/cache_control.h>
#include <hwy/foreach_target.h>

#include "kernels/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {

HWY_INLINE void through_mask(const MaskRow& mask, float per_peak, int i, Rgb<Floats>& light) {
  for (int c = 0; c < 3; ++c) {
    const Floats headroom = hn::NegMulAdd(light[c], all(per_peak), all(per_peak));
    light[c] = hn::MulAdd(load(mask.pattern[c] + i), hn::Min(light[c], headroom), light[c]);
  }
}

HWY_INLINE void through_glass(const GlassRow& glass, const GlowRow& glow, Floats x2, int i,
                              Rgb<Floats>& light) {
  const Floats transmission = evaluate(glass.transmission, x2);
  const Floats from_above = all(glass.glow_share * (1 - glow.toward_below));
  const Floats from_below = all(glass.glow_share * glow.toward_below);
  for (int c = 0; c < 3; ++c) {
    const Floats haze =
        hn::MulAdd(load(&(*glow.above)[c][i]), from_above,
                   hn::MulAdd(load(&(*glow.below)[c][i]), from_below, all(glass.unlit)));
    light[c] = hn::MulAdd(light[c], transmission, haze);
  }
}

template <const BezelPixel::Field& kField>
HWY_INLINE Floats unpack(Ints words) {
  const Ints steps = hn::And(hn::ShiftRight<kField.shift>(words), all_ints(kField.most));
  return hn::Mul(hn::ConvertTo(FloatTag(), steps), all(kField.step()));
}

HWY_INLINE void behind_bezel(Ints words, const Rgb<float>& tint, const GlowRow& glow, int i,
                             Rgb<Floats>& light) {
  const Floats face = unpack<BezelPixel::kFace>(words);
  const Floats shade = unpack<BezelPixel::kShade>(words);
  const Floats sheen = unpack<BezelPixel::kSheen>(words);
  for (int c = 0; c < 3; ++c) {
    const Floats above = load(&(*glow.above)[c][i]);
    const Floats caught =
        hn::MulAdd(hn::Sub(load(&(*glow.below)[c][i]), above), all(glow.toward_below), above);
    light[c] = hn::MulAdd(light[c], face, hn::MulAdd(caught, sheen, hn::Mul(shade, all(tint[c]))));
  }
}

// Code over light is a minimax fit in 1 / sqrt(light), within 0.16 of a code. Held at a knee, it
// gives the straight toe as well. The code is in the low byte. From tools/fit_polynomials.py.
HWY_INLINE Ints srgb_code(Floats light, Floats dither) {
  const Floats x = hn::Clamp(light, all(0), all(1.001F));
  const Floats r = quick_inverse_sqrt(hn::Max(x, all(0.0042F)));
  const Floats slope = hn::MulAdd(
      evaluate(Cubic{274.54782F, 9.4882617F, -1.5979848F, 0.04678884F}, r), r, all(-27.644576F));
  return bits_of(hn::Add(hn::MulAdd(x, slope, dither), all(kRounder)));
}

HWY_INLINE void store_srgb(const Rgb<Floats>& light, Floats dither, bool red_first,
                           std::uint32_t* pixels, int room) {
  const hn::RebindToUnsigned<FloatTag> d;
  const Ints third = hn::ShiftLeft<16>(srgb_code(red_first ? light[2] : light[0], dither));
  const Ints green = hn::ShiftLeft<8>(srgb_code(light[1], dither));
  const Ints first = hn::And(srgb_code(red_first ? light[0] : light[2], dither), all_ints(0xff));
  const auto packed =
      hn::Or(hn::BitCast(d, hn::Or(hn::Or(third, green), first)), hn::Set(d, 0xff000000U));
  if (HWY_LIKELY(room >= lanes())) return hn::StoreU(packed, d, pixels);
  std::array<std::uint32_t, kMaxLanes> tail{};
  hn::StoreU(packed, d, tail.data());
  std::copy_n(tail.begin(), room, pixels);
}

HWY_INLINE Rgb<Floats> mixed(const Rgb<Rgb<float>>& matrix, const Rgb<Floats>& light) {
  Rgb<Floats> sum;
  for (int c = 0; c < 3; ++c)
    sum[c] =
        hn::MulAdd(light[0], all(matrix[c][0]),
                   hn::MulAdd(light[1], all(matrix[c][1]), hn::Mul(light[2], all(matrix[c][2]))));
  return sum;
}

HWY_INLINE void store_linear(const Rgb<Floats>& light, std::uint32_t* words, int room) {
  const hn::RebindToUnsigned<FloatTag> d;
  const auto half = [&](Floats value) HWY_ATTR {
    const auto demoted =
        hn::DemoteTo(hn::Rebind<hwy::float16_t, FloatTag>(), hn::Min(value, all(60000)));
    return hn::PromoteTo(d, hn::BitCast(hn::Rebind<std::uint16_t, FloatTag>(), demoted));
  };
  const auto first = hn::Or(half(light[0]), hn::ShiftLeft<16>(half(light[1])));
  const auto second = hn::Or(half(light[2]), hn::Set(d, kHalfOne << 16U));
  if (HWY_LIKELY(room >= lanes())) return hn::StoreInterleaved2(first, second, d, words);
  std::array<std::uint32_t, std::size_t{2} * kMaxLanes> tail{};
  hn::StoreInterleaved2(first, second, d, tail.data());
  std::copy_n(tail.begin(), 2 * room, words);
}

// `bezel` starts at `begin`. kAllEffects saves asking about the mask and the glass at every step.
template <FaceOutput kOutput, bool kBezel, bool kAllEffects>
HWY_NOINLINE void draw_stretch(const FaceParams& params, const Columns& columns,
                               const StripRgb& beam, const std::int32_t* bezel, int begin, int end,
                               std::uint32_t* pixels) {
  const FaceParams p = params;  // A copy, which no store can alias.
  const bool masked = kAllEffects || p.mask.peak > 0;
  const float per_peak = masked ? 1 / p.mask.peak : 0;
  for (int i = begin; i < end; i += lanes()) {
    constexpr std::ptrdiff_t kWords = kOutput == FaceOutput::kMixedLinear ? 2 : 1;
    hwy::Prefetch(pixels + p.next_row + kWords * i);
    if constexpr (kWords == 2) hwy::Prefetch(pixels + p.next_row + kWords * i + kMaxLanes);
    Rgb<Floats> light = {load(&beam[0][i]), load(&beam[1][i]), load(&beam[2][i])};
    if (masked) through_mask(p.mask, per_peak, i, light);
    if (kAllEffects || !p.glass.clear)
      through_glass(p.glass, p.glow, load(&columns.x2[i]), i, light);
    if constexpr (kBezel) {
      hwy::Prefetch(bezel + (i - begin) + p.bezel.next_row);
      behind_bezel(hn::LoadU(IntTag(), bezel + (i - begin)), p.bezel.tint, p.glow, i, light);
    }
    if constexpr (kOutput != FaceOutput::kSrgb) light = mixed(p.mixing, light);
    if constexpr (kOutput == FaceOutput::kMixedLinear) {
      store_linear(light, pixels + kWords * i, end - i);
    } else {
      store_srgb(light, load(p.dither + i), p.red_first, pixels + i, end - i);
    }
  }
}

template <FaceOutput kOutput>
HWY_INLINE void draw_row(const FaceParams& p, const Columns& columns, const StripRgb& light,
                         std::uint32_t* pixels) {
  assert(p.bezel.glass_begin % kMaxLanes == 0 && p.bezel.glass_end % kMaxLanes == 0);
  const int glass_begin = std::min(p.bezel.glass_begin, columns.count);
  const int glass_end = std::min(p.bezel.glass_end, columns.count);
  const auto draw_glass = p.mask.peak > 0 && !p.glass.clear ? draw_stretch<kOutput, false, true>
                                                            : draw_stretch<kOutput, false, false>;
  if (glass_begin > 0)
    draw_stretch<kOutput, true, false>(p, columns, light, p.bezel.left, 0, glass_begin, pixels);
  if (glass_end > glass_begin)
    draw_glass(p, columns, light, nullptr, glass_begin, glass_end, pixels);
  if (glass_end < columns.count)
    draw_stretch<kOutput, true, false>(p, columns, light, p.bezel.right, glass_end, columns.count,
                                       pixels);
}

void face(const FaceParams& p, const Columns& columns, const StripRgb& light,
          std::uint32_t* pixels) {
  using enum FaceOutput;
  if (p.output == kSrgb) return draw_row<kSrgb>(p, columns, light, pixels);
  p.output == kMixedSrgb ? draw_row<kMixedSrgb>(p, columns, light, pixels)
                         : draw_row<kMixedLinear>(p, columns, light, pixels);
}

}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flyback::kernels {
namespace {

float light_on_the_face(const FaceParams& p, const Columns& columns, const StripRgb& beam, int c,
                        int i) {
  const float glow = std::lerp((*p.glow.above)[c][i], (*p.glow.below)[c][i], p.glow.toward_below);
  float light = beam[c][i];
  if (p.mask.peak > 0) light += p.mask.pattern[c][i] * std::min(light, (1 - light) / p.mask.peak);
  if (!p.glass.clear) {
    light =
        light * p.glass.transmission.at(columns.x2[i]) + glow * p.glass.glow_share + p.glass.unlit;
  }
  if (i < p.bezel.glass_begin || i >= p.bezel.glass_end) {
    const std::int32_t word =
        i < p.bezel.glass_begin ? p.bezel.left[i] : p.bezel.right[i - p.bezel.glass_end];
    light = light * BezelPixel::kFace.of(word) + BezelPixel::kShade.of(word) * p.bezel.tint[c] +
            glow * BezelPixel::kSheen.of(word);
  }
  return light;
}

void face_reference(const FaceParams& p, const Columns& columns, const StripRgb& beam,
                    std::uint32_t* pixels) {
  for (int i = 0; i < columns.count; ++i) {
    Rgb<float> own{};
    for (int c = 0; c < 3; ++c) own[c] = light_on_the_face(p, columns, beam, c, i);
    Rgb<float> light = own;
    for (int c = 0; c < 3 && p.output != FaceOutput::kSrgb; ++c)
      light[c] = p.mixing[c][0] * own[0] + p.mixing[c][1] * own[1] + p.mixing[c][2] * own[2];
    if (p.output == FaceOutput::kMixedLinear) {
      pixels[2 * i] = to_half(light[0]) | to_half(light[1]) << 16U;
      pixels[2 * i + 1] = to_half(light[2]) | kHalfOne << 16U;
      continue;
    }
    if (p.red_first) std::swap(light[0], light[2]);
    pixels[i] = 0xff;
    for (int c = 0; c < 3; ++c) {
      const float x = std::clamp(light[c], 0.0F, 1.0F);
      const float encoded = x < 0.0031308F ? 12.92F * x : 1.055F * std::pow(x, 1 / 2.4F) - 0.055F;
      pixels[i] =
          pixels[i] << 8U | static_cast<std::uint32_t>(std::lround(255 * encoded + p.dither[i]));
    }
  }
}

HWY_EXPORT(face);

}  // namespace

FaceKernel face_kernel(Target target) {
  return target.choose(HWY_DISPATCH_TABLE(face), face_reference);
}

}  // namespace flyback::kernels
#endif
