#include "kernels/television/modulate.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/television/modulate.cc"
#include <hwy/foreach_target.h>

#include "kernels/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {

void modulate(const Carriers& carriers, std::array<const float*, 3> yuv, float* luma, float* chroma,
              int count) {
  for (int i = 0; i < count; i += lanes()) {
    store(hn::Add(load(luma + i), load(yuv[0] + i)), luma + i);
    const Floats with_u = hn::MulAdd(load(yuv[1] + i), load(carriers.u.from(i)), load(chroma + i));
    store(hn::MulAdd(load(yuv[2] + i), load(carriers.v.from(i)), with_u), chroma + i);
  }
}

}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flyback::kernels {
namespace {

void modulate_reference(const Carriers& carriers, std::array<const float*, 3> yuv, float* luma,
                        float* chroma, int count) {
  for (int i = 0; i < count; ++i) {
    luma[i] += yuv[0][i];
    chroma[i] += yuv[1][i] * *carriers.u.from(i) + yuv[2][i] * *carriers.v.from(i);
  }
}

HWY_EXPORT(modulate);

}  // namespace

ModulateKernel modulate_kernel(Target target) {
  return target.choose(HWY_DISPATCH_TABLE(modulate), modulate_reference);
}

}  // namespace flyback::kernels
#endif
