#include "kernels/crosstalk.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/crosstalk.cc"
#include <hwy/foreach_target.h>

#include "kernels/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {

void crosstalk(float coupling, Rgb<const float*> in_v, Rgb<float*> out_v, int count) {
  for (int i = 0; i < count; i += lanes()) {
    const auto change = [&](std::size_t c)
                            HWY_ATTR { return hn::Sub(load(in_v[c] + i), load(in_v[c] + i - 1)); };
    const Floats of_all = hn::Add(hn::Add(change(0), change(1)), change(2));
    for (std::size_t c = 0; c < 3; ++c) {
      store(hn::MulAdd(hn::Sub(of_all, change(c)), all(coupling), load(in_v[c] + i)), out_v[c] + i);
    }
  }
}

}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flyback::kernels {
namespace {

void crosstalk_reference(float coupling, Rgb<const float*> in_v, Rgb<float*> out_v, int count) {
  for (std::size_t c = 0; c < 3; ++c) {
    const float* one = in_v[(c + 1) % 3];
    const float* other = in_v[(c + 2) % 3];
    for (int i = 0; i < count; ++i) {
      out_v[c][i] = in_v[c][i] + coupling * (one[i] - one[i - 1] + other[i] - other[i - 1]);
    }
  }
}

HWY_EXPORT(crosstalk);

}  // namespace

CrosstalkKernel crosstalk_kernel(Target target) {
  return target.choose(HWY_DISPATCH_TABLE(crosstalk), crosstalk_reference);
}

}  // namespace flyback::kernels
#endif
