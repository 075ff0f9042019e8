#include "kernels/television/comb.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/television/comb.cc"
#include <hwy/foreach_target.h>

#include "kernels/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {

void comb(int delay, const float* in, float* luma, float* chroma, int count) {
  const auto band = [](const float* at) HWY_ATTR {
    const Floats outer = hn::Mul(hn::Add(load(at - 4), load(at + 4)), all(1.0F / 16));
    const Floats inner = hn::MulAdd(hn::Add(load(at - 2), load(at + 2)), all(-4.0F / 16), outer);
    return hn::MulAdd(load(at), all(6.0F / 16), inner);
  };
  for (int i = 0; i < count; i += lanes()) {
    const Floats here = band(in + i);
    const Floats up = hn::Mul(hn::Sub(here, band(in + i - delay)), all(0.5F));
    const Floats down = hn::Mul(hn::Sub(here, band(in + i + delay)), all(0.5F));
    const Floats colour = hn::Clamp(here, hn::Min(up, down), hn::Max(up, down));
    store(colour, chroma + i);
    store(hn::Sub(load(in + i), colour), luma + i);
  }
}

}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flyback::kernels {
namespace {

void comb_reference(int delay, const float* in, float* luma, float* chroma, int count) {
  const auto band = [&](int i) {
    return (in[i - 4] - 4 * in[i - 2] + 6 * in[i] - 4 * in[i + 2] + in[i + 4]) / 16;
  };
  for (int i = 0; i < count; ++i) {
    std::array<float, 3> guesses = {band(i), (band(i) - band(i - delay)) / 2,
                                    (band(i) - band(i + delay)) / 2};
    std::sort(guesses.begin(), guesses.end());
    chroma[i] = guesses[1];
    luma[i] = in[i] - chroma[i];
  }
}

HWY_EXPORT(comb);

}  // namespace

CombKernel comb_kernel(Target target) {
  return target.choose(HWY_DISPATCH_TABLE(comb), comb_reference);
}

}  // namespace flyback::kernels
#endif
