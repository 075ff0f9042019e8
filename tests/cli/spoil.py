"""Spoils each figure of the chips' models in turn, and looks for a conformance row that then fails.

A copy of the source is built once, with each figure multiplied by a factor that the environment can set.
FLYBACK names where that is to be, as FOLDER/build/flyback. An argument picks the figures whose line has that text.
"""

import os
import re
import shutil
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass

import numpy as np

import conformance_deflection
import conformance_preamps
import instruments
from harness import FLYBACK, ROOT

SHEETS = conformance_preamps.SHEETS + conformance_deflection.SHEETS
FACTORS = (1.5, 0.5, 8, 0.1)
SHEETS_OF = {"tda4886": ["TDA4886"], "tda4887": ["TDA4887PS"], "tda488x": ["TDA4887PS"], "tda9206": ["TDA9206"],
             "preamp_circuit": ["TDA4886"], "tda4856": ["TDA4856"], "tda4821p": ["TDA4821P"]}
SPOILER = """#include <cstdio>
#include <cstdlib>
inline double spoilt(int figure, double value) {
  static const struct Wish {
    int figure = -1;
    double factor = 1;
    Wish() { if (const char* text = std::getenv("FLYBACK_SPOIL")) std::sscanf(text, "%d %lf", &figure, &factor); }
  } wish;
  return figure == wish.figure ? wish.factor * value : value;
}
"""
NUMBER = r"(?<![\w.])\d+(?:\.\d+)?(?:e-?\d+)?(?![\w.])"
# The parts of a line that hold figures, and not addresses, codes or bit numbers.
PLACES = [r"\bdouble k\w+ = (.*?);", r"^    \.\w+ = (.*),", r"^    double \w+ = (.*?);",
          r'" ?(?:%|V|ns|us)", (.*?)(?:, +\{|\};)', r"\{(?:0x\w+|\d+(?:\.\d+)?), ([^{}]*?)\}",
          r"kClampWidthsNs = (.*);"]
DECIMAL = r"(?<![\w.])\d+\.\d+(?![\w.])"

# Figures that no row of a sheet holds, by a text of their line.
UNHELD = {
    "The sheet gives no figure, so it is a tuning choice.": [
        "kClampSaturatesV =", "kInputRangeV =", "kLoopStepV =", "kPhasePullNs =", "kCoincidence =", "kPll1FollowsNs =",
        "kDetectorFollowsNs =", "kStretchNs ="],
    "A part of the board, or a condition of measurement.": ["kPullUpV =", "coupling_nf = 100", "kClampTimedAtV ="],
    "Arithmetic, or a value to start from.": [
        "kNegligible =", "phase_error_ = wrap(", "retrace_from_ramp", "agc_share = 0.7", "hdrv_off_share = 1",
        "broad_share", "const double share = std::min(most_v"],
    "It only labels the benchmark or the commentary.": ["rated_mhz =", "to_db(0.7 *", "full_swing_v = 4,"],
}
# The same, where the line has other figures that are held: the swing at which the TDA9206's edges were fitted.
UNHELD_FIGURES = [("tda9206", "5.6")]


@dataclass(frozen=True)
class Figure:
    number: int
    file: str
    line: str
    text: str


def with_spoilers(file, figures):
    lines = []
    for line in file.read_text().splitlines():
        code = "" if "fmt::format" in line else line.partition("//")[0]
        spans = {match.span() for match in re.finditer(DECIMAL, code)}
        for place in PLACES:
            for part in re.finditer(place, code):
                spans |= {(part.start(1) + match.start(), part.start(1) + match.end())
                          for match in re.finditer(NUMBER, part[1])}
        written = line
        for begin, end in sorted(spans, reverse=True):
            if float(line[begin:end]) != 0 and not re.search(r"register_count|bits\(|registers_ =", line[:end][-24:]):
                figures.append(Figure(len(figures), file.stem, line.strip(), line[begin:end]))
                written = f"{written[:begin]}spoilt({figures[-1].number}, {line[begin:end]}){written[end:]}"
        lines.append(written)
    return "\n".join(lines) + "\n"


