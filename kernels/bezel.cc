#include "kernels/bezel.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/bezel.cc"
#include <hwy/foreach_target.h>

#include "kernels/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {

void bezel(const BezelParams& params, Rgb<float*> light, int begin, int end) {
  const BezelParams p = params;
  for (int i = begin; i < end; i += lanes()) {
    const Floats face = load(p.face + i - begin);
    const Floats shade = load(p.shade + i - begin);
    const Floats sheen = load(p.sheen + i - begin);
    for (std::size_t c = 0; c < 3; ++c) {
      const Floats above = load(p.glow.above[c] + i);
      const Floats glow =
          hn::MulAdd(hn::Sub(load(p.glow.below[c] + i), above), all(p.glow.toward_below), above);
      store(hn::MulAdd(load(light[c] + i), face,
                       hn::MulAdd(glow, sheen, hn::Mul(shade, all(p.tint[c])))),
            light[c] + i);
    }
  }
}

}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flyback::kernels {
namespace {

void bezel_reference(const BezelParams& p, Rgb<float*> light, int begin, int end) {
  for (std::size_t c = 0; c < 3; ++c) {
    for (int i = begin; i < end; ++i) {
      light[c][i] = light[c][i] * p.face[i - begin] + p.shade[i - begin] * p.tint[c] +
                    p.glow.at(c, i) * p.sheen[i - begin];
    }
  }
}

HWY_EXPORT(bezel);

}  // namespace

BezelKernel bezel_kernel(Target target) {
  return target.choose(HWY_DISPATCH_TABLE(bezel), bezel_reference);
}

}  // namespace flyback::kernels
#endif
