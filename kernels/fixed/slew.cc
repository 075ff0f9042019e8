#include "kernels/fixed/slew.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/fixed/slew.cc"
#include <hwy/foreach_target.h>

#include "kernels/fixed/blocks-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {
#if FLYBACK_HAS_WORDS

// For each channel. They are the same on every target, so that all cut a row alike.
inline constexpr int kFixedStretches = 32;
inline constexpr int kVectorsOfChannel = kFixedStretches / kWords;
using OfAllStretches = std::array<Words, std::size_t{3} * kVectorsOfChannel>;

class SignedPlace {
 public:
  HWY_INLINE explicit SignedPlace(Words error)
      : place_(error),
        if_rising_(hn::Or(place_.bytes, hn::ShiftRight<15>(error))),
        if_falling_(hn::Or(place_.bytes, hn::Not(hn::ShiftRight<15>(error)))) {}

  [[nodiscard]] HWY_INLINE Words on(const SlewCurve& curve) const {
    return place_.polynomial<3>([&](int k) HWY_ATTR {
      const auto pick = [k](const Curve& side, Words bytes) HWY_ATTR {
        return pick_bytes_or_0(hn::LoadDup128(WordTag(), side.terms[k].data()), bytes);
      };
      return hn::Or(pick(curve.rising, if_rising_), pick(curve.falling, if_falling_));
    });
  }

 private:
  Place place_;
  Words if_rising_;
  Words if_falling_;
};

class FixedStretches {
 public:
  HWY_INLINE FixedStretches(const FixedSlewParams& params, const OfAllStretches& at_rest)
      : p_(params),
        first_advance_(all_shares(p_.advance_of(0))),
        advance_(all_shares(p_.advance)),
        last_advance_(all_shares(p_.advance_of(p_.stairs))),
        area_before_(all_shares(p_.stair_area_before)),
        area_after_(all_shares(p_.stair_area_after)),
        mean_progress_(all_shares(p_.mean_progress)),
        from_(at_rest) {
    error_.fill(all_words(0));
    late_area_.fill(all_words(0));
  }

  // Each part is a loop of its own, so that the stretches' chains overlap.
  HWY_INLINE void take_step(const OfAllStretches& to, OfAllStretches& mean) {
    OfAllStretches change;
    for (std::size_t v = 0; v < to.size(); ++v) {
      change[v] = hn::Sub(to[v], from_[v]);
      mean[v] = hn::Add(hn::Sub(from_[v], late_area_[v]), times(change[v], mean_progress_));
      from_[v] = to[v];
    }
    for (int stair = 0; stair < p_.stairs; ++stair) {
      const Words advance = stair == 0 ? first_advance_ : advance_;
      HWY_UNROLL(1)
      for (std::size_t v = 0; v < to.size(); ++v) {
        const Words before = hn::SaturatedAdd(error_[v], times(change[v], advance));
        error_[v] = SignedPlace(before).on(p_.after_stair);
        mean[v] =
            hn::Sub(mean[v], hn::Add(times(before, area_before_), times(error_[v], area_after_)));
      }
    }
    HWY_UNROLL(1)
    for (std::size_t v = 0; v < to.size(); ++v) {
      const SignedPlace place(hn::SaturatedAdd(error_[v], times(change[v], last_advance_)));
      error_[v] = place.on(p_.after_hold);
      late_area_[v] = place.on(p_.late_area);
      mean[v] = hn::Sub(mean[v], place.on(p_.early_area));
    }
  }

 private:
  const FixedSlewParams& p_;
  Words first_advance_;
  Words advance_;
  Words last_advance_;
  Words area_before_;
  Words area_after_;
  Words mean_progress_;
  OfAllStretches from_;
  OfAllStretches error_;
  OfAllStretches late_area_;
};

using FourSteps = std::array<OfAllStretches, 4>;
using StretchStarts = std::array<int, kFixedStretches>;

