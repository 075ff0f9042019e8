#include "pipeline/base/colour.h"

#include "pipeline/base/numbers.h"

namespace flyback {
namespace {

double cofactor(const Matrix& m, int row, int column) {
  const int r1 = (row + 1) % 3;
  const int r2 = (row + 2) % 3;
  const int c1 = (column + 1) % 3;
  const int c2 = (column + 2) % 3;
  return m[r1][c1] * m[r2][c2] - m[r1][c2] * m[r2][c1];
}

template <typename Entry>
Matrix matrix_of(const Entry& entry) {
  Matrix matrix{};
  for (int row = 0; row < 3; ++row) {
    for (int column = 0; column < 3; ++column) matrix[row][column] = entry(row, column);
  }
  return matrix;
}

}  // namespace

Triple operator*(const Matrix& matrix, const Triple& column) {
  const auto dot = [&](const Triple& row) {
    return row[0] * column[0] + row[1] * column[1] + row[2] * column[2];
  };
  return {dot(matrix[0]), dot(matrix[1]), dot(matrix[2])};
}

Matrix operator*(const Matrix& left, const Matrix& right) {
  return matrix_of([&](int row, int column) {
    return (left * Triple{right[0][column], right[1][column], right[2][column]})[row];
  });
}

double determinant(const Matrix& m) {
  return m[0][0] * cofactor(m, 0, 0) + m[0][1] * cofactor(m, 0, 1) + m[0][2] * cofactor(m, 0, 2);
}

Matrix inverse(const Matrix& matrix) {
  return matrix_of([&](int i, int j) { return cofactor(matrix, j, i) / determinant(matrix); });
}

Triple xyz_of(Chromaticity colour) {
  return {colour.x / colour.y, 1, (1 - colour.x - colour.y) / colour.y};
}

Chromaticity daylight(double kelvin) {
  // CIE 15. The factor is the change in Planck's second constant since D65 was named.
  const double t = 1000 / (kelvin * 1.4388 / 1.4380);
  const double x = kelvin <= 7000 ? 0.244063 + t * (0.09911 + t * (2.9678 - t * 4.6070))
                                  : 0.237040 + t * (0.24748 + t * (1.9018 - t * 2.0064));
  return {x, -3 * square(x) + 2.87 * x - 0.275};
}

Matrix xyz_from(const Rgb<Chromaticity>& primaries) {
  const Matrix unit =
      matrix_of([&](int row, int column) { return xyz_of(primaries[column])[row]; });
  const Triple amounts = inverse(unit) * xyz_of(daylight(6500));
  return matrix_of([&](int row, int column) { return unit[row][column] * amounts[column]; });
}

Matrix srgb_from_xyz() { return inverse(xyz_from(kSrgbPrimaries)); }

}  // namespace flyback
