"""A waveform monitor for composite samples, and hacktv as an encoder that is not ours.

Figures are from SMPTE 170M and ITU-R BT.470. Angles are from +U."""

import functools
import subprocess
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Standard:
    name: str
    subcarrier_hz: float
    line_hz: float
    lines: int
    picture_us: tuple
    burst_us: tuple
    ire_v: float  # A hundredth of blanking to white.
    sync_v: float
    burst_v: float  # Peak to peak.
    bars: tuple  # Luma and colour, peak to peak, of the 75% bars from yellow to blue.
    bar_unit_v: float

    @property
    def rate(self):
        return 4 * self.subcarrier_hz


NTSC = Standard("ntsc", 315e6 / 88, 315e6 / 88 / 227.5, 525, (9.2, 62.06), (5.31, 7.82), 1 / 140, -40 / 140, 40 / 140,
                ((68.97, 62.07), (56.13, 87.74), (48.22, 81.93), (36.15, 81.93), (28.24, 87.74), (15.41, 62.07)),
                1 / 140)
PAL = Standard("pal", 4433618.75, 15625, 625, (10.5, 62.5), (5.6, 7.86), 0.007, -0.3, 0.3,
               ((465.2, 469.7), (368.0, 664.0), (308.2, 620.0), (216.8, 620.0), (157.0, 664.0), (59.9, 469.7)), 0.001)
BAR_ANGLES = (167.1, 283.5, 240.7, 60.7, 103.5, 347.1)
BAR_CODES = 191 * np.array([(1, 1, 0), (0, 1, 1), (0, 1, 0), (1, 0, 1), (1, 0, 0), (0, 0, 1)])


@functools.cache
def hacktv_bars(standard, rate, frames=2):
    """Volts. hacktv's default output is a radio, hence `-o file:`."""
    command = ["hacktv", "-o", "file:-", "-t", "int16", "-m", standard.name, "-s", str(round(rate)), "test:colourbars"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as hacktv:
        data = hacktv.stdout.read(2 * frames * standard.lines * round(rate / standard.line_hz))
        hacktv.kill()
    return np.frombuffer(data, "<i2") / 32767


def turn(degrees):
    """The same angle, from -180 to 180."""
    return (np.asarray(degrees) + 180) % 360 - 180


class Waveform:
    """Samples whose first is line 1's sync edge. Lines count from 1, and run on past the frame."""

    def __init__(self, volts, standard, rate=None, line_hz=None):
        self.volts, self.standard = volts, standard
        self.rate = rate or standard.rate
        self.line_samples = self.rate / (line_hz or standard.line_hz)

    def indices(self, line, from_us, to_us):
        start = (line - 1) * self.line_samples
        return np.arange(round(start + from_us * 1e-6 * self.rate), round(start + to_us * 1e-6 * self.rate))

    def fit(self, line, from_us, to_us):
        """The level, and the colour as U + jV against the first sample's subcarrier, by least squares."""
        at = self.indices(line, from_us, to_us)
        phase = 2 * np.pi * self.standard.subcarrier_hz / self.rate * at
        level, u, v = np.linalg.lstsq(np.stack([np.ones(len(at)), np.sin(phase), np.cos(phase)], 1),
                                      self.volts[at], rcond=None)[0]
        return level, complex(u, v)

    def burst(self, line):
        start, end = self.standard.burst_us
        return self.fit(line, start + 0.5, end - 0.5)[1]

    def colour(self, line, from_us, to_us):
        """As it was sent: against the burst, and with PAL's switch undone."""
        reference = self.burst(line) + self.burst(line + 1)
        colour = self.fit(line, from_us, to_us)[1] * -abs(reference) / reference
        is_switched = self.standard is PAL and (self.burst(line) / reference).imag > 0
        return colour.conjugate() if is_switched else colour

    def pulses(self):
        """The start of each sync pulse but the first, in lines, and its length in us, at half height."""
        below = self.standard.sync_v / 2 - self.volts
        before = np.flatnonzero(np.diff(below > 0))
        times = before + below[before] / (below[before] - below[before + 1])
        times = times[np.argmax(below[before] <= 0):]
        starts, ends = times[0:-1:2], times[1::2]
        lengths_us = 1e6 * (ends - starts) / self.rate
        kept = (lengths_us > 1) & (starts > 1)
        return starts[kept] / self.line_samples, lengths_us[kept]


def from_rgb(codes):
    """Y, and U + jV, with 1 from black to white."""
    red, green, blue = np.moveaxis(np.asarray(codes) / 255, -1, 0)
    luma = 0.299 * red + 0.587 * green + 0.114 * blue
    return luma, 0.492 * (blue - luma) + 0.877j * (red - luma)
