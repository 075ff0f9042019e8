#include "kernels/slew.h"

#include <cmath>
#include <span>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/slew.cc"
#include <hwy/foreach_target.h>

#include "kernels/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {

HWY_INLINE Floats distance_covered(const SlewPhase& phase, Floats error) {
  const Floats size = hn::Abs(error);
  return hn::Div(error, hn::IfThenElse(hn::Gt(error, all(0)), evaluate(phase.rising, size),
                                       evaluate(phase.falling, size)));
}

HWY_INLINE Floats area(const SlewParams& p, Floats error) {
  const Floats up = hn::MulAdd(error, all(p.rising.square), all(p.rising.linear));
  const Floats down = hn::NegMulAdd(error, all(p.falling.square), all(p.falling.linear));
  return hn::Mul(error, hn::IfThenElse(hn::Gt(error, all(0)), up, down));
}

void slew(const SlewParams& p, const float* HWY_RESTRICT target_v, float* HWY_RESTRICT mean_v,
          int count) {
  const std::span phases = std::span(p.phases).first(static_cast<std::size_t>(p.phase_count));
  // Without memory the last phase ends at rest, which saves its division.
  const SlewPhase* const ends_at_rest = p.memory == 0 ? &phases.back() : nullptr;
  for (int i = 0; i < count; i += lanes()) {
    Floats from = load(target_v + i - p.memory - 1);
    Floats output = from;
    for (int back = p.memory; back > 0; --back) {
      const Floats to = load(target_v + i - back);
      for (const SlewPhase& phase : phases) {
        const Floats target = hn::MulAdd(hn::Sub(to, from), all(phase.progress), from);
        output = hn::Add(output, distance_covered(phase, hn::Sub(target, output)));
      }
      from = to;
    }
    const Floats change = hn::Sub(load(target_v + i), from);
    Floats mean = all(0);
    for (const SlewPhase& phase : phases) {
      const Floats target = hn::MulAdd(change, all(phase.progress), from);
      const Floats error = hn::Sub(target, output);
      mean = hn::Sub(hn::MulAdd(target, all(phase.duration), mean), area(p, error));
      if (&phase == ends_at_rest) break;
      const Floats covered = distance_covered(phase, error);
      output = hn::Add(output, covered);
      mean = hn::Add(mean, area(p, hn::Sub(error, covered)));
    }
    store(mean, mean_v + i);
  }
}

}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flyback::kernels {
namespace {

void slew_reference(const SlewParams& p, const float* target_v, float* mean_v, int count) {
  const auto area = [&p](float error) {
    const SlewArea& a = error > 0 ? p.rising : p.falling;
    return error * (a.linear + a.square * std::abs(error));
  };
  const std::span phases = std::span(p.phases).first(static_cast<std::size_t>(p.phase_count));
  // The true recurrence: one state, carried along the whole row.
  float output = target_v[-p.memory - 1];
  for (int i = -p.memory; i < count; ++i) {
    float mean = 0;
    for (const SlewPhase& phase : phases) {
      const float target = target_v[i - 1] + phase.progress * (target_v[i] - target_v[i - 1]);
      const float error = target - output;
      output += error / (error > 0 ? phase.rising : phase.falling).at(std::abs(error));
      mean += phase.duration * target - (area(error) - area(target - output));
    }
    if (i >= 0) mean_v[i] = mean;
  }
}

HWY_EXPORT(slew);

}  // namespace

SlewKernel slew_kernel(Target target) {
  return target.choose(HWY_DISPATCH_TABLE(slew), slew_reference);
}

}  // namespace flyback::kernels
#endif
