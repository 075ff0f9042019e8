// One row of 8-bit Y'CbCr with chroma at half width, to R'G'B' codes:
//
//   R = gain (Y - black) + red_cr Cr
//   G = gain (Y - black) - green_cb Cb - green_cr Cr
//   B = gain (Y - black) + blue_cb Cb
//
// Chroma is interpolated linearly, down and across. The arithmetic is in integers, so every target
// gives the same codes, and each is within 0.6 of the exact value.
#pragma once

#include <cstdint>

#include "kernels/rows.h"
#include "kernels/target.h"

namespace flyback::kernels {

// A row is even in width, and no narrower than this. Nothing outside it is read or written.
inline constexpr int kNarrowestYcbcrRow = 64;

struct YcbcrParams {
  static constexpr int kOne = 1 << 13;  // Of the five factors.
  std::int16_t black = 0;
  std::int16_t gain = 0;
  std::int16_t red_cr = 0;
  std::int16_t green_cb = 0;
  std::int16_t green_cr = 0;
  std::int16_t blue_cb = 0;
  bool chroma_is_centred = false;  // Between two pixels, and not on the left one.
};

struct YcbcrRows {
  const std::uint8_t* luma = nullptr;
  // Cb and Cr, from the rows that count for 3/4 and for 1/4. They may be the same.
  std::array<const std::uint8_t*, 2> near{};
  std::array<const std::uint8_t*, 2> far{};
  std::int16_t* scratch = nullptr;  // The width and 4 more.
  Rgb<std::uint8_t*> codes{};
};

using YcbcrKernel = void (*)(const YcbcrParams& params, const YcbcrRows& rows, int width);
YcbcrKernel ycbcr_kernel(Target target);

}  // namespace flyback::kernels
