#include "kernels/mask.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/mask.cc"
#include <hwy/foreach_target.h>

#include "kernels/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {

void mask(const MaskParams& params, float* light, int count) {
  const MaskParams p = params;
  const Floats per_peak = all(1 / p.peak);
  for (int i = 0; i < count; i += lanes()) {
    const Floats pattern =
        hn::MulAdd(load(p.first + i), all(p.first_weight),
                   hn::MulAdd(load(p.second + i), all(p.second_weight), all(p.offset)));
    const Floats level = load(light + i);
    const Floats headroom = hn::Max(hn::NegMulAdd(level, per_peak, per_peak), all(0));
    store(hn::MulAdd(pattern, hn::Min(level, headroom), level), light + i);
  }
}

}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flyback::kernels {
namespace {

void mask_reference(const MaskParams& p, float* light, int count) {
  for (int i = 0; i < count; ++i) {
    const float pattern = p.first_weight * p.first[i] + p.second_weight * p.second[i] + p.offset;
    light[i] += pattern * std::min(light[i], std::max(0.0F, 1 - light[i]) / p.peak);
  }
}

HWY_EXPORT(mask);

}  // namespace

MaskKernel mask_kernel(Target target) {
  return target.choose(HWY_DISPATCH_TABLE(mask), mask_reference);
}

}  // namespace flyback::kernels
#endif
