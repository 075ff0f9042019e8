// What the kernels of this folder share. Together they make subsampled Y'CbCr, as
// pipeline/subsample/subsampler.h describes.
//
// A row of pixels is held as two rows, of its even pixels and of its odd ones. Each is then as long
// as a row of chroma, and no filter has to move anything between lanes.
#pragma once

#include "kernels/fixed/fixed.h"
#include "kernels/rows.h"

namespace flyback::kernels {

// A signal of 1, which is white. An 8-bit code is 64 steps.
inline constexpr int kWhiteLevel = 255 * 64;

// Rows of levels are read and written in whole blocks of this many.
inline constexpr int kLevelBlock = 32;

// Y' = red R' + green G' + blue B'.
struct LumaShares {
  float red = 0;
  float blue = 0;
  [[nodiscard]] constexpr float green() const { return 1 - red - blue; }
};
inline constexpr LumaShares kBt601 = {0.299F, 0.114F};
inline constexpr LumaShares kBt709 = {0.2126F, 0.0722F};
inline constexpr LumaShares kBt2020 = {0.2627F, 0.0593F};

// Rows of Y', of B' - Y' and of R' - Y'.
template <typename Level>
struct YuvRows {
  Level* y = nullptr;
  Level* u = nullptr;
  Level* v = nullptr;

  [[nodiscard]] YuvRows<const Level> read_only() const { return {y, u, v}; }
};

// Of the even pixels, and of the odd ones.
template <typename T>
using EvenAndOdd = std::array<T, 2>;

}  // namespace flyback::kernels
