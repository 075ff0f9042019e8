// Vector arithmetic that several kernels share. Compiled once for each target, hence the guard.
#if defined(FLYBACK_KERNELS_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef FLYBACK_KERNELS_LANES_INL_H
#undef FLYBACK_KERNELS_LANES_INL_H
#else
#define FLYBACK_KERNELS_LANES_INL_H
#endif

#include <hwy/highway.h>

#include <type_traits>

#include "kernels/float_bits.h"
#include "kernels/strip.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using FloatTag = hn::CappedTag<float, kMaxLanes>;
using IntTag = hn::RebindToSigned<FloatTag>;
using Floats = hn::Vec<FloatTag>;
using Ints = hn::Vec<IntTag>;

HWY_INLINE int lanes() { return static_cast<int>(hn::Lanes(FloatTag())); }
HWY_INLINE Floats all(float value) { return hn::Set(FloatTag(), value); }
HWY_INLINE Ints all_ints(int value) { return hn::Set(IntTag(), value); }
HWY_INLINE Floats load(const float* from) { return hn::LoadU(FloatTag(), from); }
HWY_INLINE void store(Floats value, float* to) { hn::StoreU(value, FloatTag(), to); }

HWY_INLINE Floats load_as_floats(const float* from) { return load(from); }
HWY_INLINE Floats load_as_floats(const Fixed* from) {
  const Ints steps = hn::PromoteTo(IntTag(), hn::LoadU(hn::Rebind<Fixed, FloatTag>(), from));
  // Without the shift, Clang 14 converts a lane at a time for WebAssembly.
  if constexpr (HWY_TARGET == HWY_WASM)
    return hn::Mul(hn::ConvertTo(FloatTag(), hn::ShiftLeft<16>(steps)), all(0x1p-16F));
  return hn::ConvertTo(FloatTag(), steps);
}

HWY_INLINE Ints load_bytes(const std::uint8_t* from) {
  return hn::PromoteTo(IntTag(), hn::LoadU(hn::Rebind<std::uint8_t, FloatTag>(), from));
}

// Calls use(number), as a constant if it is from kLeast to kMost, so that loops over it unroll.
template <int kMost, int kLeast = 1, typename Use>
HWY_INLINE void with_constant(int number, const Use& use) {
  if constexpr (kLeast > kMost) {
    use(number);
  } else {
    number == kLeast ? use(std::integral_constant<int, kLeast>())
                     : with_constant<kMost, kLeast + 1>(number, use);
  }
}

// 0, 1, 2, ...: each lane's place in the vector.
HWY_INLINE Ints lane_numbers() {
  static constexpr std::array<std::int32_t, kMaxLanes> kNumbers = {0, 1, 2,  3,  4,  5,  6,  7,
                                                                   8, 9, 10, 11, 12, 13, 14, 15};
  return hn::LoadU(IntTag(), kNumbers.data());
}

// Each lane's index in the row, for the vector that starts at `first`.
HWY_INLINE Floats indices(int first) {
  return hn::ConvertTo(FloatTag(), hn::Add(lane_numbers(), all_ints(first)));
}

HWY_INLINE Floats evaluate(Bowed curve, Floats x2) {
  return hn::MulAdd(all(curve.per_x2), x2, all(curve.on_axis));
}

HWY_INLINE Floats evaluate(const Quadratic& curve, Floats x) {
  return hn::MulAdd(hn::MulAdd(all(curve.c2), x, all(curve.c1)), x, all(curve.c0));
}

HWY_INLINE Floats evaluate(const Cubic& curve, Floats x) {
  return hn::MulAdd(evaluate(Quadratic{curve.c1, curve.c2, curve.c3}, x), x, all(curve.c0));
}

HWY_INLINE Ints bits_of(Floats value) { return hn::BitCast(IntTag(), value); }

// From within each block of 16 bytes. Highway has WebAssembly do this a byte at a time.
#if HWY_TARGET == HWY_WASM
template <typename Vector>
HWY_INLINE Vector pick_bytes(Vector from, Vector bytes) {
  return {wasm_i8x16_swizzle(from.raw, bytes.raw)};
}
template <typename Vector>
HWY_INLINE Vector pick_bytes_or_0(Vector from, Vector bytes) {
  return pick_bytes(from, bytes);
}
HWY_INLINE Floats pick_lanes(Floats from, Ints lanes) {
  const Ints bytes = hn::Add(hn::Mul(lanes, all_ints(0x04040404)), all_ints(0x03020100));
  return hn::BitCast(FloatTag(), pick_bytes(bits_of(from), bytes));
}
#else
template <typename Vector>
HWY_INLINE Vector pick_bytes(Vector from, Vector bytes) {
  return hn::TableLookupBytes(from, bytes);
}
// 0 where the index has its top bit set.
template <typename Vector>
HWY_INLINE Vector pick_bytes_or_0(Vector from, Vector bytes) {
  return hn::TableLookupBytesOr0(from, bytes);
}
HWY_INLINE Floats pick_lanes(Floats from, Ints lanes) {
  return hn::TableLookupLanes(from, hn::IndicesFromVec(FloatTag(), lanes));
}
#endif

// For x > 0, each within 4e-4 of itself. Only x86 has estimates that are good enough.
#if HWY_ARCH_X86 && HWY_TARGET != HWY_SCALAR && HWY_TARGET != HWY_EMU128
HWY_INLINE Floats quick_inverse_sqrt(Floats x) { return hn::ApproximateReciprocalSqrt(x); }
HWY_INLINE Floats quick_divide(Floats top, Floats x) {
  return hn::Mul(top, hn::ApproximateReciprocal(x));
}
#else
HWY_INLINE Floats quick_inverse_sqrt(Floats x) { return hn::Div(all(1), hn::Sqrt(x)); }
HWY_INLINE Floats quick_divide(Floats top, Floats x) { return hn::Div(top, x); }
#endif

// For x >= 0, within 3e-4 of itself.
HWY_INLINE Floats eighth_root(Floats x) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
  return hn::ApproximateReciprocal(quick_inverse_sqrt(quick_inverse_sqrt(quick_inverse_sqrt(x))));
#elif HWY_ARCH_X86 && HWY_TARGET != HWY_SCALAR && HWY_TARGET != HWY_EMU128
  return hn::Sqrt(quick_inverse_sqrt(quick_inverse_sqrt(x)));
#else
  return hn::Sqrt(hn::Sqrt(hn::Sqrt(x)));
#endif
}
HWY_INLINE Floats fourth_root(Floats x) {
#if HWY_ARCH_X86
  return eighth_root(hn::Mul(x, x));
#else
  return hn::Sqrt(hn::Sqrt(x));
#endif
}

}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
