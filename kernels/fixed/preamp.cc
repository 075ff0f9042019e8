#include "kernels/fixed/preamp.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/fixed/preamp.cc"
#include <hwy/foreach_target.h>

#include "kernels/fixed/words-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {
#if FLYBACK_HAS_WORDS

void fixed_preamp(const PreampParams& p, DacParams card, const std::uint8_t* codes, Fixed* output_v,
                  int count) {
  const CodeLevels levels(card, p);
  const auto line_of = [&](float gain) HWY_ATTR {
    return Ramp(kFixedVolt * (levels.black_v + gain * levels.over_black_v),
                kFixedVolt * (levels.black_v + gain * (levels.over_black_v + levels.swing_v)));
  };
  const Ramp video = line_of(1);
  const Ramp below_black = line_of(p.below_black_gain);
  const Words droop = all_shares(kFixedVolt * p.black_droop_v);
  const Words lowest = all_words(to_fixed_volts(p.lowest_v));
  const Words highest = all_words(to_fixed_volts(p.highest_v));
  Words index = word_numbers();
  for (int i = 0; i < count; i += kWords) {
    const Words share = hn::ShiftLeft<7>(
        hn::PromoteTo(WordTag(), hn::LoadU(hn::Rebind<std::uint8_t, WordTag>(), codes + i)));
    const Words level =
        hn::Sub(hn::Max(video.at(share), below_black.at(share)), times(index, droop));
    store(hn::Clamp(level, lowest, highest), output_v + i);
    index = hn::Add(index, all_words(kWords));
  }
}

#else

void fixed_preamp(const PreampParams& p, DacParams card, const std::uint8_t* codes, Fixed* output_v,
                  int count) {
  fixed_preamp_kernel(Target::reference())(p, card, codes, output_v, count);
}

#endif
}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flyback::kernels {
namespace {

void fixed_preamp_reference(const PreampParams& p, DacParams card, const std::uint8_t* codes,
                            Fixed* output_v, int count) {
  PreampParams drooped = p;
  for (int i = 0; i < count; ++i) {
    float input_v = 0;
    float level_v = 0;
    dac_kernel(Target::reference())(card, codes + i, &input_v, 1);
    drooped.pedestal_v = p.pedestal_v - static_cast<float>(i) * p.black_droop_v;
    preamp_kernel(Target::reference())(drooped, &input_v, nullptr, &level_v, 1);
    output_v[i] = to_fixed_volts(level_v);
  }
}

HWY_EXPORT(fixed_preamp);

}  // namespace

FixedPreampKernel fixed_preamp_kernel(Target target) {
  return target.choose(HWY_DISPATCH_TABLE(fixed_preamp), fixed_preamp_reference);
}

}  // namespace flyback::kernels
#endif
