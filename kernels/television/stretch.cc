#include "kernels/television/stretch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/television/stretch.cc"
#include <hwy/foreach_target.h>

#include "kernels/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {

void stretch(StretchParams params, const Carriers& carriers, std::array<const float*, 3> in,
             std::array<float*, 3> out, int count) {
  with_constant<7, 3>(params.taps, [&](auto taps) HWY_ATTR {
    for (int i = 0; i < count; i += lanes()) {
      // A vector of samples spans no more than a vector of pixels, so a shuffle does for a gather.
      const int first = params.first[i];
      const Ints places = hn::Sub(hn::LoadU(IntTag(), params.first + i), all_ints(first));
      Floats y = all(0);
      Floats u = all(0);
      Floats v = all(0);
      for (int k = 0; k < taps; ++k) {
        const Floats weight = load(params.weights + k * params.stride + i);
        y = hn::MulAdd(weight, pick_lanes(load(in[0] + first + k), places), y);
        u = hn::MulAdd(weight, pick_lanes(load(in[1] + first + k), places), u);
        v = hn::MulAdd(weight, pick_lanes(load(in[2] + first + k), places), v);
      }
      store(y, out[0] + i);
      for (int turn = 0; turn < 2; ++turn) {
        const Floats of_u = hn::Mul(u, load(carriers.u.from(i + turn)));
        store(hn::MulAdd(v, load(carriers.v.from(i + turn)), of_u), out[1 + turn] + i);
      }
    }
  });
}

}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flyback::kernels {
namespace {

void stretch_reference(StretchParams params, const Carriers& carriers,
                       std::array<const float*, 3> in, std::array<float*, 3> out, int count) {
  for (int i = 0; i < count; ++i) {
    std::array<float, 3> yuv{};
    for (int r = 0; r < 3; ++r) {
      for (int k = 0; k < params.taps; ++k)
        yuv[r] += params.weights[k * params.stride + i] * in[r][params.first[i] + k];
    }
    out[0][i] = yuv[0];
    out[1][i] = yuv[1] * *carriers.u.from(i) + yuv[2] * *carriers.v.from(i);
    out[2][i] = yuv[1] * *carriers.u.from(i + 1) + yuv[2] * *carriers.v.from(i + 1);
  }
}

HWY_EXPORT(stretch);

}  // namespace

StretchKernel stretch_kernel(Target target) {
  return target.choose(HWY_DISPATCH_TABLE(stretch), stretch_reference);
}

}  // namespace flyback::kernels
#endif