def without_constant_folding(text):
    kinds = "double|Field|PreampTraits|std::array(?:<(?:Point|Field|Adjustment|double)| kFields)"
    text = re.sub(rf"constexpr ({kinds})(?![^=;]*\()", r"const \1", text)
    return text.replace("static const ", "static inline const ")


def build(folder):
    figures, source = [], folder / "source"
    others = shutil.ignore_patterns("build", ".git", "chips", "firmware")
    shutil.copytree(ROOT, source, ignore=others, dirs_exist_ok=True)
    for file in [*sorted(ROOT.glob("pipeline/chips/*")), *ROOT.glob("pipeline/firmware/*")]:
        has_figures = any(file.stem.startswith(stem) for stem in SHEETS_OF)
        text = '#include "spoiler.h"\n' + with_spoilers(file, figures) if has_figures else file.read_text()
        write_if_changed(source / file.relative_to(ROOT), without_constant_folding(text))
    write_if_changed(source / "spoiler.h", "#pragma once\n" + SPOILER)
    subprocess.run(["cmake", "-S", source, "-B", folder / "build", "-G", "Ninja", "-DFLYBACK_BUILD_PLUGIN=OFF",
                    "-DCMAKE_UNITY_BUILD=ON", "--log-level=WARNING"], check=True)
    subprocess.run(["cmake", "--build", folder / "build", "--target", "flyback"], check=True)
    return figures


def write_if_changed(path, text):
    if not path.exists() or path.read_text() != text:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)


def fails(row):
    least, most = row.limits()
    try:
        return not all(least <= value <= most for value in row.values())
    except (AssertionError, IndexError, TypeError, ValueError, np.linalg.LinAlgError):
        return True  # What it was to measure is not there at all.


def forget_measurements():
    for module in (instruments, conformance_preamps, conformance_deflection):
        for name, function in vars(module).items():
            if hasattr(function, "cache_clear") and name != "_folder":
                function.cache_clear()


def failing_row(figure):
    """Rows that have the figure, or a word of its line, come first."""
    parts = next(parts for stem, parts in SHEETS_OF.items() if figure.file.startswith(stem))
    words = {word.lower() for word in re.findall(r"[A-Z]{3,}|[A-Za-z][a-z0-9]{2,}", figure.line)}
    rows = sorted((row for sheet in SHEETS if sheet.part in parts for row in sheet.rows),
                  key=lambda row: -sum(word in row.what.lower() for word in words)
                  - 2 * (abs(row.typical or 0) == float(figure.text)))
    for tried, factor in [(rows[:4], factor) for factor in FACTORS] + [(rows[4:], factor) for factor in FACTORS[-2:]]:
        os.environ["FLYBACK_SPOIL"] = f"{figure.number} {factor}"
        forget_measurements()
        if row := next(filter(fails, tried), None):
            return f"x{factor} fails '{row.what}'"
    return None


def main(figures):
    assert not any(fails(row) for sheet in SHEETS for row in sheet.rows), "a row fails with nothing spoilt"
    unheld = sum(UNHELD.values(), [])
    tried = [figure for figure in figures
             if not any(text in figure.line for text in unheld) and (figure.file, figure.text) not in UNHELD_FIGURES]
    wanted = [figure for figure in tried if "".join(sys.argv[1:]) in figure.line]
    missed = 0
    with ProcessPoolExecutor() as pool:
        for figure, result in zip(wanted, pool.map(failing_row, wanted)):
            print(f"{figure.file}: {figure.text} in `{figure.line}`: {result or 'NO ROW FAILS'}", flush=True)
            missed += result is None
    print(f"{len(wanted) - missed} of {len(wanted)} figures are held by a row; "
          f"{len(figures) - len(tried)} more are listed as held by none")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main(build(FLYBACK.parent.parent)))
