"""A row of a datasheet's characteristics, and the table of them in docs/chips.md."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np


@dataclass(frozen=True)
class Row:
    what: str
    least: float | None
    typical: float | None
    most: float | None
    unit: str
    measure: Callable  # May give a value for each channel.
    step: float = 0  # One register step: the tolerance where the typical value is 0.
    section: str = ""  # The heading of its table, where a chip has several.

    def limits(self):
        if self.least is not None or self.most is not None:
            return (-math.inf if self.least is None else self.least,
                    math.inf if self.most is None else self.most)
        margin = 0.5 if self.unit == "dB" else 0.05 * abs(self.typical) or self.step
        return self.typical - margin, self.typical + margin

    def values(self):
        return np.atleast_1d(self.measure())

    def decimals(self):
        """Three digits, or as many as the sheet gives."""
        scale = next((abs(v) for v in (self.typical, self.most, self.least, self.step) if v), 1)
        stated = len(f"{scale:g}".partition(".")[2])
        return 1 if self.unit == "dB" else min(max(2 - math.floor(math.log10(scale)), stated), 3)

    def cells(self):
        figures = ["" if value is None else f"{value:g}" for value in (self.least, self.typical, self.most)]
        measured = round(float(self.values().mean()), self.decimals()) + 0.0
        return [self.what, *figures, f"{measured:.{self.decimals()}f}", self.unit]


def in_sections(sections):
    return [replace(row, section=heading) for heading, rows in sections.items() for row in rows]


@dataclass(frozen=True)
class Sheet:
    part: str
    rows: list
    left_out: dict  # Each reason, and the sheet's symbols for the rows that it keeps out.

    def left_out_count(self):
        return sum(map(len, self.left_out.values()))

    def markdown(self):
        lines = [f"### {self.part}, measured"]
        for section, rows in groupby(self.rows, lambda row: row.section):
            if section:
                lines += ["", f"#### {section}"]
            lines += ["", "| Parameter | Min | Typ | Max | Measured | Unit |", "|---|--:|--:|--:|--:|---|"]
            lines += ["| " + " | ".join(row.cells()) + " |" for row in rows]
        return "\n".join(lines) + "\n"

    def left_out_markdown(self):
        lines = [f"#### {self.part}, left out", "", "| Datasheet row | Why it is not tested |", "|---|---|"]
        lines += [f"| {row} | {why} |" for why, rows in self.left_out.items() for row in rows]
        return "\n".join(lines) + "\n"
