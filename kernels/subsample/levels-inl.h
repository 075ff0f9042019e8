// Vector arithmetic on levels. All of it is lane by lane, so every target can run it.
#if defined(FLYBACK_KERNELS_SUBSAMPLE_LEVELS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef FLYBACK_KERNELS_SUBSAMPLE_LEVELS_INL_H
#undef FLYBACK_KERNELS_SUBSAMPLE_LEVELS_INL_H
#else
#define FLYBACK_KERNELS_SUBSAMPLE_LEVELS_INL_H
#endif

#include "kernels/lanes-inl.h"
#include "kernels/subsample/levels.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {

using LevelTag = hn::CappedTag<Fixed, kLevelBlock>;
using Levels = hn::Vec<LevelTag>;
inline constexpr int kLevels = static_cast<int>(hn::MaxLanes(LevelTag()));

HWY_INLINE Levels all_levels(int value) { return hn::Set(LevelTag(), static_cast<Fixed>(value)); }
HWY_INLINE Levels level_shares(float share) { return all_levels(to_share(share)); }
HWY_INLINE Levels load_levels(const Fixed* from) { return hn::LoadU(LevelTag(), from); }
HWY_INLINE void store_levels(Levels value, Fixed* to) { hn::StoreU(value, LevelTag(), to); }
HWY_INLINE Levels share_of(Levels value, Levels share) { return hn::MulFixedPoint15(value, share); }

HWY_INLINE void store_as_levels(Floats value, Fixed* to) {
  const hn::Rebind<Fixed, FloatTag> narrow;
  const Ints nearest = hn::Sub(bits_of(hn::Add(value, all(kRounder))), bits_of(all(kRounder)));
  hn::StoreU(hn::DemoteTo(narrow, nearest), narrow, to);
}

HWY_INLINE Floats luma_of(LumaShares shares, const Rgb<Floats>& colour) {
  return hn::MulAdd(
      all(shares.red), colour[0],
      hn::MulAdd(all(shares.blue), colour[2], hn::Mul(all(shares.green()), colour[1])));
}

// Calls use(block, first) for each block of kBlock values in the first `count`. The row ends after
// `readable` of them, and counts as 0 from there on.
template <int kBlock, typename Value, typename Use>
HWY_INLINE void for_each_block(const Value* row, int readable, int count, const Use& use) {
  int first = 0;
  for (; first + kBlock <= readable; first += kBlock) use(row + first, first);
  for (; first < count; first += kBlock) {
    std::array<Value, kBlock> padded{};
    if (first < readable) std::copy(row + first, row + readable, padded.begin());
    use(padded.data(), first);
  }
}

}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
