#include "kernels/television/change_rate.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/television/change_rate.cc"
#include <hwy/foreach_target.h>

#include "kernels/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {

void change_rate(ChangeRateParams params, const float* in, float* out, int count) {
  for (int i = 0; i < count; ++i) {
    const float* weights = params.weights_for(i);
    const float* from = in + params.whole(i);
    Floats sum = all(0);
    for (int k = 0; k < params.taps; k += lanes())
      sum = hn::MulAdd(load(weights + k), load(from + k), sum);
    out[i] = hn::GetLane(hn::SumOfLanes(FloatTag(), sum));
  }
}

}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flyback::kernels {
namespace {

void change_rate_reference(ChangeRateParams params, const float* in, float* out, int count) {
  for (int i = 0; i < count; ++i) {
    out[i] = 0;
    for (int k = 0; k < params.taps; ++k)
      out[i] += params.weights_for(i)[k] * in[params.whole(i) + k];
  }
}

HWY_EXPORT(change_rate);

}  // namespace

ChangeRateKernel change_rate_kernel(Target target) {
  return target.choose(HWY_DISPATCH_TABLE(change_rate), change_rate_reference);
}

}  // namespace flyback::kernels
#endif
