#include "kernels/fixed/face.h"

#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/fixed/face.cc"
#include <hwy/cache_control.h>
#include <hwy/foreach_target.h>

#include "kernels/fixed/words-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {
#if FLYBACK_HAS_WORDS

// Past the glass, light is in this unit. With kToe added, it spans eight octaves.
inline constexpr float kWhite = 32600;
inline constexpr int kToe = 128;

// A piece is an octave. They are in the order of the low three bits of a float's exponent.
// Parabolas would be within a fifth of a code, but their errors give the scan lines harmonics that
// beat.
inline const CurveOf<4>& srgb_curve() {
  static const auto kCurve = CurveOf<4>::through([](int piece, double part) {
    const double x = (std::ldexp(kToe * (1 + part), (piece + 2) % Curve::kPieces) - kToe) / kWhite;
    return 255 * kFixedCode * (x < 0.0031308 ? 12.92 * x : 1.055 * std::pow(x, 1 / 2.4) - 0.055);
  });
  return kCurve;
}

// Those three bits, and the twelve after them. An odd lane's neighbour adds under half a step to
// it.
HWY_INLINE Words octaves(Words light_and_toe) {
  const Ints pairs = hn::BitCast(IntTag(), light_and_toe);
  const Ints even = bits_of(hn::ConvertTo(FloatTag(), hn::ShiftLeft<16>(pairs)));
  const Ints odd = bits_of(hn::ConvertTo(FloatTag(), pairs));
  return hn::OddEven(hn::BitCast(WordTag(), hn::ShiftLeft<5>(odd)),
                     hn::BitCast(WordTag(), hn::ShiftRight<11>(even)));
}

// A deep mask's peak is more than a share can hold.
enum class MaskDepth { kNone, kShallow, kDeep };

template <MaskDepth kDepth>
class FixedMask {
 public:
  HWY_INLINE explicit FixedMask(const MaskRowOf<Fixed>& mask)
      : pattern_(mask.pattern),
        wholes_(std::max(static_cast<int>(std::ceil(mask.peak)) - 1, 0)),
        rest_(all_shares(mask.peak - static_cast<float>(wholes_))) {}

  [[nodiscard]] HWY_INLINE Words passed(Words light, int channel, std::ptrdiff_t i) const {
    if constexpr (kDepth == MaskDepth::kNone) return light;
    Words at_peak = times(light, rest_);
    if constexpr (kDepth == MaskDepth::kDeep) {
      // With more light than this, the other limit is the lower.
      const Words under_white = hn::Min(light, all_words(to_fixed(kFixedLight) / (wholes_ + 1)));
      at_peak = hn::SaturatedAdd(at_peak, hn::Mul(under_white, all_words(wholes_)));
    }
    const Words depth = hn::Min(at_peak, hn::Sub(all_words(to_fixed(kFixedLight)), light));
    return hn::SaturatedAdd(light, times(load(pattern_[channel] + i), depth));
  }

 private:
  Rgb<const Fixed*> pattern_;
  int wholes_;
  Words rest_;
};

// A field that is shifted up to be a share reaches 1 a step above its most.
constexpr float value_of_whole_share(BezelPixel::Field field) {
  return static_cast<float>(field.most + 1) * field.step();
}

struct FixedBezel {
  HWY_INLINE explicit FixedBezel(const std::int32_t* pixels) {
    // Of a pixel's two halves, the low one has the face's 10 bits under 6 of the shade's. The high
    // one has the shade's other 6 under the sheen's 9.
    static_assert(BezelPixel::kShade.shift == 10 && BezelPixel::kSheen.shift == 22);
    constexpr int kSheenBits = BezelPixel::kSheen.most << (BezelPixel::kSheen.shift - 16);
    constexpr int kHighShadeBits = BezelPixel::kShade.most >> (16 - BezelPixel::kShade.shift);
    const Words first = hn::BitCast(WordTag(), hn::LoadU(IntTag(), pixels));
    const Words second = hn::BitCast(WordTag(), hn::LoadU(IntTag(), pixels + lanes()));
    const Words low = hn::ConcatEven(WordTag(), second, first);
    const Words high = hn::ConcatOdd(WordTag(), second, first);
    const Words face_bits = hn::And(low, all_words(BezelPixel::kFace.most));
    face = hn::Or(hn::ShiftLeft<5>(face_bits), hn::ShiftRight<5>(face_bits));
    shade = hn::Or(hn::ShiftLeft<3>(top_bits<6>(low)),
                   hn::ShiftLeft<9>(hn::And(high, all_words(kHighShadeBits))));
    sheen = hn::And(high, all_words(kSheenBits));
  }

