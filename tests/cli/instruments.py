"""A bench for the chips in their test circuits. Each set-up runs once, however often it is read."""

import atexit
import shutil
import tempfile
from functools import cache
from pathlib import Path

import numpy as np

from harness import flyback, write_image

# 640x480@60, the default mode: 96 pixels of sync, 48 of back porch, 640 of picture, 16 of front.
PIXEL_US = 1 / 25.175
LINE_US = 800 * PIXEL_US
# A script starts 35 lines into the 525, so a command after this comes just before V-sync.
TO_FIELD_END = "wait 490l\n"


@cache
def scope(source, probes, script="", *options, bare=True):
    """Each column by its name, `t_us` among them."""
    lines = flyback("scope", source, "--probe", probes, "-o", "-", "--script", "-", "--threads", 1,
                    *["--bare"] * bare, *options, input=script).stdout.splitlines()
    return dict(zip(lines[0].split(","), np.loadtxt(lines[1:], delimiter=",", ndmin=2).T))


def bus(script, *options, bare=True):
    return flyback("bus", "-", "--threads", 1, *["--bare"] * bare, *options,
                   input=script).stdout.splitlines()


def writes(address, registers):
    """One transfer for each {subaddress: value}."""
    return "".join(f"i2c w2@{address:#x} {at:#x} {value:#x}\n" for at, value in registers.items())


@cache
def _folder():
    folder = tempfile.mkdtemp()
    atexit.register(shutil.rmtree, folder)
    return Path(folder)


def striped_image(name, row, height):
    """Every line the same: `row` is [column] greys or [column, channel] codes."""
    return write_image(_folder() / f"{name}.ppm", np.broadcast_to(row, (height, *np.shape(row))))


def modeline(line_khz, field_hz=60, sync_pixels=96, blank_lines=9):
    """800 pixels a line, with the picture starting `blank_lines` after V-sync's leading edge."""
    lines = round(1000 * line_khz / field_hz)
    active = lines - blank_lines
    return f"{0.8 * line_khz} 640 656 {656 + sync_pixels} 800 {active} {active} {active + 1} {lines}"


def db(ratio):
    return 20 * np.log10(ratio)


def pulse_us(capture, probe):
    """When the one pulse of a logic probe begins and ends. It may run over the end of the line."""
    high, step_us = capture[probe] > 0.5, capture["t_us"][-1] / (len(capture["t_us"]) - 1)
    (begin,) = np.flatnonzero(high & ~np.roll(high, 1))
    return begin * step_us, (begin + high.sum()) * step_us


def threshold(is_past, before, past, halvings=6):
    """Where, between two values, a condition starts to hold."""
    for _ in range(halvings):
        middle = (before + past) / 2
        before, past = (before, middle) if is_past(middle) else (middle, past)
    return (before + past) / 2


def edges(volts, step_ns, first, last):
    """10-90% times and overshoots of a pulse, which starts near sample `first` and ends near `last`."""
    near, settled = round(15 / step_ns), round(45 / step_ns)
    low, high = volts[first - settled:first - near].mean(), volts[last - 2 * near:last - near].mean()
    up = (volts[first - near:first + settled] - low) / (high - low)
    down = (high - volts[last - near:last + settled]) / (high - low)

    def time_ns(edge):
        def crossing(level):
            after = np.argmax(edge > level)
            return after - (edge[after] - level) / (edge[after] - edge[after - 1])
        return (crossing(0.9) - crossing(0.1)) * step_ns

    return {"swing_v": high - low, "rise_ns": time_ns(up), "fall_ns": time_ns(down),
            "overshoot": 100 * (up.max() - 1), "undershoot": 100 * (down.max() - 1)}
