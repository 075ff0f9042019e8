// Vector arithmetic on Fixed.
#if defined(FLYBACK_KERNELS_FIXED_WORDS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef FLYBACK_KERNELS_FIXED_WORDS_INL_H
#undef FLYBACK_KERNELS_FIXED_WORDS_INL_H
#else
#define FLYBACK_KERNELS_FIXED_WORDS_INL_H
#endif

#include "kernels/lanes-inl.h"

// A target without real vectors runs the references instead.
#undef FLYBACK_HAS_WORDS
#define FLYBACK_HAS_WORDS (HWY_TARGET != HWY_SCALAR && HWY_TARGET != HWY_EMU128)

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {

#if FLYBACK_HAS_WORDS

using WordTag = hn::Repartition<Fixed, FloatTag>;
using UnsignedWordTag = hn::RebindToUnsigned<WordTag>;
using Words = hn::Vec<WordTag>;

inline constexpr int kWords = static_cast<int>(hn::MaxLanes(WordTag()));

HWY_INLINE Words all_words(int value) { return hn::Set(WordTag(), static_cast<Fixed>(value)); }
HWY_INLINE Words all_shares(float share) { return all_words(to_share(share)); }
HWY_INLINE Words load(const Fixed* from) { return hn::LoadU(WordTag(), from); }
HWY_INLINE void store(Words value, Fixed* to) { hn::StoreU(value, WordTag(), to); }

// 0, 1, 2, ...: each lane's place in the vector.
HWY_INLINE Words word_numbers() {
  static constexpr auto kNumbers = [] {
    std::array<Fixed, kWords> numbers{};
    for (Fixed number = 0; Fixed & lane : numbers) lane = number++;
    return numbers;
  }();
  return load(kNumbers.data());
}

// Stores make(c) in each channel's row, once all are made. A store between them would keep the
// compiler from interleaving their chains of operations.
template <int kChannels = 3, typename Make>
HWY_INLINE void store_channels(StripRowOf<Fixed>* rows, std::ptrdiff_t i, const Make& make) {
  std::array<Words, kChannels> made;
  HWY_UNROLL(3)
  for (int c = 0; c < kChannels; ++c) made[c] = make(c);
  for (int c = 0; c < kChannels; ++c) store(made[c], &rows[c][i]);
}

// Rounded to the nearest step.
HWY_INLINE Words times(Words value, Words share) { return hn::MulFixedPoint15(value, share); }
HWY_INLINE Words doubled(Words value) { return hn::SaturatedAdd(value, value); }

HWY_INLINE hn::Vec<UnsignedWordTag> unsigned_words(Words value) {
  return hn::BitCast(UnsignedWordTag(), value);
}
// These two are for numbers from 0 up.
HWY_INLINE Words less_or_0(Words value, Words less) {
  return hn::BitCast(WordTag(), hn::SaturatedSub(unsigned_words(value), unsigned_words(less)));
}
HWY_INLINE Words mean_of(Words one, Words other) {
  return hn::BitCast(WordTag(), hn::AverageRound(unsigned_words(one), unsigned_words(other)));
}
template <int kBits>
HWY_INLINE Words top_bits(Words value) {
  return hn::BitCast(WordTag(), hn::ShiftRight<16 - kBits>(unsigned_words(value)));
}

// Lanes alternately from the low halves of `even` and of `odd`. After kRounder has been added to a
// float, that half is its nearest whole number.
HWY_INLINE Words interleaved(Ints even, Ints odd) {
  return hn::OddEven(hn::BitCast(WordTag(), hn::ShiftLeft<16>(odd)), hn::BitCast(WordTag(), even));
}

// For pick_bytes(), which picks within each block of eight lanes. A lane's number is in the
// three bits under the sign.
HWY_INLINE Words bytes_of_lanes(Words share) {
  const Words lane = hn::And(share, all_words(0x7000));
  // In WebAssembly, times() costs five operations.
  const Words doubled_bytes = HWY_TARGET == HWY_WASM ? hn::Mul(top_bits<4>(lane), all_words(0x0202))
                                                     : times(lane, all_words(8 * 0x0202));
  return hn::Add(doubled_bytes, all_words(0x0100));
}

// Where on a Curve a share lies. Its sign bit is ignored.
struct Place {
  HWY_INLINE explicit Place(Words share)
      : bytes(bytes_of_lanes(share)), part(hn::ShiftLeft<3>(share)) {}

  // `term(k)` gives each lane's coefficient of that power.
  template <int kTerms, typename Term>
  [[nodiscard]] HWY_INLINE Words polynomial(const Term& term) const {
    Words sum = term(kTerms - 1);
    for (int k = kTerms - 2; k >= 0; --k) sum = hn::Add(times(sum, part), term(k));
    return sum;
  }

  template <int kTerms>
  [[nodiscard]] HWY_INLINE Words on(const CurveOf<kTerms>& curve) const {
    return polynomial<kTerms>([&](int k) HWY_ATTR {
      return pick_bytes(hn::LoadDup128(WordTag(), curve.terms[k].data()), bytes);
    });
  }

  Words bytes;
  Words part;
};

// A quantity that is linear in a share, such as Columns::along_x, from its steps at the two ends.
class Ramp {
 public:
  HWY_INLINE Ramp(float first, float last)
      : first_(all_words(to_fixed(first))), rise_(all_words(to_fixed(last - first))) {}
  HWY_INLINE Ramp(Bowed curve, const Columns& columns, float one)
      : Ramp(one * curve.at(columns.strip_x2[0]), one * curve.at(columns.strip_x2[1])) {}

  [[nodiscard]] HWY_INLINE Words at(Words along) const {
    return hn::Add(first_, times(rise_, along));
  }
  [[nodiscard]] HWY_INLINE Words at(const Fixed* along) const { return at(load(along)); }

 private:
  Words first_;
  Words rise_;
};

#endif

}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
