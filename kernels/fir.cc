#include "kernels/fir.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/fir.cc"
#include <hwy/foreach_target.h>

#include "kernels/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {

void fir(const FirParams& params, const float* HWY_RESTRICT in, float* HWY_RESTRICT out,
         int count) {
  const FirParams p = params;
  const auto finish = [&p](Floats sum) HWY_ATTR {
    return hn::Clamp(hn::MulAdd(sum, all(p.scale), all(p.bias)), all(p.lowest), all(p.highest));
  };
  in += p.first * p.stride;
  int i = 0;
  // Two sums at once share each tap's broadcast and hide the adder's latency.
  for (; i + lanes() < count; i += 2 * lanes()) {
    Floats left = all(0);
    Floats right = all(0);
    const float* sample = in + i;
    for (const float tap : p.taps) {
      left = hn::MulAdd(all(tap), load(sample), left);
      right = hn::MulAdd(all(tap), load(sample + lanes()), right);
      sample += p.stride;
    }
    store(finish(left), out + i);
    store(finish(right), out + i + lanes());
  }
  if (i < count) {
    Floats sum = all(0);
    const float* sample = in + i;
    for (const float tap : p.taps) {
      sum = hn::MulAdd(all(tap), load(sample), sum);
      sample += p.stride;
    }
    store(finish(sum), out + i);
  }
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
