#pragma once

#include "pipeline/base/image.h"

namespace flyback {

// SSIM (Wang, Bovik, Sheikh and Simoncelli, 2004) of two pictures of one size: its mean over
// windows of 8 x 8 pixels, 4 apart, and over the three channels. A smaller picture is one window.
double structural_similarity(const Picture& a, const Picture& b);

}  // namespace flyback
