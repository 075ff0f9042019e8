// Levels to a file's codes: code = zero + gain (level + rise), rounded and kept within its range.
#pragma once

#include "kernels/subsample/levels.h"
#include "kernels/target.h"

namespace flyback::kernels {

struct CodeRange {
  int bits = 8;  // Over 8, a code takes two bytes.
  int zero = 0;
  float gain = 0;  // Under 1.
  int lowest = 0;
  int highest = 0;
};

struct LevelRows {
  // The codes come from these two in turn, or from the first alone if the second is null.
  EvenAndOdd<const Fixed*> levels{};
  const Fixed* rise = nullptr;  // Is added to both.
};

// Writes `width` codes and nothing beyond.
using CodesKernel = void (*)(CodeRange range, LevelRows rows, std::uint8_t* codes, int width);
CodesKernel codes_kernel(Target target);

}  // namespace flyback::kernels
