"""Each chip against its datasheet's characteristics, through the bus and the probes.

Run this file as a program to write the tables into docs/chips.md.
"""

import pytest

import conformance_deflection
import conformance_preamps
from harness import ROOT

SHEETS = conformance_preamps.SHEETS + conformance_deflection.SHEETS
PAGE = ROOT / "docs/chips.md"
MARK = "<!-- The rest of this page is written by tests/cli/test_conformance.py. -->\n"


def tables():
    left_out = ("### Rows left out\n\n"
                f"These {sum(sheet.left_out_count() for sheet in SHEETS)} datasheet rows could be measured at a pin, "
                "but are not tested. Rows for currents, resistances,\n"
                "temperature coefficients and the bus's electrical characteristics are not tested either, "
                "and are not in this count.\n")
    parts = [*(sheet.markdown() for sheet in SHEETS), left_out, *(sheet.left_out_markdown() for sheet in SHEETS)]
    return "".join("\n" + part for part in parts)


@pytest.mark.parametrize("row", [pytest.param(row, id=f"{sheet.part}: {row.what}")
                                 for sheet in SHEETS for row in sheet.rows])
def test_row_is_within_its_limits(row):
    least, most = row.limits()
    assert least < most
    for value in row.values():
        assert least <= value <= most


def test_the_tables_in_the_docs_are_current():
    """Processors round differently, so a measured figure may be out by two in its last digit."""
    written, fresh = PAGE.read_text().split(MARK)[1].splitlines(), tables().splitlines()
    assert len(written) == len(fresh)
    for old, new in zip(written, fresh):
        if old == new:
            continue
        old_cells, new_cells = old.split(" | "), new.split(" | ")
        assert len(new_cells) == 6 and old_cells[:4] + old_cells[5:] == new_cells[:4] + new_cells[5:]
        last_digit = 10 ** -len(new_cells[4].partition(".")[2])
        assert float(old_cells[4]) == pytest.approx(float(new_cells[4]), abs=2.5 * last_digit), new


def test_the_readme_counts_the_rows():
    readme = " ".join((ROOT / "README.md").read_text().split())
    assert f"{sum(len(sheet.rows) for sheet in SHEETS)} rows" in readme
    assert f"[{sum(sheet.left_out_count() for sheet in SHEETS)} more](docs/chips.md#rows-left-out)" in readme


if __name__ == "__main__":
    PAGE.write_text(PAGE.read_text().split(MARK)[0] + MARK + tables())
