#include "kernels/television/tape_colour.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/television/tape_colour.cc"
#include <hwy/foreach_target.h>

#include "kernels/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {

void tape_colour(TapeColourParams p, const float* HWY_RESTRICT in, float* HWY_RESTRICT out,
                 int count) {
  constexpr int kSpacing = TapeColourParams::kSpacing;
  static constexpr std::array<float, kSpacing + 1> kSine = {0, 1, 0,  -1, 0, 1, 0,  -1, 0,
                                                            1, 0, -1, 0,  1, 0, -1, 0};
  for (int i = 0; i < count; i += lanes()) {
    const int knot = i / kSpacing;
    const int past = i % kSpacing;
    const Floats share = hn::Mul(indices(past), all(1.0F / kSpacing));
    const auto between = [&](const float* knots) HWY_ATTR {
      return hn::MulAdd(share, all(knots[knot + 1] - knots[knot]), all(knots[knot]));
    };
    const Floats turned = hn::Mul(all(0.5F), hn::Sub(load(in + i + 1), load(in + i - 1)));
    Floats sum = hn::MulAdd(all(p.gain), load(in + i), load(out + i));
    sum = hn::MulAdd(between(p.turn_rad), turned, sum);
    sum = hn::MulAdd(between(p.cosine_v), load(kSine.data() + past + 1), sum);
    store(hn::MulAdd(between(p.sine_v), load(kSine.data() + past), sum), out + i);
  }
}

}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flyback::kernels {
namespace {

void tape_colour_reference(TapeColourParams p, const float* in, float* out, int count) {
  constexpr int kSpacing = TapeColourParams::kSpacing;
  for (int i = 0; i < count; ++i) {
    const auto between = [&](const float* knots) {
      const float* knot = knots + i / kSpacing;
      return knot[0] + (knot[1] - knot[0]) * static_cast<float>(i % kSpacing) / kSpacing;
    };
    const float noise = between(i % 2 == 0 ? p.cosine_v : p.sine_v);
    out[i] += p.gain * in[i] + between(p.turn_rad) * (in[i + 1] - in[i - 1]) / 2 +
              (i % 4 < 2 ? noise : -noise);
  }
}

HWY_EXPORT(tape_colour);

}  // namespace

TapeColourKernel tape_colour_kernel(Target target) {
  return target.choose(HWY_DISPATCH_TABLE(tape_colour), tape_colour_reference);
}

}  // namespace flyback::kernels
#endif
