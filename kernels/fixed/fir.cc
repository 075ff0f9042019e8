#include "kernels/fixed/fir.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/fixed/fir.cc"
#include <hwy/foreach_target.h>

#include "kernels/fixed/words-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {
#if FLYBACK_HAS_WORDS

void fixed_fir(FixedFirParams p, const Fixed* in_v, Fixed* out_v, int count) {
  constexpr std::ptrdiff_t kVectors = 4;  // They share each tap's broadcast.
  const std::span shares(p.taps->shares);
  const std::ptrdiff_t largest = p.taps->largest;
  const Words lowest = all_words(to_fixed_volts(p.lowest_v));
  const Words highest = all_words(to_fixed_volts(p.highest_v));
  in_v += p.taps->first;
  for (std::ptrdiff_t i = 0; i < count; i += kVectors * kWords) {
    std::array<Words, kVectors> sums;
    for (std::ptrdiff_t v = 0; v < kVectors; ++v) sums[v] = load(in_v + i + largest + v * kWords);
    for (const Fixed* under_tap = in_v + i; const Fixed share : shares) {
      for (std::ptrdiff_t v = 0; v < kVectors; ++v)
        sums[v] = hn::Add(sums[v], times(load(under_tap + v * kWords), all_words(share)));
      ++under_tap;
    }
    for (std::ptrdiff_t v = 0; v < kVectors; ++v)
      store(hn::Clamp(sums[v], lowest, highest), out_v + i + v * kWords);
  }
}

#else

void fixed_fir(FixedFirParams p, const Fixed* in_v, Fixed* out_v, int count) {
  fixed_fir_kernel(Target::reference())(p, in_v, out_v, count);
}

#endif
}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flyback::kernels {
namespace {

void fixed_fir_reference(FixedFirParams p, const Fixed* in_v, Fixed* out_v, int count) {
  for (int i = 0; i < count; ++i) {
    const Fixed* under_tap = in_v + i + p.taps->first;
    float sum_v = volts_of(under_tap[p.taps->largest]);
    for (const Fixed share : p.taps->shares)
      sum_v += static_cast<float>(share) / kFixedShare * volts_of(*under_tap++);
    out_v[i] = to_fixed_volts(std::clamp(sum_v, p.lowest_v, p.highest_v));
  }
}

HWY_EXPORT(fixed_fir);

}  // namespace

FixedFirKernel fixed_fir_kernel(Target target) {
  return target.choose(HWY_DISPATCH_TABLE(fixed_fir), fixed_fir_reference);
}

}  // namespace flyback::kernels
#endif
