#include "kernels/television/tape_shelf.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/television/tape_shelf.cc"
#include <hwy/foreach_target.h>

#include "kernels/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {

// With the recurrence written out a vector's length, each lane depends only on the same lane of
// the vector before.
void tape_shelf(TapeShelfParams p, float* HWY_RESTRICT in, float* HWY_RESTRICT out, int count) {
  std::fill(in - kMaxLanes, in, in[0]);
  std::array<float, kMaxLanes + 1> taps{};
  float decay = 1;
  for (int k = 0; k < lanes(); ++k) {
    taps[k] += decay * p.jump;
    taps[k + 1] += decay * (1 - p.pole - p.jump);
    decay *= p.pole;
  }
  Floats y = all(in[0]);
  for (int i = 0; i < count; i += lanes()) {
    Floats sum = hn::Mul(all(taps[0]), load(in + i));
    for (int k = 1; k <= lanes(); ++k) sum = hn::MulAdd(all(taps[k]), load(in + i - k), sum);
    y = hn::MulAdd(y, all(decay), sum);
    store(hn::Clamp(y, all(p.lowest), all(p.highest)), out + i);
  }
}

}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flyback::kernels {
namespace {

void tape_shelf_reference(TapeShelfParams p, float* in, float* out, int count) {
  std::fill(in - kMaxLanes, in, in[0]);
  float y = in[0];
  for (int i = 0; i < count; ++i) {
    y += (1 - p.pole) * (in[i - 1] - y) + p.jump * (in[i] - in[i - 1]);
    out[i] = std::clamp(y, p.lowest, p.highest);
  }
}

HWY_EXPORT(tape_shelf);

}  // namespace

TapeShelfKernel tape_shelf_kernel(Target target) {
  return target.choose(HWY_DISPATCH_TABLE(tape_shelf), tape_shelf_reference);
}

}  // namespace flyback::kernels
#endif