  // Each as a share of its full scale.
  Words face;
  Words shade;
  Words sheen;
};

// Mask, glass and bezel. `bezel` starts at `begin`.
template <MaskDepth kDepth, bool kBezel>
HWY_NOINLINE void light_stretch(const FaceParamsOf<Fixed>& params, const Columns& columns,
                                const StripRgbOf<Fixed>& beam, const std::int32_t* bezel, int begin,
                                int end, StripRgbOf<Fixed>& seen) {
  const FaceParamsOf<Fixed> p = params;  // A copy, which no store can alias.
  const GlassRow glass = p.glass.clear ? GlassRow{} : p.glass;
  constexpr float kPerLight = kWhite / kFixedLight;
  const FixedMask<kDepth> mask(p.mask);
  const Ramp transmission(glass.transmission, columns, kWhite);
  const Words toward_below = all_shares(p.glow.toward_below);
  const Words from_above = all_shares(kPerLight * glass.glow_share * (1 - p.glow.toward_below));
  const Words from_below = all_shares(kPerLight * glass.glow_share * p.glow.toward_below);
  const Words unlit = all_words(to_fixed(kWhite * glass.unlit) + (kBezel ? 0 : kToe));
  const Words full_sheen = all_shares(kPerLight * value_of_whole_share(BezelPixel::kSheen));
  Rgb<Words> full_shade;
  for (int c = 0; c < 3 && kBezel; ++c)
    full_shade[c] =
        all_words(to_fixed(kWhite * value_of_whole_share(BezelPixel::kShade) * p.bezel.tint[c]));

  for (std::ptrdiff_t i = begin; i < end; i += kWords) {
    const auto haze = [&](int c) HWY_ATTR {
      return hn::SaturatedAdd(hn::Add(times(load(&(*p.glow.above)[c][i]), from_above), unlit),
                              times(load(&(*p.glow.below)[c][i]), from_below));
    };
    const auto shown = [&](int c, Words through, Words around) HWY_ATTR {
      const Words light = hn::Max(mask.passed(load(&beam[c][i]), c, i), all_words(0));
      return octaves(hn::SaturatedAdd(doubled(times(light, through)), around));
    };
    const Words through_glass = transmission.at(&columns.along_x2[i]);
    if constexpr (kBezel) {
      for (int line = 0; line < kWords; line += kMaxLanes)
        hwy::Prefetch(bezel + (i - begin) + p.bezel.next_row + line);
      const FixedBezel plastic(bezel + (i - begin));
      const Words sheen = times(plastic.sheen, full_sheen);
      const Words through = times(through_glass, plastic.face);
      store_channels(seen.data(), i, [&](int c) HWY_ATTR {
        const Words above = load(&(*p.glow.above)[c][i]);
        const Words caught =
            hn::Add(above, times(hn::Sub(load(&(*p.glow.below)[c][i]), above), toward_below));
        const Words lit = hn::Add(times(plastic.shade, full_shade[c]), all_words(kToe));
        return shown(
            c, through,
            hn::SaturatedAdd(times(haze(c), plastic.face), hn::Add(lit, times(caught, sheen))));
      });
    } else {
      store_channels(seen.data(), i,
                     [&](int c) HWY_ATTR { return shown(c, through_glass, haze(c)); });
    }
  }
}

