#include "kernels/fir.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/fir.cc"
#include <hwy/foreach_target.h>

#include "kernels/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {

// Few taps stay in registers, with the scale multiplied in.
template <int kTaps>
HWY_INLINE void filter_short(const FirParams& p, const float* HWY_RESTRICT in,
                             float* HWY_RESTRICT out, int count) {
  std::array<Floats, kTaps> taps;
  for (int k = 0; k < kTaps; ++k) taps[k] = all(p.scale * p.taps[k]);
  for (int i = 0; i < count; i += lanes()) {
    Floats sum = all(p.bias);
    for (int k = 0; k < kTaps; ++k) sum = hn::MulAdd(taps[k], load(in + i + k * p.stride), sum);
    store(hn::Clamp(sum, all(p.lowest), all(p.highest)), out + i);
  }
}

// Several sums at once share each tap's broadcast and hide the adder's latency.
template <int kVectors>
HWY_INLINE void filter_long(const FirParams& p, const float* HWY_RESTRICT in,
                            float* HWY_RESTRICT out) {
  std::array<Floats, kVectors> sums;
  sums.fill(all(0));
  for (const float tap : p.taps) {
    for (int v = 0; v < kVectors; ++v)
      sums[v] = hn::MulAdd(all(tap), load(in + v * lanes()), sums[v]);
    in += p.stride;
  }
  for (int v = 0; v < kVectors; ++v) {
    store(hn::Clamp(hn::MulAdd(sums[v], all(p.scale), all(p.bias)), all(p.lowest), all(p.highest)),
          out + v * lanes());
  }
}

void fir(const FirParams& params, const float* in, float* out, int count) {
  const FirParams p = params;  // A copy, which no store can alias.
  in += p.first * p.stride;
  switch (p.taps.size()) {
    case 1:
      return filter_short<1>(p, in, out, count);
    case 2:
      return filter_short<2>(p, in, out, count);
    case 3:
      return filter_short<3>(p, in, out, count);
    case 4:
      return filter_short<4>(p, in, out, count);
    case 5:
      return filter_short<5>(p, in, out, count);
    default:
      break;
  }
  int i = 0;
  for (; i + 3 * lanes() < count; i += 4 * lanes()) filter_long<4>(p, in + i, out + i);
  for (; i < count; i += lanes()) filter_long<1>(p, in + i, out + i);
}

}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flyback::kernels {
namespace {

void fir_reference(const FirParams& p, const float* in, float* out, int count) {
  for (int i = 0; i < count; ++i) {
    float sum = 0;
    std::ptrdiff_t offset = p.first;
    for (const float tap : p.taps) sum += tap * in[i + offset++ * p.stride];
    out[i] = std::clamp(p.bias + p.scale * sum, p.lowest, p.highest);
  }
}

HWY_EXPORT(fir);

}  // namespace

FirKernel fir_kernel(Target target) {
  return target.choose(HWY_DISPATCH_TABLE(fir), fir_reference);
}

}  // namespace flyback::kernels
#endif
