// Vectors whose blocks of 16 bytes come from different places in a row.
#if defined(FLYBACK_KERNELS_FIXED_BLOCKS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef FLYBACK_KERNELS_FIXED_BLOCKS_INL_H
#undef FLYBACK_KERNELS_FIXED_BLOCKS_INL_H
#else
#define FLYBACK_KERNELS_FIXED_BLOCKS_INL_H
#endif

#include "kernels/fixed/words-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {

#if FLYBACK_HAS_WORDS

inline constexpr int kBlockWords = 8;

// Block b starts at row[place_of(b)].
template <typename Tag = WordTag, typename PlaceOf>
HWY_INLINE hn::Vec<Tag> load_blocks(const Fixed* row, const PlaceOf& place_of,
                                    int first_block = 0) {
  constexpr int kBlocks = hn::MaxLanes(Tag()) / kBlockWords;
  if constexpr (kBlocks == 1) {
    return hn::LoadU(Tag(), row + place_of(first_block));
  } else {
    using Half = hn::Half<Tag>;
    return hn::Combine(Tag(), load_blocks<Half>(row, place_of, first_block + kBlocks / 2),
                       load_blocks<Half>(row, place_of, first_block));
  }
}

template <typename Tag = WordTag>
HWY_INLINE void store_blocks(hn::Vec<Tag> value, Fixed* row, std::ptrdiff_t stride) {
  constexpr int kBlocks = hn::MaxLanes(Tag()) / kBlockWords;
  if constexpr (kBlocks == 1) {
    hn::StoreU(value, Tag(), row);
  } else {
    using Half = hn::Half<Tag>;
    store_blocks<Half>(hn::LowerHalf(Half(), value), row, stride);
    store_blocks<Half>(hn::UpperHalf(Half(), value), row + kBlocks / 2 * stride, stride);
  }
}

using WordSquare = std::array<Words, kBlockWords>;

// Within each block. Three perfect shuffles turn a square of eight.
HWY_INLINE WordSquare transposed(WordSquare rows) {
  for (int pass = 0; pass < 3; ++pass) {
    const WordSquare before = rows;
    for (std::size_t i = 0; i < kBlockWords / 2; ++i) {
      rows[2 * i] = hn::InterleaveLower(WordTag(), before[i], before[i + kBlockWords / 2]);
      rows[2 * i + 1] = hn::InterleaveUpper(WordTag(), before[i], before[i + kBlockWords / 2]);
    }
  }
  return rows;
}

// Lane k of vector i is row[k * stride + i].
HWY_INLINE WordSquare load_transposed(const Fixed* row, std::ptrdiff_t stride) {
  WordSquare rows;
  for (int i = 0; i < kBlockWords; ++i)
    rows[i] =
        load_blocks(row + i * stride, [stride](int block) { return stride * kBlockWords * block; });
  return transposed(rows);
}

HWY_INLINE void store_transposed(const WordSquare& square, Fixed* row, std::ptrdiff_t stride) {
  const WordSquare rows = transposed(square);
  for (int i = 0; i < kBlockWords; ++i)
    store_blocks(rows[i], row + i * stride, kBlockWords * stride);
}

#endif

}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
