#include "kernels/preamp.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/preamp.cc"
#include <hwy/foreach_target.h>

#include "kernels/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {

template <bool kHasPins>
HWY_INLINE void amplify(PreampParams p, const float* input_v, const std::uint8_t* pins,
                        float* output_v, int count) {
  const Ints obeyed = all_ints(p.osd_enabled ? 0xff : kBlank);
  const Ints see_through = all_ints(p.semi_transparent ? kSeeThrough : -1);
  Floats index = indices(0);
  for (int i = 0; i < count; i += lanes()) {
    const Floats clamped = hn::Sub(load(input_v + i), all(p.input_black_v));
    const Floats clipped = hn::Max(clamped, hn::Mul(clamped, all(p.below_black_gain)));
    Floats colour = hn::Mul(clipped, all(p.contrast));
    auto blanked = hn::FirstN(FloatTag(), 0);
    if constexpr (kHasPins) {
      const Ints high = hn::And(load_bytes(pins + i), obeyed);
      const auto fast_blank = hn::RebindMask(FloatTag(), hn::TestBit(high, all_ints(kFastBlank)));
      const auto lit = hn::RebindMask(FloatTag(), hn::TestBit(high, all_ints(p.osd_pin)));
      const auto halved = hn::RebindMask(FloatTag(), hn::Eq(high, see_through));
      const Floats osd = hn::IfThenElseZero(lit, all(p.osd_v));
      colour = hn::IfThenElse(halved, hn::Mul(colour, all(0.5F)),
                              hn::IfThenElse(fast_blank, osd, colour));
      blanked = hn::RebindMask(FloatTag(), hn::TestBit(high, all_ints(kBlank)));
    }
    const Floats black = hn::NegMulAdd(index, all(p.black_droop_v),
                                       all(p.blanking_v + p.pedestal_v + p.gain * p.brightness_v));
    Floats video = hn::MulAdd(colour, all(p.gain), black);
    if constexpr (kHasPins) video = hn::IfThenElse(blanked, all(p.blanking_v), video);
    store(hn::Clamp(video, all(p.lowest_v), all(p.highest_v)), output_v + i);
    index = hn::Add(index, all(static_cast<float>(lanes())));
  }
}

void preamp(const PreampParams& params, const float* input_v, const std::uint8_t* pins,
            float* output_v, int count) {
  if (pins == nullptr) {
    amplify<false>(params, input_v, pins, output_v, count);
  } else {
    amplify<true>(params, input_v, pins, output_v, count);
  }
}

}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flyback::kernels {
namespace {

void preamp_reference(const PreampParams& p, const float* input_v, const std::uint8_t* pins,
                      float* output_v, int count) {
  for (int i = 0; i < count; ++i) {
    const int high = pins == nullptr ? 0 : pins[i];
    float signal = input_v[i] - p.input_black_v;
    if (signal < 0) signal *= p.below_black_gain;
    float colour = signal * p.contrast;
    if (p.osd_enabled && p.semi_transparent && high == kSeeThrough) {
      colour /= 2;
    } else if (p.osd_enabled && (high & kFastBlank) != 0) {
      colour = (high & p.osd_pin) != 0 ? p.osd_v : 0;
    }
    float level = p.blanking_v;
    if ((high & kBlank) == 0) {
      level += p.pedestal_v + p.gain * (colour + p.brightness_v) -
               static_cast<float>(i) * p.black_droop_v;
    }
    output_v[i] = std::clamp(level, p.lowest_v, p.highest_v);
  }
}

HWY_EXPORT(preamp);

}  // namespace

PreampKernel preamp_kernel(Target target) {
  return target.choose(HWY_DISPATCH_TABLE(preamp), preamp_reference);
}

}  // namespace flyback::kernels
#endif
