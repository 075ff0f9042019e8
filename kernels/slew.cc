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

HWY_INLINE void follow_with_lag(SlewLag lag, const float* HWY_RESTRICT target_v,
                                float* HWY_RESTRICT mean_v, int count) {
  for (int i = 0; i < count; i += lanes()) {
    const Floats target = load(target_v + i);
    const Floats change = hn::Sub(target, load(target_v + i - 1));
    const Floats share = hn::IfThenElse(hn::Gt(change, all(0)), evaluate(lag.rising, change),
                                        evaluate(lag.falling, change));
    store(hn::NegMulAdd(change, share, target), mean_v + i);
  }
}

// Enough to hide the divider's latency, and the same on every target, so that all cut a row alike.
inline constexpr int kStretches = 64;
using OfStretches = std::array<float, kStretches>;

HWY_INLINE void take_step(const SlewParams& p, const OfStretches& from, const OfStretches& to,
                          OfStretches& output, OfStretches& mean) {
  mean.fill(0);
  for (const SlewPhase phase : std::span(p.phases).first(static_cast<std::size_t>(p.phase_count))) {
    for (int s = 0; s < kStretches; s += lanes()) {
      const Floats target =
          hn::MulAdd(hn::Sub(load(&to[s]), load(&from[s])), all(phase.progress), load(&from[s]));
      const Floats error = hn::Sub(target, load(&output[s]));
      const Floats left = hn::Sub(error, distance_covered(phase, error));
      store(hn::Sub(target, left), &output[s]);
      store(hn::Add(hn::MulAdd(target, all(phase.duration), load(&mean[s])),
                    hn::Sub(area(p, left), area(p, error))),
            &mean[s]);
    }
  }
}

void slew(const SlewParams& params, const float* HWY_RESTRICT target_v, float* HWY_RESTRICT mean_v,
          int count) {
  if (params.lag) return follow_with_lag(*params.lag, target_v, mean_v, count);
  const SlewParams p = params;  // A copy, which no store can alias.
  const int length = (count + kStretches - 1) / kStretches;
  alignas(64) std::array<OfStretches, 2> targets{};
  alignas(64) OfStretches output{};
  alignas(64) OfStretches mean{};
  for (int step = -p.memory - 1; step < length; ++step) {
    OfStretches& to = targets[step & 1];
    for (int s = 0, i = step; s < kStretches && i < count; ++s, i += length) to[s] = target_v[i];
    if (step < -p.memory) {
      output = to;
      continue;
    }
    take_step(p, targets[~step & 1], to, output, mean);
    for (int s = 0, i = step; step >= 0 && i < count; ++s, i += length) mean_v[i] = mean[s];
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
