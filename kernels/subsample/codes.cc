#include "kernels/subsample/codes.h"

#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/subsample/codes.cc"
#include <hwy/foreach_target.h>

#include "kernels/subsample/levels-inl.h"

HWY_BEFORE_NAMESPACE();
namespace flyback::kernels::HWY_NAMESPACE {

// write(i, to) makes kBytes from the levels at i.
template <int kBytes, typename Write>
HWY_INLINE void write_blocks(std::uint8_t* out, int bytes, const Write& write) {
  int i = 0;
  for (; bytes >= kBytes; bytes -= kBytes, out += kBytes, i += kLevels) write(i, out);
  if (bytes <= 0) return;
  alignas(Fixed) std::array<std::uint8_t, kBytes> last;
  write(i, last.data());
  std::memcpy(out, last.data(), static_cast<std::size_t>(bytes));
}

void codes(CodeRange range, LevelRows rows, std::uint8_t* out, int width) {
  const Levels zero = all_levels(range.zero);
  const Levels gain = level_shares(range.gain);
  const Levels lowest = all_levels(range.lowest);
  const Levels highest = all_levels(range.highest);
  const auto code = [&](int row, int i) HWY_ATTR {
    const Levels scaled = share_of(
        hn::SaturatedAdd(load_levels(rows.levels[row] + i), load_levels(rows.rise + i)), gain);
    return hn::Clamp(hn::SaturatedAdd(zero, scaled), lowest, highest);
  };
  const auto words = [](std::uint8_t* bytes) { return reinterpret_cast<Fixed*>(bytes); };
  if (range.bits == 8 && rows.levels[1] == nullptr) {
    write_blocks<kLevels>(out, width, [&](int i, std::uint8_t* to) HWY_ATTR {
      const hn::Rebind<std::uint8_t, LevelTag> bytes;
      hn::StoreU(hn::DemoteTo(bytes, code(0, i)), bytes, to);
    });
  } else if (range.bits == 8) {
    write_blocks<2 * kLevels>(out, width, [&](int i, std::uint8_t* to) HWY_ATTR {
      store_levels(hn::Or(code(0, i), hn::ShiftLeft<8>(code(1, i))), words(to));
    });
  } else if (rows.levels[1] == nullptr) {
    write_blocks<2 * kLevels>(out, 2 * width, [&](int i, std::uint8_t* to) HWY_ATTR {
      store_levels(code(0, i), words(to));
    });
  } else {
    write_blocks<4 * kLevels>(out, 2 * width, [&](int i, std::uint8_t* to) HWY_ATTR {
      hn::StoreInterleaved2(code(0, i), code(1, i), LevelTag(), words(to));
    });
  }
}

}  // namespace flyback::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flyback::kernels {
namespace {

void codes_reference(CodeRange range, LevelRows rows, std::uint8_t* out, int width) {
  for (int x = 0; x < width; ++x) {
    const int step = rows.levels[1] == nullptr ? 1 : 2;
    const int raised = rows.levels[x % step][x / step] + rows.rise[x / step];
    const float level = to_fixed(static_cast<float>(raised));
    const int code =
        std::clamp(range.zero + to_fixed(range.gain * level), range.lowest, range.highest);
    *out++ = static_cast<std::uint8_t>(code);
    if (range.bits > 8) *out++ = static_cast<std::uint8_t>(code >> 8);
  }
}

HWY_EXPORT(codes);

}  // namespace

CodesKernel codes_kernel(Target target) {
  return target.choose(HWY_DISPATCH_TABLE(codes), codes_reference);
}

}  // namespace flyback::kernels
#endif
