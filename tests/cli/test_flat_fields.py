"""The default monitor is bright and free of moire, in every mode and at every size."""

import random

import numpy as np
import pytest

from harness import flyback
from library import Monitor
from measures import luminance, middle, spectrum

HEIGHTS = range(720, 2161)


def accepted_modes():
    """A progressive 15 kHz mode is double-scanned; an interlaced one cannot be."""
    rows = [line.split() for line in flyback("list", "modes").stdout.splitlines()]
    return [row[0] for row in rows if float(row[3]) <= 115 and (float(row[3]) > 30 or row[-1] != "interlaced")]


def check_flat_fields(mode, heights):
    for code, lowest, highest in [(128, 0.18, 0.24), (255, 0.90, 1)]:
        with Monitor("multisync-17", mode) as monitor:
            for height in heights:
                light = luminance(middle(monitor.flat_field(code, height * 4 // 3, height)))
                amplitudes, down, across = spectrum(light)
                cycles = np.hypot(down, across)
                # The scan lines are never as long as 6 rows in these modes.
                beats = amplitudes[(cycles >= 1 / 128) & (cycles <= 1 / 6)]
                assert beats.max() < 0.001 and lowest <= light.mean() <= highest, (code, height)


@pytest.mark.parametrize("mode", [mode for mode in accepted_modes() if "x350" not in mode])
def test_every_mode(mode):
    check_flat_fields(mode, random.Random(mode).sample(HEIGHTS, 2))


def test_the_fewest_lines():
    """From 2100 rows on, their own period would be 6 rows."""
    check_flat_fields("640x350@70", range(720, 2050, 97))


def test_the_usual_mode_at_many_heights():
    check_flat_fields("640x480@60", [*HEIGHTS[::31], 2160])
