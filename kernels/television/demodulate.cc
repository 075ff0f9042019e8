#include "kernels/television/demodulate.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/television/demodulate.cc"
#include <hwy/foreach_target.h>

#include "kernels/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {

void demodulate(const Carriers& carriers, const float* in, float* u, float* v, int count) {
  for (int i = 0; i < count; i += lanes()) {
    const Floats here = load(in + i);
    const Floats turned = hn::Mul(hn::Sub(load(in + i + 1), load(in + i - 1)), all(0.5F));
    store(hn::MulAdd(here, load(carriers.u.from(i)), hn::Mul(turned, load(carriers.u.from(i + 1)))),
          u + i);
    store(hn::MulAdd(here, load(carriers.v.from(i)), hn::Mul(turned, load(carriers.v.from(i + 1)))),
          v + i);
  }
}

}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flyback::kernels {
namespace {

void demodulate_reference(const Carriers& carriers, const float* in, float* u, float* v,
                          int count) {
  for (int i = 0; i < count; ++i) {
    const float turned = (in[i + 1] - in[i - 1]) / 2;
    u[i] = in[i] * *carriers.u.from(i) + turned * *carriers.u.from(i + 1);
    v[i] = in[i] * *carriers.v.from(i) + turned * *carriers.v.from(i + 1);
  }
}

HWY_EXPORT(demodulate);

}  // namespace

DemodulateKernel demodulate_kernel(Target target) {
  return target.choose(HWY_DISPATCH_TABLE(demodulate), demodulate_reference);
}

}  // namespace flyback::kernels
#endif
