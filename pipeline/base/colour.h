// CIE 1931 colorimetry.
#pragma once

#include "kernels/rows.h"

namespace flyback {

struct Chromaticity {
  double x = 0;
  double y = 0;
  bool operator==(const Chromaticity&) const = default;
};

using Triple = Rgb<double>;
using Matrix = Rgb<Triple>;

inline constexpr Rgb<Chromaticity> kSrgbPrimaries = {{{0.64, 0.33}, {0.30, 0.60}, {0.15, 0.06}}};

inline constexpr Rgb<Chromaticity> kBt2020Primaries = {
    {{0.708, 0.292}, {0.170, 0.797}, {0.131, 0.046}}};
// HDR's diffuse white (ITU-R BT.2408), in cd/m2.
inline constexpr double kHdrWhiteNits = 203;
inline constexpr double kDefaultPeakNits = 1000;

Triple operator*(const Matrix& matrix, const Triple& column);
Matrix operator*(const Matrix& left, const Matrix& right);
double determinant(const Matrix& matrix);
Matrix inverse(const Matrix& matrix);

// At a luminance of 1.
Triple xyz_of(Chromaticity colour);
// On the CIE daylight locus, 4000 K and up. 6500 gives D65.
Chromaticity daylight(double kelvin);
// From the amounts of three primaries to XYZ, scaled so that (1, 1, 1) is D65 at a luminance of 1.
Matrix xyz_from(const Rgb<Chromaticity>& primaries);
Matrix srgb_from_xyz();

}  // namespace flyback