HWY_INLINE void load_steps(Rgb<const float*> rows, const StretchStarts& starts, int first,
                           FourSteps& steps) {
  const auto fixed = [](Floats volts) HWY_ATTR {
    return bits_of(hn::MulAdd(hn::Min(volts, all(kMostFixedV)), all(kFixedVolt), all(kRounder)));
  };
  for (int v = 0; v < 3 * kVectorsOfChannel; ++v) {
    const float* row = rows[v / kVectorsOfChannel] + first;
    const int* places = &starts[v % kVectorsOfChannel * kWords];
    const Quad even = load_transposed(row, places);
    const Quad odd = load_transposed(row, places + lanes());
    for (int step = 0; step < 4; ++step)
      steps[step][v] = interleaved(fixed(even[step]), fixed(odd[step]));
  }
}

HWY_INLINE void store_steps(const FourSteps& steps, const StretchStarts& starts, int first,
                            Rgb<float*> rows) {
  const auto volts = [](Ints in_high_half) HWY_ATTR {
    return hn::Mul(hn::ConvertTo(FloatTag(), in_high_half), all(0x1p-16F / kFixedVolt));
  };
  for (int v = 0; v < 3 * kVectorsOfChannel; ++v) {
    float* row = rows[v / kVectorsOfChannel] + first;
    const int* places = &starts[v % kVectorsOfChannel * kWords];
    Quad even;
    Quad odd;
    for (int step = 0; step < 4; ++step) {
      const Ints pairs = hn::BitCast(IntTag(), steps[step][v]);
      even[step] = volts(hn::ShiftLeft<16>(pairs));
      odd[step] = volts(hn::And(pairs, all_ints(-0x10000)));
    }
    store_transposed(even, row, places);
    store_transposed(odd, row, places + lanes());
  }
}

void fixed_slew(const FixedSlewParams& p, Rgb<const float*> target_v, Rgb<float*> mean_v,
                int count) {
  // Where the stretches are more than the row needs, the last ones overlap.
  const int quads = (count + 3) / 4;
  const int length = (quads + kFixedStretches - 1) / kFixedStretches * 4;
  StretchStarts starts{};
  for (int s = 0; s < kFixedStretches; ++s) starts[s] = std::min(s * length, 4 * quads - length);

  FourSteps targets;
  FourSteps means;
  load_steps(target_v, starts, -p.reach(), targets);
  FixedStretches stretches(p, targets[p.reach() - p.memory - 1]);
  for (int first = -p.reach(); first < length; first += 4) {
    if (first > -p.reach()) load_steps(target_v, starts, first, targets);
    for (int step = std::max(-p.memory - first, 0); step < 4; ++step)
      stretches.take_step(targets[step], means[step]);
    if (first >= 0) store_steps(means, starts, first, mean_v);
  }
}

#else

void fixed_slew(const FixedSlewParams& p, Rgb<const float*> target_v, Rgb<float*> mean_v,
                int count) {
  fixed_slew_kernel(Target::reference())(p, target_v, mean_v, count);
}

#endif
}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flyback::kernels {
namespace {

void fixed_slew_reference(const FixedSlewParams& p, Rgb<const float*> target_v, Rgb<float*> mean_v,
                          int count) {
  for (int c = 0; c < 3; ++c) {
    // One state, carried along the whole row.
    float error = 0;
    float late_area = 0;
    for (int i = -p.memory; i < count; ++i) {
      const float from = std::min(target_v[c][i - 1], kMostFixedV);
      const float change = std::min(target_v[c][i], kMostFixedV) - from;
      float mean = from + p.mean_progress * change - late_area;
      for (int stair = 0; stair < p.stairs; ++stair) {
        const float before = error + p.advance_of(stair) * change;
        error = p.after_stair.at(before);
        mean -= p.stair_area_before * before + p.stair_area_after * error;
      }
      error += p.advance_of(p.stairs) * change;
      if (i >= 0) mean_v[c][i] = mean - p.early_area.at(error);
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
