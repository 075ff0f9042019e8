#include "kernels/srgb.h"

#include <algorithm>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/srgb.cc"
#include <hwy/foreach_target.h>

#include "kernels/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {

// The power is a minimax fit in the square root, within 0.2 of a code. Held at the knee, it meets
// the straight toe there, and the lesser of the two is the curve. The code is in the low byte.
HWY_INLINE Ints encode(Floats light, Floats dither) {
  const Floats root = quick_sqrt(hn::Clamp(light, all(0.0031308F), all(1)));
  const Floats power =
      hn::MulAdd(evaluate(Cubic{369.21946F, -240.95512F, 214.92915F, -78.947105F}, root), root,
                 all(-9.436671F));
  const Floats toe = hn::Mul(hn::Max(light, all(0)), all(255 * 12.92F));
  return bits_of(hn::Add(hn::Add(hn::Min(toe, power), dither), all(kRounder)));
}

void srgb(Rgb<const float*> light, const float* dither, std::uint32_t* pixels, int count) {
  const hn::RebindToUnsigned<FloatTag> d;
  const auto pack = [&](int i) HWY_ATTR {
    const Floats offset = load(dither + i);
    const Ints red = hn::ShiftLeft<16>(encode(load(light[0] + i), offset));
    const Ints green = hn::ShiftLeft<8>(encode(load(light[1] + i), offset));
    const Ints blue = hn::And(encode(load(light[2] + i), offset), all_ints(0xff));
    return hn::Or(hn::BitCast(d, hn::Or(hn::Or(red, green), blue)), hn::Set(d, 0xff000000U));
  };
  int i = 0;
  for (; i + lanes() <= count; i += lanes()) hn::StoreU(pack(i), d, pixels + i);
  if (i < count) {
    std::array<std::uint32_t, kMaxLanes> tail{};
    hn::StoreU(pack(i), d, tail.data());
    std::copy_n(tail.begin(), count - i, pixels + i);
  }
}

}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flyback::kernels {
namespace {

void srgb_reference(Rgb<const float*> light, const float* dither, std::uint32_t* pixels,
                    int count) {
  for (int i = 0; i < count; ++i) {
    std::uint32_t pixel = 0xff;
    for (const float* channel : light) {
      const float x = std::clamp(channel[i], 0.0F, 1.0F);
      const float encoded = x < 0.0031308F ? 12.92F * x : 1.055F * std::pow(x, 1 / 2.4F) - 0.055F;
      pixel = pixel << 8U | static_cast<std::uint32_t>(std::lround(255 * encoded + dither[i]));
    }
    pixels[i] = pixel;
  }
}

HWY_EXPORT(srgb);

}  // namespace

SrgbKernel srgb_kernel(Target target) {
  return target.choose(HWY_DISPATCH_TABLE(srgb), srgb_reference);
}

}  // namespace flyback::kernels
#endif
