#pragma once

#include "io/regression/comparison.h"

namespace flyback {

// The worst frame as a PNG file's bytes: expected, actual and a heat map, side by side.
std::string diff_png(const Comparison& comparison);
// The same frame of the second file, alone.
std::string actual_png(const Comparison& comparison);

}  // namespace flyback