HWY_INLINE void store_codes(const FaceParamsOf<Fixed>& params, const StripRgbOf<Fixed>& seen,
                            int count, std::uint32_t* pixels) {
  const CurveOf<4> curve = srgb_curve();
  const Fixed* const dither = params.dither;
  const std::ptrdiff_t next_row = params.next_row;
  const StripRowOf<Fixed>& first = seen[params.red_first ? 0 : 2];
  const StripRowOf<Fixed>& third = seen[params.red_first ? 2 : 0];
  const UnsignedWordTag d;
  for (int i = 0; i < count; i += kWords) {
    for (int line = 0; line < kWords; line += kMaxLanes)
      hwy::Prefetch(pixels + next_row + i + line);
    const Words rounding = hn::Add(load(dither + i), all_words(to_fixed(kFixedCode / 2)));
    const auto code = [&](const StripRowOf<Fixed>& channel) HWY_ATTR {
      return hn::SaturatedAdd(Place(load(&channel[i])).on(curve), rounding);
    };
    const Words high_byte = all_words(-0x100);
    const Words green = code(seen[1]);
    const auto first_green =
        unsigned_words(hn::Or(top_bits<9>(code(first)), hn::And(hn::Add(green, green), high_byte)));
    const auto third_alpha = unsigned_words(hn::Or(top_bits<9>(code(third)), high_byte));
    if (HWY_LIKELY(i + kWords <= count)) {
      hn::StoreInterleaved2(first_green, third_alpha, d,
                            reinterpret_cast<std::uint16_t*>(pixels + i));
    } else {
      std::array<std::uint16_t, std::size_t{2} * kWords> tail{};
      hn::StoreInterleaved2(first_green, third_alpha, d, tail.data());
      std::memcpy(pixels + i, tail.data(), sizeof(*pixels) * (count - i));
    }
  }
}

template <MaskDepth kDepth>
HWY_INLINE void light_row(const FaceParamsOf<Fixed>& p, const Columns& columns,
                          const StripRgbOf<Fixed>& light, StripRgbOf<Fixed>& seen) {
  assert(p.bezel.glass_begin % Columns::kChunk == 0 && p.bezel.glass_end % Columns::kChunk == 0);
  const int glass_begin = std::min(p.bezel.glass_begin, columns.count);
  const int glass_end = std::min(p.bezel.glass_end, columns.count);
  if (glass_begin > 0)
    light_stretch<kDepth, true>(p, columns, light, p.bezel.left, 0, glass_begin, seen);
  if (glass_end > glass_begin)
    light_stretch<kDepth, false>(p, columns, light, nullptr, glass_begin, glass_end, seen);
  if (glass_end < columns.count)
    light_stretch<kDepth, true>(p, columns, light, p.bezel.right, glass_end, columns.count, seen);
}

// In two loops, each with a chain of operations short enough for the processor to overlap.
void fixed_face(const FaceParamsOf<Fixed>& p, const Columns& columns,
                const StripRgbOf<Fixed>& light, std::uint32_t* pixels) {
  using enum MaskDepth;
  StripRgbOf<Fixed> seen;
  (p.mask.peak > 1   ? light_row<kDeep>
   : p.mask.peak > 0 ? light_row<kShallow>
                     : light_row<kNone>)(p, columns, light, seen);
  store_codes(p, seen, columns.count, pixels);
}

#else

void fixed_face(const FaceParamsOf<Fixed>& p, const Columns& columns,
                const StripRgbOf<Fixed>& light, std::uint32_t* pixels) {
  fixed_face_kernel(Target::reference())(p, columns, light, pixels);
}

#endif
}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flyback::kernels {
namespace {

void fixed_face_reference(const FaceParamsOf<Fixed>& p, const Columns& columns,
                          const StripRgbOf<Fixed>& light, std::uint32_t* pixels) {
  StripRgb pattern{};
  StripRow dither{};
  for (int i = 0; i < columns.count; ++i) {
    dither[i] = static_cast<float>(p.dither[i]) / kFixedCode;
    for (int c = 0; c < 3 && p.mask.peak > 0; ++c)
      pattern[c][i] = static_cast<float>(p.mask.pattern[c][i]) / fixed_pattern_unit(p.mask.peak);
  }
  const StripRgb above = converted<float>(*p.glow.above);
  const StripRgb below = converted<float>(*p.glow.below);
  face_kernel(Target::reference())(
      {.red_first = p.red_first,
       .mask = {{pattern[0].data(), pattern[1].data(), pattern[2].data()}, p.mask.peak},
       .glass = p.glass,
       .glow = {&above, &below, p.glow.toward_below},
       .bezel = p.bezel,
       .dither = dither.data()},
      columns, converted<float>(light), pixels);
}

HWY_EXPORT(fixed_face);

}  // namespace

FixedFaceKernel fixed_face_kernel(Target target) {
  return target.choose(HWY_DISPATCH_TABLE(fixed_face), fixed_face_reference);
}

}  // namespace flyback::kernels
#endif
