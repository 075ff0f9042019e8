#include "kernels/television/stretch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/television/stretch.cc"
#include <hwy/foreach_target.h>

#include "kernels/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {

void stretch(StretchParams params, std::array<const float*, 3> in, std::array<float*, 3> out,
             int count) {
  for (int i = 0; i < count; i += lanes()) {
    // A vector of samples spans no more than a vector of pixels, so a shuffle does for a gather.
    const int first = params.first[i];
    const Ints places = hn::Sub(hn::LoadU(IntTag(), params.first + i), all_ints(first));
    Floats y = all(0);
    Floats u = all(0);
    Floats v = all(0);
    for (int k = 0; k < params.taps; ++k) {
      const Floats weight = load(params.weights + k * params.stride + i);
      y = hn::MulAdd(weight, pick_lanes(load(in[0] + first + k), places), y);
      u = hn::MulAdd(weight, pick_lanes(load(in[1] + first + k), places), u);
      v = hn::MulAdd(weight, pick_lanes(load(in[2] + first + k), places), v);
    }
    store(y, out[0] + i);
    store(u, out[1] + i);
    store(v, out[2] + i);
  }
}

}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flyback::kernels {
namespace {

void stretch_reference(StretchParams params, std::array<const float*, 3> in,
                       std::array<float*, 3> out, int count) {
  for (int r = 0; r < 3; ++r) {
    for (int i = 0; i < count; ++i) {
      out[r][i] = 0;
      for (int k = 0; k < params.taps; ++k)
        out[r][i] += params.weights[k * params.stride + i] * in[r][params.first[i] + k];
    }
  }
}

HWY_EXPORT(stretch);

}  // namespace

StretchKernel stretch_kernel(Target target) {
  return target.choose(HWY_DISPATCH_TABLE(stretch), stretch_reference);
}

}  // namespace flyback::kernels
#endif
