#include "kernels/phosphor.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/phosphor.cc"
#include <hwy/foreach_target.h>

#include "kernels/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {

// Floats are compared by their bits, in which those from 0 up keep their order. That leaves the
// multipliers free.
float phosphor(const PhosphorParams& params, Rgb<const float*> current_ua, Rgb<float*> light,
               int count) {
  Rgb<Rgb<Floats>> yield;
  Rgb<Floats> kept;
  for (int c = 0; c < 3; ++c) {
    kept[c] = all(params.kept[c]);
    for (int gun = 0; gun < 3; ++gun) yield[c][gun] = all(params.light_per_ua[c][gun]);
  }
  Ints most = all_ints(0);
  for (int i = 0; i < count; i += lanes()) {
    const Floats red = load(current_ua[0] + i);
    const Floats green = load(current_ua[1] + i);
    const Floats blue = load(current_ua[2] + i);
    Rgb<Ints> sums;
    for (int c = 0; c < 3; ++c) {
      const Floats mixed =
          hn::MulAdd(red, yield[c][0], hn::MulAdd(green, yield[c][1], hn::Mul(blue, yield[c][2])));
      const Floats fresh =
          hn::BitCast(FloatTag(), hn::Max(bits_of(mixed), bits_of(all(kFaintestLight))));
      // In this form a still picture settles on exactly its first frame's light.
      sums[c] = bits_of(hn::MulAdd(hn::Sub(load(light[c] + i), fresh), kept[c], fresh));
    }
    for (int c = 0; c < 3; ++c) store(hn::BitCast(FloatTag(), sums[c]), light[c] + i);
    most = hn::Max(most, hn::Max(sums[0], hn::Max(sums[1], sums[2])));
  }
  return hn::GetLane(hn::MaxOfLanes(FloatTag(), hn::BitCast(FloatTag(), most)));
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
      light[c][i] = p.kept[c] * light[c][i] + (1 - p.kept[c]) * std::max(fresh, kFaintestLight);
      most = std::max(most, light[c][i]);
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
