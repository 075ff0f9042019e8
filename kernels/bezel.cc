#include "kernels/bezel.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/bezel.cc"
#include <hwy/foreach_target.h>

#include "kernels/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {

void bezel(const BezelParams& params, float* light, int count) {
  const BezelParams p = params;
  for (int i = 0; i < count; i += lanes()) {
    const Floats above = load(p.glow.above + i);
    const Floats glow =
        hn::MulAdd(hn::Sub(load(p.glow.below + i), above), all(p.glow.toward_below), above);
    const Floats plastic =
        hn::MulAdd(glow, load(p.sheen + i), hn::Mul(load(p.shade + i), all(p.tint)));
    store(hn::MulAdd(load(light + i), load(p.face + i), plastic), light + i);
  }
}

}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flyback::kernels {
namespace {

void bezel_reference(const BezelParams& p, float* light, int count) {
  for (int i = 0; i < count; ++i) {
    const float glow = p.glow.above[i] + p.glow.toward_below * (p.glow.below[i] - p.glow.above[i]);
    light[i] = light[i] * p.face[i] + p.shade[i] * p.tint + glow * p.sheen[i];
  }
}

HWY_EXPORT(bezel);

}  // namespace

BezelKernel bezel_kernel(Target target) {
  return target.choose(HWY_DISPATCH_TABLE(bezel), bezel_reference);
}

}  // namespace flyback::kernels
#endif
