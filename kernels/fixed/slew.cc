#include "kernels/fixed/slew.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/fixed/slew.cc"
#include <hwy/cache_control.h>
#include <hwy/foreach_target.h>

#include "kernels/fixed/blocks-inl.h"
#include "kernels/fixed/slew_curve-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {
#if FLYBACK_HAS_WORDS

// For each channel. They are the same on every target, so that all cut a row alike.
inline constexpr int kFixedStretches = 32;
inline constexpr int kVectorsOfChannel = kFixedStretches / kWords;
inline constexpr int kVectors = 3 * kVectorsOfChannel;
static_assert(kFixedStretches * kBlockWords <= kFixedVoltsMargin);

// Eight steps of every stretch.
using Steps = std::array<WordSquare, kVectors>;

template <typename AnyPlace>
class FixedStretches {
 public:
  HWY_INLINE FixedStretches(const FixedSlewParams& params, const Steps& at_rest, int step)
      : p_(params),
        first_advance_(all_shares(p_.advance_of(0))),
        advance_(all_shares(p_.advance)),
        last_advance_(all_shares(p_.advance_of(p_.stairs))),
        stair_area_(all_shares(p_.stair_area)),
        mean_progress_(all_shares(p_.mean_progress)) {
    for (int v = 0; v < kVectors; ++v) from_[v] = at_rest[v][step];
    error_.fill(all_words(0));
    late_area_.fill(all_words(0));
  }

  // Replaces that step's targets with its means. Each part is a loop of its own, so that the
  // stretches' chains overlap.
  HWY_INLINE void take_step(Steps& steps, int step) {
    std::array<Words, kVectors> change;
    std::array<Words, kVectors> mean;
    HWY_UNROLL(3)
    for (int v = 0; v < kVectors; ++v) {
      change[v] = hn::Sub(steps[v][step], from_[v]);
      mean[v] = hn::Add(hn::Sub(from_[v], late_area_[v]), times(change[v], mean_progress_));
      from_[v] = steps[v][step];
      error_[v] = AnyPlace(hn::Add(error_[v], times(change[v], first_advance_))).on(p_.after_stair);
    }
    for (int stair = 1; stair < p_.stairs; ++stair) {
      HWY_UNROLL(3)
      for (int v = 0; v < kVectors; ++v) {
        mean[v] = hn::Sub(mean[v], times(error_[v], stair_area_));
        error_[v] = AnyPlace(hn::Add(error_[v], times(change[v], advance_))).on(p_.after_stair);
      }
    }
    HWY_UNROLL(3)
    for (int v = 0; v < kVectors; ++v) {
      const AnyPlace place(hn::Add(error_[v], times(change[v], last_advance_)));
      error_[v] = place.on(p_.after_hold);
      late_area_[v] = place.on(p_.late_area);
      steps[v][step] = hn::Sub(mean[v], place.on(p_.early_area));
    }
  }

 private:
  FixedSlewParams p_;  // A copy, which no store can alias.
  Words first_advance_;
  Words advance_;
  Words last_advance_;
  Words stair_area_;
  Words mean_progress_;
  std::array<Words, kVectors> from_;
  std::array<Words, kVectors> error_;
  std::array<Words, kVectors> late_area_;
};

// The last eight steps end with the stretch. So the first may spill into the stretch before, which
// later writes over them.
template <typename AnyPlace>
HWY_NOINLINE void slew_stretches(const FixedSlewParams& p, int memory, Rgb<const Fixed*> target_v,
                                 Rgb<Fixed*> mean_v, int count, Rgb<const float*> prefetch) {
  const int length = std::max((count + kFixedStretches - 1) / kFixedStretches, kBlockWords);
  const auto start_of = [length](int v) { return v % kVectorsOfChannel * kWords * length; };
  Steps steps;
  const auto load_steps = [&](int first) HWY_ATTR {
    for (int v = 0; v < kVectors; ++v)
      steps[v] = load_transposed(target_v[v / kVectorsOfChannel] + start_of(v) + first, length);
  };
  const int at_rest = -memory - 1;
  const int earliest = length - (length - at_rest + kBlockWords - 1) / kBlockWords * kBlockWords;
  load_steps(earliest);
  FixedStretches<AnyPlace> stretches(p, steps, at_rest - earliest);
  for (int first = earliest; first < length; first += kBlockWords) {
    if (first > earliest) load_steps(first);
    for (int step = std::max(at_rest + 1 - first, 0); step < kBlockWords; ++step) {
      stretches.take_step(steps, step);
      if (prefetch[0] == nullptr || first + step < 0) continue;
      for (const float* row : prefetch) {
        for (int i = 0; i < kFixedStretches; i += kMaxLanes)
          hwy::Prefetch(row + (first + step) * kFixedStretches + i);
      }
    }
    for (int v = 0; v < kVectors && first + kBlockWords > 0; ++v)
      store_transposed(steps[v], mean_v[v / kVectorsOfChannel] + start_of(v) + first, length);
  }
}

void fixed_slew(const FixedSlewParams& p, float swing_v, Rgb<const Fixed*> target_v,
                Rgb<Fixed*> mean_v, int count, Rgb<const float*> prefetch) {
  (swing_v < kNarrowSwingV
       ? slew_stretches<NarrowPlace>
       : slew_stretches<WidePlace>)(p, p.memory_for(swing_v), target_v, mean_v, count, prefetch);
}

#else

void fixed_slew(const FixedSlewParams& p, float swing_v, Rgb<const Fixed*> target_v,
                Rgb<Fixed*> mean_v, int count, Rgb<const float*> prefetch) {
  fixed_slew_kernel(Target::reference())(p, swing_v, target_v, mean_v, count, prefetch);
}

#endif
}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flyback::kernels {
namespace {

void fixed_slew_reference(const FixedSlewParams& p, float swing_v, Rgb<const Fixed*> target_v,
                          Rgb<Fixed*> mean_v, int count, Rgb<const float*> /*prefetch*/) {
  for (int c = 0; c < 3; ++c) {
    // One state, carried along the whole row.
    float error = 0;
    float late_area = 0;
    for (int i = -p.memory_for(swing_v); i < count; ++i) {
      const float from = volts_of(target_v[c][i - 1]);
      const float change = volts_of(target_v[c][i]) - from;
      float mean = from + p.mean_progress * change - late_area;
      for (int stair = 0; stair < p.stairs; ++stair) {
        if (stair > 0) mean -= p.stair_area * error;
        error = p.after_stair.at(error + p.advance_of(stair) * change);
      }
      error += p.advance_of(p.stairs) * change;
      if (i >= 0) mean_v[c][i] = to_fixed_volts(mean - p.early_area.at(error));
      late_area = p.late_area.at(error);
      error = p.after_hold.at(error);
    }
  }
}

HWY_EXPORT(fixed_slew);

}  // namespace

FixedSlewKernel fixed_slew_kernel(Target target) {
  return target.choose(HWY_DISPATCH_TABLE(fixed_slew), fixed_slew_reference);
}

}  // namespace flyback::kernels
#endif
