#include "kernels/fixed/volts.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/fixed/volts.cc"
#include <hwy/foreach_target.h>

#include "kernels/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {

void widen(Scaling p, const Fixed* in_v, float* out, int count) {
  for (int i = 0; i < count; i += lanes())
    store(hn::MulAdd(load_as_floats(in_v + i), all(p.scale / kFixedVolt), all(p.bias)), out + i);
}

}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flyback::kernels {
namespace {

void widen_reference(Scaling p, const Fixed* in_v, float* out, int count) {
  for (int i = 0; i < count; ++i) out[i] = p.bias + p.scale * volts_of(in_v[i]);
}

HWY_EXPORT(widen);

}  // namespace

WidenKernel widen_kernel(Target target) {
  return target.choose(HWY_DISPATCH_TABLE(widen), widen_reference);
}

}  // namespace flyback::kernels
#endif
