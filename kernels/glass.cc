#include "kernels/glass.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/glass.cc"
#include <hwy/foreach_target.h>

#include "kernels/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {

void glass(const GlassParams& params, float* light, int count) {
  const GlassParams p = params;
  const Floats from_above = all(p.glow_share * (1 - p.glow.toward_below));
  const Floats from_below = all(p.glow_share * p.glow.toward_below);
  for (int i = 0; i < count; i += lanes()) {
    const Floats haze = hn::MulAdd(load(p.glow.above + i), from_above,
                                   hn::MulAdd(load(p.glow.below + i), from_below, all(p.unlit)));
    store(hn::MulAdd(load(light + i), evaluate(p.transmission, indices(i)), haze), light + i);
  }
}

}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flyback::kernels {
namespace {

void glass_reference(const GlassParams& p, float* light, int count) {
  for (int i = 0; i < count; ++i) {
    const float glow = p.glow.above[i] + p.glow.toward_below * (p.glow.below[i] - p.glow.above[i]);
    light[i] = light[i] * p.transmission.at(static_cast<float>(i)) + glow * p.glow_share + p.unlit;
  }
}

HWY_EXPORT(glass);

}  // namespace

GlassKernel glass_kernel(Target target) {
  return target.choose(HWY_DISPATCH_TABLE(glass), glass_reference);
}

}  // namespace flyback::kernels
#endif
