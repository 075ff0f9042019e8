// Numbers in 16 bits, of which a vector holds twice as many as of floats. The kernels in this
// folder do the work of their namesakes above it, over a narrower range of parameters.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <numbers>
#include <type_traits>

namespace flyback::kernels {

using Fixed = std::int16_t;

// What stands for 1. A step of light is a fifth of the darkest sRGB code.
inline constexpr float kFixedLight = 0x1p14F;
inline constexpr float kFixedShare = 0x1p15F;

inline Fixed to_fixed(float steps) {
  return static_cast<Fixed>(std::rint(std::max(-32767.0F, std::min(steps, 32767.0F))));
}
inline Fixed to_share(float share) { return to_fixed(share * kFixedShare); }

// The one that goes with this kind of number.
template <typename Number, typename ForFloat, typename ForFixed>
constexpr auto& either(ForFloat& for_float, ForFixed& for_fixed) {
  if constexpr (std::is_same_v<Number, Fixed>) {
    return for_fixed;
  } else {
    return for_float;
  }
}

// A function of 0 to 1, as eight polynomials end to end: a vector looks them up in its own
// registers. Shifting a share up past its piece's number leaves that number's last bit as the sign.
// So an even piece's polynomial is for 0 to 1, and an odd one's for -1 to 0.
template <int kTerms>
struct CurveOf {
  static constexpr int kPieces = 8;

  // `steps_at(piece, part)` is the value at that part of the way along a piece.
  template <typename Function>
  static CurveOf through(const Function& steps_at) {
    CurveOf curve;
    for (int piece = 0; piece < kPieces; ++piece) {
      // Chebyshev's nodes, except that a zero at either end stays one.
      std::array<double, kTerms> parts{};
      std::array<double, kTerms> fit{};
      for (int k = 0; k < kTerms; ++k)
        parts[k] = 0.5 - 0.5 * std::cos(std::numbers::pi * (k + 0.5) / kTerms);
      if (steps_at(piece, 0) == 0) parts.front() = 0;
      if (steps_at(piece, 1) == 0) parts.back() = 1;
      for (int k = 0; k < kTerms; ++k) fit[k] = steps_at(piece, parts[k]);
      for (double& part : parts) part -= piece % 2;
      // Newton's divided differences, and from them the powers' coefficients.
      for (int k = 1; k < kTerms; ++k) {
        for (int j = kTerms - 1; j >= k; --j)
          fit[j] = (fit[j] - fit[j - 1]) / (parts[j] - parts[j - k]);
      }
      for (int k = kTerms - 2; k >= 0; --k) {
        for (int j = k; j < kTerms - 1; ++j) fit[j] -= parts[k] * fit[j + 1];
      }
      for (int k = 0; k < kTerms; ++k) curve.terms[k][piece] = to_fixed(static_cast<float>(fit[k]));
    }
    return curve;
  }

  [[nodiscard]] float at(float share) const {
    const float pieces = std::clamp(share, 0.0F, 1.0F) * kPieces;
    const int piece = std::min(static_cast<int>(pieces), kPieces - 1);
    const float part = pieces - static_cast<float>(piece + piece % 2);
    float sum = 0;
    for (int k = kTerms - 1; k >= 0; --k) sum = sum * part + static_cast<float>(terms[k][piece]);
    return sum;
  }

  alignas(16) std::array<std::array<Fixed, kPieces>, kTerms> terms{};  // The constant first.
};
using Curve = CurveOf<3>;

}  // namespace flyback::kernels
