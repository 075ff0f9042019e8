#include "kernels/subsample/pq.h"

#include "kernels/half.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/subsample/pq.cc"
#include <hwy/foreach_target.h>

#include "kernels/subsample/levels-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {

// Lanes past the end of a row may hold anything, so the entry is kept within the curve.
HWY_INLINE Floats pq_level(PqCurve curve, Floats light) {
  constexpr int kSpan = 1 << PqCurve::kBitsBetweenEntries;
  const Ints darkest = bits_of(all(PqCurve::kDarkestLight));
  const Ints bits = hn::Sub(hn::Clamp(bits_of(hn::Add(light, all(PqCurve::kDarkestLight))), darkest,
                                      hn::Sub(bits_of(all(PqCurve::kBrightestLight)), all_ints(1))),
                            darkest);
  const Ints entry = hn::ShiftRight<PqCurve::kBitsBetweenEntries>(bits);
  const Floats below = hn::GatherIndex(FloatTag(), curve.levels, entry);
  const Floats above = hn::GatherIndex(FloatTag(), curve.levels + 1, entry);
  const Floats part = hn::ConvertTo(FloatTag(), hn::And(bits, all_ints(kSpan - 1)));
  return hn::MulAdd(hn::Sub(above, below), hn::Mul(part, all(1.0F / kSpan)), below);
}

// The half float in each lane's low 16 bits. One that is too small to be normal has no leading 1.
HWY_INLINE Floats low_half(Ints word) {
  const Ints size = hn::ShiftLeft<13>(hn::And(word, all_ints(0x7fff)));
  const Ints sign = hn::ShiftLeft<16>(hn::And(word, all_ints(0x8000)));
  const Floats normal = hn::BitCast(FloatTag(), hn::Add(size, all_ints(112 << 23)));
  const Floats small = hn::MulSub(normal, all(2), all(0x1p-14F));
  return hn::Or(hn::Min(normal, small), hn::BitCast(FloatTag(), sign));
}

void split_linear(const SplitLinearParams& params, const std::uint32_t* pixels, int width,
                  const EvenAndOdd<LinearRows>& out, int count) {
  const SplitLinearParams p = params;
  const auto convert = [&](Ints green_red, Ints alpha_blue, const LinearRows& to, int i) HWY_ATTR {
    const Rgb<Floats> own = {low_half(green_red), low_half(hn::ShiftRight<16>(green_red)),
                             low_half(alpha_blue)};
    Rgb<Floats> light;
    for (int c = 0; c < 3; ++c) {
      Floats sum = all(0);
      for (int from = 0; from < 3; ++from)
        sum = hn::MulAdd(all(p.to_bt2020[c][from]), own[from], sum);
      store(light[c] = hn::Clamp(sum, all(0), all(p.ceiling)), to.light[c] + i);
    }
    store_as_levels(pq_level(p.curve, luma_of(kBt2020, light)), to.luminance + i);
  };
  constexpr int kWordsInAPair = 4;
  for_each_block<kWordsInAPair * hn::MaxLanes(IntTag())>(
      reinterpret_cast<const std::int32_t*>(pixels), 2 * width, kWordsInAPair * count,
      [&](const std::int32_t* block, int first) HWY_ATTR {
        std::array<Ints, kWordsInAPair> words;
        hn::LoadInterleaved4(IntTag(), block, words[0], words[1], words[2], words[3]);
        convert(words[0], words[1], out[0], first / kWordsInAPair);
        convert(words[2], words[3], out[1], first / kWordsInAPair);
      });
}

void pq_chroma(PqCurve curve, Rgb<const float*> rows, YuvRows<Fixed> out, Fixed* excess,
               int count) {
  for (int i = 0; i < count; i += lanes()) {
    const Rgb<Floats> light = {load(rows[0] + i), load(rows[1] + i), load(rows[2] + i)};
    const Rgb<Floats> level = {pq_level(curve, light[0]), pq_level(curve, light[1]),
                               pq_level(curve, light[2])};
    const Floats luma = luma_of(kBt2020, level);
    store_as_levels(hn::Sub(luma, pq_level(curve, luma_of(kBt2020, light))), out.y + i);
    store_as_levels(hn::Sub(level[2], luma), out.u + i);
    store_as_levels(hn::Sub(level[0], luma), out.v + i);
    store_as_levels(hn::Sub(hn::Max(hn::Max(level[0], level[1]), level[2]), luma), excess + i);
  }
}

}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flyback::kernels {
namespace {

float pq_level_reference(PqCurve curve, float light) {
  constexpr std::uint32_t kSpan = 1U << PqCurve::kBitsBetweenEntries;
  const std::uint32_t bits = same_bits<std::uint32_t>(light + PqCurve::kDarkestLight) -
                             same_bits<std::uint32_t>(PqCurve::kDarkestLight);
  const float* entry = curve.levels + bits / kSpan;
  return entry[0] + (entry[1] - entry[0]) * static_cast<float>(bits % kSpan) / kSpan;
}

float bt2020_sum(Rgb<float> colour) {
  return kBt2020.red * colour[0] + kBt2020.green() * colour[1] + kBt2020.blue * colour[2];
}

void split_linear_reference(const SplitLinearParams& p, const std::uint32_t* pixels, int width,
                            const EvenAndOdd<LinearRows>& out, int count) {
  for (std::ptrdiff_t x = 0; x < std::ptrdiff_t{2} * count; ++x) {
    Rgb<float> own{};
    if (x < width)
      own = {from_half(pixels[2 * x]), from_half(pixels[2 * x] >> 16U),
             from_half(pixels[2 * x + 1])};
    Rgb<float> light{};
    for (int c = 0; c < 3; ++c) {
      const Rgb<float>& mix = p.to_bt2020[c];
      light[c] = std::clamp(mix[0] * own[0] + mix[1] * own[1] + mix[2] * own[2], 0.0F, p.ceiling);
      out[x % 2].light[c][x / 2] = light[c];
    }
    out[x % 2].luminance[x / 2] = to_fixed(pq_level_reference(p.curve, bt2020_sum(light)));
  }
}

void pq_chroma_reference(PqCurve curve, Rgb<const float*> rows, YuvRows<Fixed> out, Fixed* excess,
                         int count) {
  for (int i = 0; i < count; ++i) {
    const Rgb<float> light = {rows[0][i], rows[1][i], rows[2][i]};
    Rgb<float> level{};
    for (int c = 0; c < 3; ++c) level[c] = pq_level_reference(curve, light[c]);
    const float luma = bt2020_sum(level);
    out.y[i] = to_fixed(luma - pq_level_reference(curve, bt2020_sum(light)));
    out.u[i] = to_fixed(level[2] - luma);
    out.v[i] = to_fixed(level[0] - luma);
    excess[i] = to_fixed(std::max({level[0], level[1], level[2]}) - luma);
  }
}

HWY_EXPORT(split_linear);
HWY_EXPORT(pq_chroma);

}  // namespace

SplitLinearKernel split_linear_kernel(Target target) {
  return target.choose(HWY_DISPATCH_TABLE(split_linear), split_linear_reference);
}

PqChromaKernel pq_chroma_kernel(Target target) {
  return target.choose(HWY_DISPATCH_TABLE(pq_chroma), pq_chroma_reference);
}

}  // namespace flyback::kernels
#endif
