#include "kernels/ycbcr.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/ycbcr.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

// A lane is a chroma sample, and so a pair of pixels.
using PairTag = hn::CappedTag<std::int16_t, kNarrowestYcbcrRow / 2>;
using Pairs = hn::Vec<PairTag>;

HWY_INLINE Pairs every(int value) { return hn::Set(PairTag(), static_cast<std::int16_t>(value)); }

// Signed quarters of a code, with the end samples repeated outside the row.
HWY_INLINE void blend_down(const std::uint8_t* near, const std::uint8_t* far, std::int16_t* blended,
                           int count) {
  const PairTag tag;
  const hn::Rebind<std::uint8_t, PairTag> bytes;
  const int step = static_cast<int>(hn::Lanes(tag));
  for (int next = 0; next < count; next += step) {
    const int i = std::min(next, count - step);
    const Pairs most = hn::Mul(hn::PromoteTo(tag, hn::LoadU(bytes, near + i)), every(3));
    const Pairs sum = hn::Add(most, hn::PromoteTo(tag, hn::LoadU(bytes, far + i)));
    hn::StoreU(hn::Sub(sum, every(4 * 128)), tag, blended + i);
  }
  blended[-1] = blended[0];
  blended[count] = blended[count - 1];
}

// In 256ths of a code, for the even pixel (`side` -1) or the odd one (+1).
HWY_INLINE Pairs blend_across(const std::int16_t* blended, int side, Pairs share_of_64) {
  const Pairs own = hn::LoadU(PairTag(), blended);
  const Pairs step = hn::Sub(hn::LoadU(PairTag(), blended + side), own);
  return hn::Add(hn::ShiftLeft<6>(own), hn::Mul(step, share_of_64));
}

HWY_INLINE Pairs code_of(Pairs sixty_fourths) {
  return hn::Min(hn::Max(hn::ShiftRight<6>(sixty_fourths), every(0)), every(255));
}

HWY_INLINE void store_pairs(Pairs even, Pairs odd, std::uint8_t* to) {
  const Pairs both = hn::Or(code_of(even), hn::ShiftLeft<8>(code_of(odd)));
  hn::StoreU(both, PairTag(), reinterpret_cast<std::int16_t*>(to));
}

}  // namespace

void ycbcr(const YcbcrParams& params, const YcbcrRows& rows, int width) {
  const int count = width / 2;
  std::int16_t* const cb = rows.scratch + 1;
  std::int16_t* const cr = cb + count + 2;
  blend_down(rows.near[0], rows.far[0], cb, count);
  blend_down(rows.near[1], rows.far[1], cr, count);

  const Pairs gain = every(params.gain);
  const Pairs red_cr = every(params.red_cr);
  const Pairs green_cb = every(params.green_cb);
  const Pairs green_cr = every(params.green_cr);
  const Pairs blue_cb = every(params.blue_cb);
  // Luma is taken about 128, to fit a signed lane. The 32 rounds.
  const Pairs middle = every(((128 - params.black) * params.gain + 64) / 128 + 32);
  const Pairs even_share = every(params.chroma_is_centred ? 16 : 0);
  const Pairs odd_share = every(params.chroma_is_centred ? 16 : 32);
  const std::uint8_t* const luma = rows.luma;
  const Rgb<std::uint8_t*> codes = rows.codes;

  const int step = static_cast<int>(hn::Lanes(PairTag()));
  for (int next = 0; next < count; next += step) {
    const int i = std::min(next, count - step);
    const Pairs both = hn::Xor(
        hn::LoadU(PairTag(), reinterpret_cast<const std::int16_t*>(luma + 2 * i)), every(0x8080));
    const Pairs y0 = hn::Add(hn::MulFixedPoint15(hn::ShiftLeft<8>(both), gain), middle);
    const Pairs y1 = hn::Add(hn::MulFixedPoint15(hn::And(both, every(0xff00)), gain), middle);
    const Pairs cb0 = blend_across(cb + i, -1, even_share);
    const Pairs cb1 = blend_across(cb + i, 1, odd_share);
    const Pairs cr0 = blend_across(cr + i, -1, even_share);
    const Pairs cr1 = blend_across(cr + i, 1, odd_share);
    store_pairs(hn::SaturatedAdd(y0, hn::MulFixedPoint15(cr0, red_cr)),
                hn::SaturatedAdd(y1, hn::MulFixedPoint15(cr1, red_cr)), codes[0] + 2 * i);
    store_pairs(hn::Sub(y0, hn::Add(hn::MulFixedPoint15(cb0, green_cb),
                                    hn::MulFixedPoint15(cr0, green_cr))),
                hn::Sub(y1, hn::Add(hn::MulFixedPoint15(cb1, green_cb),
                                    hn::MulFixedPoint15(cr1, green_cr))),
                codes[1] + 2 * i);
    store_pairs(hn::SaturatedAdd(y0, hn::MulFixedPoint15(cb0, blue_cb)),
                hn::SaturatedAdd(y1, hn::MulFixedPoint15(cb1, blue_cb)), codes[2] + 2 * i);
  }
}

}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flyback::kernels {
namespace {

void ycbcr_reference(const YcbcrParams& params, const YcbcrRows& rows, int width) {
  const auto times = [](int value, int factor) { return (value * factor + (1 << 14)) >> 15; };
  const auto code_of = [](int sixty_fourths) {
    return static_cast<std::uint8_t>(std::clamp(sixty_fourths >> 6, 0, 255));
  };
  const int middle = ((128 - params.black) * params.gain + 64) / 128 + 32;
  for (int x = 0; x < width; ++x) {
    const int beside = std::clamp(x / 2 + (x % 2 == 0 ? -1 : 1), 0, width / 2 - 1);
    const int share_of_64 = params.chroma_is_centred ? 16 : 32 * (x % 2);
    const auto chroma = [&](int plane) {
      const auto down = [&](int i) { return 3 * rows.near[plane][i] + rows.far[plane][i] - 512; };
      return (64 - share_of_64) * down(x / 2) + share_of_64 * down(beside);
    };
    const int y = times(256 * (rows.luma[x] - 128), params.gain) + middle;
    rows.codes[0][x] = code_of(y + times(chroma(1), params.red_cr));
    rows.codes[1][x] =
        code_of(y - times(chroma(0), params.green_cb) - times(chroma(1), params.green_cr));
    rows.codes[2][x] = code_of(y + times(chroma(0), params.blue_cb));
  }
}

HWY_EXPORT(ycbcr);

}  // namespace

YcbcrKernel ycbcr_kernel(Target target) {
  return target.choose(HWY_DISPATCH_TABLE(ycbcr), ycbcr_reference);
}

}  // namespace flyback::kernels
#endif
