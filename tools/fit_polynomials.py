#!/usr/bin/python3
"""Fits the polynomials that the kernels use in place of a cosine, a power and the sRGB curve.

Each is minimax: no other of its form has a smaller worst error.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
POINTS = 4001


@dataclass
class Fit:
    file: str
    what: str
    terms: Floats  # A row for each point, and a column for each coefficient.
    target: Floats

    def worst_error(self, coefficients: Floats) -> float:
        return float(np.abs(self.terms @ coefficients - self.target).max())

    def solve(self) -> Floats:
        """Lawson's method: least squares, with ever more weight where the error is largest."""
        weights = np.ones(len(self.target))
        for _ in range(3000):
            root = np.sqrt(weights)
            coefficients: Floats = np.linalg.lstsq(self.terms * root[:, None], self.target * root, rcond=None)[0]
            weights *= np.abs(self.terms @ coefficients - self.target)
            weights /= weights.sum()
        return coefficients


def powers(x: Floats, exponents: list[int]) -> Floats:
    return np.stack([x ** exponent for exponent in exponents], axis=1)


def fits() -> list[Fit]:
    unit = np.linspace(0, 1, POINTS)
    light = unit ** 3  # Dense in the dark, where the curve bends most.
    inverse_root = 1 / np.sqrt(np.maximum(light, 0.0042))
    codes = 255.0 * np.where(light < 0.0031308, 12.92 * light, 1.055 * light ** (1 / 2.4) - 0.055)
    return [
        Fit("kernels/beam.cc", "a line's profile, in the square of the distance from its edge",
            powers(unit / 2, [0, 2, 4, 6]), -np.cos(np.pi * unit)),
        Fit("kernels/fixed/beam.cc", "the same, as sin(pi w / 2)", powers(unit, [1, 3, 5]), np.sin(np.pi * unit / 2)),
        Fit("kernels/gun-inl.h", "log2(1 + x) - x", powers(unit, [1, 2, 3, 4]), np.log2(1 + unit) - unit),
        Fit("kernels/gun-inl.h", "2^(x + 1/2), with its error as a share of itself",
            powers(unit - 0.5, [0, 1, 2, 3]) / 2 ** unit[:, None], np.ones(POINTS)),
        Fit("kernels/face.cc", "the sRGB code over the light, in 1 / sqrt(light)",
            light[:, None] * powers(inverse_root, [1, 2, 3, 4, 0]), codes)]


def main() -> None:
    for fit in fits():
        coefficients = fit.solve()
        print(f"{fit.file}: {fit.what}, within {fit.worst_error(coefficients):.2g}")
        print("  " + ", ".join(f"{value:.8g}F" for value in coefficients))


if __name__ == "__main__":
    main()
