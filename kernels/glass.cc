#include "kernels/glass.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/glass.cc"
#include <hwy/foreach_target.h>

#include "kernels/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {

void glass(const GlassParams& params, Rgb<float*> light, int count) {
  const GlassParams p = params;  // Copies, which no store can alias.
  const Rgb<float*> rows = light;
  const Floats from_above = all(p.glow_share * (1 - p.glow.toward_below));
  const Floats from_below = all(p.glow_share * p.glow.toward_below);
  for (int i = 0; i < count; i += lanes()) {
    const Floats transmission = evaluate(p.transmission, indices(i));
    for (std::size_t c = 0; c < 3; ++c) {
      const Floats haze =
          hn::MulAdd(load(p.glow.above[c] + i), from_above,
                     hn::MulAdd(load(p.glow.below[c] + i), from_below, all(p.unlit)));
      store(hn::MulAdd(load(rows[c] + i), transmission, haze), rows[c] + i);
    }
  }
}

}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flyback::kernels {
namespace {

void glass_reference(const GlassParams& p, Rgb<float*> light, int count) {
  for (std::size_t c = 0; c < 3; ++c) {
    for (int i = 0; i < count; ++i) {
      light[c][i] = light[c][i] * p.transmission.at(static_cast<float>(i)) +
                    p.glow.at(c, i) * p.glow_share + p.unlit;
    }
  }
}

HWY_EXPORT(glass);

}  // namespace

GlassKernel glass_kernel(Target target) {
  return target.choose(HWY_DISPATCH_TABLE(glass), glass_reference);
}

}  // namespace flyback::kernels
#endif
