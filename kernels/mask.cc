#include "kernels/mask.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/mask.cc"
#include <hwy/foreach_target.h>

#include "kernels/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {

void mask(Rgb<const float*> pattern, float peak, Rgb<float*> light, int count) {
  const Floats per_peak = all(1 / peak);
  const Rgb<const float*> holes = pattern;  // Copies, which no store can alias.
  const Rgb<float*> rows = light;
  for (int i = 0; i < count; i += lanes()) {
    for (std::size_t c = 0; c < 3; ++c) {
      const Floats level = load(rows[c] + i);
      const Floats headroom = hn::NegMulAdd(level, per_peak, per_peak);
      store(hn::MulAdd(load(holes[c] + i), hn::Min(level, headroom), level), rows[c] + i);
    }
  }
}

}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flyback::kernels {
namespace {

void mask_reference(Rgb<const float*> pattern, float peak, Rgb<float*> light, int count) {
  for (std::size_t c = 0; c < 3; ++c) {
    for (int i = 0; i < count; ++i)
      light[c][i] += pattern[c][i] * std::min(light[c][i], (1 - light[c][i]) / peak);
  }
}

HWY_EXPORT(mask);

}  // namespace

MaskKernel mask_kernel(Target target) {
  return target.choose(HWY_DISPATCH_TABLE(mask), mask_reference);
}

}  // namespace flyback::kernels
#endif
