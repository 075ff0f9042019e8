#include "kernels/television/to_rgb.h"

#include <algorithm>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/television/to_rgb.cc"
#include <hwy/foreach_target.h>

#include "kernels/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {

void to_rgb(ToRgbParams params, Rgb<std::uint8_t*> codes, int count) {
  const hn::Rebind<std::uint8_t, FloatTag> bytes;
  const hn::RebindToUnsigned<FloatTag> words;
  for (int i = 0; i < count; i += lanes()) {
    const Floats luma = load(params.luma + i);
    const Floats u = hn::Add(load(params.u[0] + i), load(params.u[1] + i));
    const Floats v = hn::Add(load(params.v[0] + i), load(params.v[1] + i));
    for (int c = 0; c < 3; ++c) {
      const Floats code =
          hn::MulAdd(u, all(params.per_u[c]), hn::MulAdd(v, all(params.per_v[c]), luma));
      // Adding 2^23 rounds it, and leaves it in the float's lowest byte.
      const Floats rounded = hn::Add(hn::Clamp(code, all(0), all(255)), all(0x1p23F));
      hn::StoreU(hn::TruncateTo(bytes, hn::BitCast(words, rounded)), bytes, codes[c] + i);
    }
  }
}

}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flyback::kernels {
namespace {

void to_rgb_reference(ToRgbParams params, Rgb<std::uint8_t*> codes, int count) {
  for (int c = 0; c < 3; ++c) {
    for (int i = 0; i < count; ++i) {
      const float code = params.luma[i] + params.per_u[c] * (params.u[0][i] + params.u[1][i]) +
                         params.per_v[c] * (params.v[0][i] + params.v[1][i]);
      codes[c][i] = static_cast<std::uint8_t>(std::lround(std::clamp(code, 0.0F, 255.0F)));
    }
  }
}

HWY_EXPORT(to_rgb);

}  // namespace

ToRgbKernel to_rgb_kernel(Target target) {
  return target.choose(HWY_DISPATCH_TABLE(to_rgb), to_rgb_reference);
}

}  // namespace flyback::kernels
#endif
