#pragma once

#include <vector>

#include "kernels/fixed/face.h"
#include "pipeline/tube/look.h"

namespace flyback {

// Rounding a regular pattern to 8 bits would give it harmonics, and they would beat. The dither is
// the same in every frame, so a still picture stays still. A tube with no pattern has none.
class Dither {
 public:
  explicit Dither(const TunedTube& tuned) : codes_(kPeriod + kernels::kStripWidth) {
    const bool has_pattern = tuned.gun.spot_mm > 0 || tuned.tube.mask != MaskKind::kNone;
    for (std::size_t i = 0; i < codes_.size(); ++i) {
      codes_[i] = has_pattern ? as_float(kMostCodes * scramble_signed(0, i % kPeriod)) : 0;
      fixed_.push_back(kernels::to_fixed(codes_[i] * kernels::kFixedCode));
    }
  }

  // A strip's worth.
  template <typename Light>
  [[nodiscard]] const Light* at(int row, int first_column) const {
    return &kernels::either<Light>(
        codes_, fixed_)[(scramble(1, static_cast<std::uint64_t>(row)) + first_column) % kPeriod];
  }

 private:
  // Tuning choices.
  static constexpr int kPeriod = 2048;
  static constexpr double kMostCodes = 0.4;  // Either way.

  std::vector<float> codes_;
  std::vector<kernels::Fixed> fixed_;
};

}  // namespace flyback
