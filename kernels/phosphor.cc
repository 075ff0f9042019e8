#include "kernels/phosphor.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/phosphor.cc"
#include <hwy/foreach_target.h>

#include "kernels/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {

float phosphor(const PhosphorParams& params, Rgb<const float*> current_ua, Rgb<float*> light,
               int count) {
  const PhosphorParams p = params;
  Floats most = all(0);
  for (int i = 0; i < count; i += lanes()) {
    const Floats red = load(current_ua[0] + i);
    const Floats green = load(current_ua[1] + i);
    const Floats blue = load(current_ua[2] + i);
    for (std::size_t c = 0; c < 3; ++c) {
      const Rgb<float>& yield = p.light_per_ua[c];
      const Floats fresh = hn::Max(
          all(0), hn::MulAdd(red, all(yield[0]),
                             hn::MulAdd(green, all(yield[1]), hn::Mul(blue, all(yield[2])))));
      const Floats sum = hn::MulAdd(hn::Sub(load(light[c] + i), fresh), all(p.kept[c]), fresh);
      store(hn::IfThenZeroElse(hn::Lt(sum, all(kFaintestLight)), sum), light[c] + i);
      most = hn::Max(most, sum);
    }
  }
  return hn::GetLane(hn::MaxOfLanes(FloatTag(), most));
}

}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flyback::kernels {
namespace {

float phosphor_reference(const PhosphorParams& p, Rgb<const float*> current_ua, Rgb<float*> light,
                         int count) {
  float most = 0;
  for (std::size_t c = 0; c < 3; ++c) {
    for (int i = 0; i < count; ++i) {
      float fresh = 0;
      for (std::size_t g = 0; g < 3; ++g) fresh += p.light_per_ua[c][g] * current_ua[g][i];
      const float sum = p.kept[c] * light[c][i] + (1 - p.kept[c]) * std::max(fresh, 0.0F);
      light[c][i] = sum < kFaintestLight ? 0 : sum;
      most = std::max(most, sum);
    }
  }
  return most;
}

HWY_EXPORT(phosphor);

}  // namespace

PhosphorKernel phosphor_kernel(Target target) {
  return target.choose(HWY_DISPATCH_TABLE(phosphor), phosphor_reference);
}

}  // namespace flyback::kernels
#endif
