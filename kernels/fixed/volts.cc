#include "kernels/fixed/volts.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/fixed/volts.cc"
#include <hwy/foreach_target.h>

#include "kernels/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {

void widen(WidenParams p, const Fixed* in_v, float* out, int count) {
  for (int i = 0; i < count; i += lanes()) {
    const Ints steps = hn::PromoteTo(IntTag(), hn::LoadU(hn::Rebind<Fixed, FloatTag>(), in_v + i));
    // Without the shift, Clang 14 converts a lane at a time for WebAssembly.
    const Floats level = hn::MulAdd(hn::ConvertTo(FloatTag(), hn::ShiftLeft<16>(steps)),
                                    all(0x1p-16F * p.scale / kFixedVolt), all(p.bias));
    store(hn::Clamp(level, all(p.lowest), all(p.highest)), out + i);
  }
}

}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flyback::kernels {
namespace {

void widen_reference(WidenParams p, const Fixed* in_v, float* out, int count) {
  for (int i = 0; i < count; ++i)
    out[i] = std::clamp(p.bias + p.scale * volts_of(in_v[i]), p.lowest, p.highest);
}

HWY_EXPORT(widen);

}  // namespace

WidenKernel widen_kernel(Target target) {
  return target.choose(HWY_DISPATCH_TABLE(widen), widen_reference);
}

}  // namespace flyback::kernels
#endif
