// A function of the distance that an amplifier has still to go.
#pragma once

#include "kernels/fixed/volts.h"

namespace flyback::kernels {

// Distances under this use only half of each side's pieces, which fit in one table.
inline constexpr float kNarrowSwingV = 3.95F;

// Of a distance from 0 up to 8 V, and of one from -8 V up to 0. In kFixedVolt.
struct SlewCurve {
  // `volts_at(distance, rising)` is for a distance of 0 or more. A falling one's is negated.
  template <typename Function>
  static SlewCurve through(const Function& volts_at) {
    constexpr int kPieces = Curve::kPieces;
    constexpr double kPieceV = kFixedShare / kFixedVolt / kPieces;
    SlewCurve curve;
    curve.narrow = curve.rising = Curve::through([&](int piece, double part) {
      return kFixedVolt * volts_at(kPieceV * (piece + part), true);
    });
    curve.falling = Curve::through([&](int piece, double part) {
      return -kFixedVolt * volts_at(kPieceV * (kPieces - piece - part), false);
    });
    for (std::size_t k = 0; k < curve.narrow.terms.size(); ++k)
      std::copy_n(&curve.falling.terms[k][kPieces / 2], kPieces / 2,
                  &curve.narrow.terms[k][kPieces / 2]);
    return curve;
  }

  [[nodiscard]] float at(float error_v) const {
    const float share = error_v * kFixedVolt / kFixedShare;
    return (share < 0 ? falling.at(1 + share) : rising.at(share)) / kFixedVolt;
  }

  Curve rising;
  Curve falling;
  Curve narrow;
};

}  // namespace flyback::kernels
