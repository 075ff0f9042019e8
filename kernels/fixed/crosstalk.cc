#include "kernels/fixed/crosstalk.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/fixed/crosstalk.cc"
#include <hwy/foreach_target.h>

#include "kernels/fixed/words-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {
#if FLYBACK_HAS_WORDS

void fixed_crosstalk(float coupling, Rgb<const Fixed*> in_v, Rgb<Fixed*> out_v, int count) {
  const Words share = all_shares(coupling);
  for (int i = 0; i < count; i += kWords) {
    Rgb<Words> own;
    Rgb<Words> stray;
    for (int c = 0; c < 3; ++c) {
      own[c] = load(in_v[c] + i);
      stray[c] = times(hn::Sub(own[c], load(in_v[c] + i - 1)), share);
    }
    for (int c = 0; c < 3; ++c)
      store(hn::Add(own[c], hn::Add(stray[(c + 1) % 3], stray[(c + 2) % 3])), out_v[c] + i);
  }
}

#else

void fixed_crosstalk(float coupling, Rgb<const Fixed*> in_v, Rgb<Fixed*> out_v, int count) {
  fixed_crosstalk_kernel(Target::reference())(coupling, in_v, out_v, count);
}

#endif
}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flyback::kernels {
namespace {

void fixed_crosstalk_reference(float coupling, Rgb<const Fixed*> in_v, Rgb<Fixed*> out_v,
                               int count) {
  for (int i = 0; i < count; ++i) {
    const auto change_v = [&](int c) {
      return volts_of(in_v[c % 3][i]) - volts_of(in_v[c % 3][i - 1]);
    };
    for (int c = 0; c < 3; ++c)
      out_v[c][i] =
          to_fixed_volts(volts_of(in_v[c][i]) + coupling * (change_v(c + 1) + change_v(c + 2)));
  }
}

HWY_EXPORT(fixed_crosstalk);

}  // namespace

FixedCrosstalkKernel fixed_crosstalk_kernel(Target target) {
  return target.choose(HWY_DISPATCH_TABLE(fixed_crosstalk), fixed_crosstalk_reference);
}

}  // namespace flyback::kernels
#endif
