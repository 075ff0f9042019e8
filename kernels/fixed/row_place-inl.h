// Where a row's columns lie among the lines.
#if defined(FLYBACK_KERNELS_FIXED_ROW_PLACE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef FLYBACK_KERNELS_FIXED_ROW_PLACE_INL_H
#undef FLYBACK_KERNELS_FIXED_ROW_PLACE_INL_H
#else
#define FLYBACK_KERNELS_FIXED_ROW_PLACE_INL_H
#endif

#include "kernels/fixed/blend.h"
#include "kernels/fixed/words-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {

#if FLYBACK_HAS_WORDS

// Positions are in kFixedPosition, and wrap round every 16 lines.
class RowPlace {
 public:
  HWY_INLINE RowPlace(Bowed position, const Columns& columns) : columns_(columns) {
    const int near_line = static_cast<int>(position.at(columns.x2[0])) & ~15;
    steps_ = {kFixedPosition * (position.on_axis - static_cast<float>(near_line)) + kRounder,
              kFixedPosition * position.per_x2};
  }

  [[nodiscard]] HWY_INLINE Words at(std::size_t column) const {
    return interleaved(bits_of(evaluate(steps_, load(&columns_.x2_by_parity[0][column / 2]))),
                       bits_of(evaluate(steps_, load(&columns_.x2_by_parity[1][column / 2]))));
  }
  static HWY_INLINE Words top_of(int line) { return all_words(line % 16 * kFixedPosition); }

 private:
  const Columns& columns_;
  Bowed steps_;
};

#endif

}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
