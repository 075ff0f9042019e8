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

// Each block of 16 bytes has its own place in the row. `places` has one in every four entries.
template <typename Tag>
HWY_INLINE hn::Vec<Tag> load_blocks(Tag d, const hn::TFromD<Tag>* row, const int* places) {
  constexpr std::size_t kBlocks = hn::MaxLanes(Tag()) * sizeof(*row) / 16;
  if constexpr (kBlocks == 1) {
    return hn::LoadU(d, row + *places);
  } else {
    const hn::Half<Tag> half;
    return hn::Combine(d, load_blocks(half, row, places + 4 * kBlocks / 2),
                       load_blocks(half, row, places));
  }
}

template <typename Tag>
HWY_INLINE void store_blocks(hn::Vec<Tag> value, Tag d, float* row, const int* places) {
  if constexpr (hn::MaxLanes(Tag()) == 4) {
    hn::StoreU(value, d, row + *places);
  } else {
    const hn::Half<Tag> half;
    store_blocks(hn::LowerHalf(half, value), half, row, places);
    store_blocks(hn::UpperHalf(half, value), half, row, places + hn::MaxLanes(half));
  }
}

using Quad = std::array<Floats, 4>;

// Within each block of four lanes.
HWY_INLINE Quad transposed(const Quad& rows) {
  const FloatTag d;
  const Quad pairs = {
      hn::InterleaveLower(d, rows[0], rows[2]), hn::InterleaveLower(d, rows[1], rows[3]),
      hn::InterleaveUpper(d, rows[0], rows[2]), hn::InterleaveUpper(d, rows[1], rows[3])};
  return {hn::InterleaveLower(d, pairs[0], pairs[1]), hn::InterleaveUpper(d, pairs[0], pairs[1]),
          hn::InterleaveLower(d, pairs[2], pairs[3]), hn::InterleaveUpper(d, pairs[2], pairs[3])};
}

// Lane k of vector i is row[places[k] + i].
HWY_INLINE Quad load_transposed(const float* row, const int* places) {
  Quad rows;
  for (int i = 0; i < 4; ++i) rows[i] = load_blocks(FloatTag(), row, places + i);
  return transposed(rows);
}

HWY_INLINE void store_transposed(const Quad& quad, float* row, const int* places) {
  const Quad rows = transposed(quad);
  for (int i = 0; i < 4; ++i) store_blocks(rows[i], FloatTag(), row, places + i);
}

#endif

}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
