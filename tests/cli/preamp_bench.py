"""Measurements on a preamplifier in its test circuit."""

from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np

from instruments import (LINE_US, PIXEL_US, TO_FIELD_END, db, edges, modeline, pulse_us, scope,
                         striped_image, threshold, writes)

CHANNELS = "preamp.r,preamp.g,preamp.b"
OSD_WHITE = "pin fblk 1\npin osd.r 1\npin osd.g 1\npin osd.b 1\n"


@dataclass(frozen=True)
class Preamp:
    """A chip and what it has been sent. Levels are [red, green, blue]."""

    chip: str
    address: int
    registers: dict = field(default_factory=dict)
    then: str = ""
    options: tuple = ()

    def __call__(self, registers=None, then="", options=()):
        return replace(self, registers={**self.registers, **(registers or {})},
                       then=self.then + then, options=self.options + options)

    @property
    def script(self):
        return writes(self.address, self.registers) + self.then

    def scope(self, source, probes, *options):
        return scope(source, probes, self.script, "--preamp", self.chip, *self.options, *options)

    def _mean(self, first, last, point="preamp"):
        line = self.scope("pattern:window", CHANNELS + ",cathode.r,cathode.g,cathode.b")
        return np.array([line[f"{point}.{c}"][first:last].mean() for c in "rgb"])

    def blanking_v(self, point="preamp"):
        return self._mean(10, 90, point)

    def black_v(self):
        """Just after the blanking."""
        return self._mean(124, 200)

    def white_v(self):
        return self._mean(310, 618)

    def swing_v(self):
        """Against the black on both sides, so that a droop cancels."""
        return self.white_v() - (self._mean(200, 300) + self._mean(628, 728)) / 2

    def lift_v(self):
        return self.black_v() - self.blanking_v()

    def osd_v(self):
        return self(then=OSD_WHITE).black_v() - self.black_v()

    def with_black_dacs(self, control):
        """Red's DAC at 00h and green's at FFh."""
        return self({0: control, 7: 0, 8: 0xFF})

    def feedback_v(self):
        """The FB/R pins, during blanking."""
        line = self.scope("pattern:window", "fbr.r,fbr.g,fbr.b")
        return np.array([line[f"fbr.{c}"][10:90].mean() for c in "rgb"])

    def with_feedback_at(self, volts):
        return self(then="".join(f"pin fbr.{c} {volts}\n" for c in "rgb"))

    def reference_v(self, channel):
        """With the loop open, the voltage at FB/R at which the output swings from one end to the other."""
        return threshold(lambda volts: self.with_feedback_at(volts).blanking_v()[channel] > 1.4, 1, 7.4, 8)

    def blanking_delays_ns(self):
        """Taken in the monitor, where composite sync starts the pulse in the middle of a line."""
        def delay_ns(line):
            taken = scope("pattern:black", "clbl,preamp.g", "", "--preamp", self.chip, "--set", "signal.sync=composite",
                          "--blank-line", line, "--step-ns", 1, bare=False)
            pin, output = (taken[probe][6000:30000] for probe in ("clbl", "preamp.g"))
            return np.flatnonzero(np.diff(output > output.min() + np.ptp(output) / 2))[0] - np.flatnonzero(np.diff(pin > 1.4))[0]

        return delay_ns(0), delay_ns(8)

    def edges(self):
        volts = self.scope("pattern:window", "preamp.r", "--step-ns", 0.25)["preamp.r"]
        return edges(volts, 0.25, *(round(4000 * PIXEL_US * pixel) for pixel in (304, 624)))

    def noise_v(self):
        volts = self.scope("pattern:window", "preamp.r", "--step-ns", 0.25)["preamp.r"]
        return np.diff(volts[60000:80000]).std() / np.sqrt(2)

    def droop_v(self):
        """Over the 90% of a line at 60 kHz between two output clamp pulses."""
        line = self.scope("pattern:black", "preamp.r", "--mode", modeline(60))
        return -np.polyfit(line["t_us"][130:], line["preamp.r"][130:], 1)[0] * 0.9 * 1000 / 60

    def _input_slope_v_per_line(self, change, first, last):
        volts = self(then=TO_FIELD_END + change).scope("pattern:grey", "preamp.r", "--field")["preamp.r"]
        return np.polyfit(range(first, last), volts[first:last], 1)[0] * 0.7 / self.swing_v()[0]

    def clamp_ua(self):
        """From how fast the 10 nF at the input follows a step of the card's offset."""
        begin, end = pulse_us(self.scope("pattern:black", "clamp", "--step-ns", 5), "clamp")
        charge_pc = -1e4 * self._input_slope_v_per_line("set signal.offset_v=0.5\n", 9, 16)
        return (charge_pc - self.leakage_ua() * LINE_US) / (end - begin)

    def leakage_ua(self):
        return -1e4 * self._input_slope_v_per_line("set signal.sync=none\n", 40, 300) / LINE_US

    def clipped_v(self):
        """How far the output goes below black for 0.3 V below black at the input, unclamped."""
        short = ("--mode", modeline(31.5, blank_lines=1), "--line", 0)
        below, level = (
            self(then=f"wait 524l\nset signal.sync=none\nset signal.offset_v={offset_v}\n")
            .scope("pattern:black", "preamp.r", *short)["preamp.r"][150:].mean() for offset_v in (-0.3, 0))
        return level - below

    def transient_crosstalk_db(self):
        image = striped_image("red", [[255 * (160 <= x < 480), 0, 0] for x in range(640)], 480)
        line = self.scope(image, "preamp.r,preamp.g", "--step-ns", 0.5)
        near_edge = slice(24000, 24400)
        return db(np.ptp(line["preamp.r"][near_edge]) / np.ptp(line["preamp.g"][near_edge]))

    def _tones_v(self, megahertz, peak_to_peak_v):
        """A function that gives the amplitude of a frequency at a probe."""
        line = self.scope(_sines(megahertz), f"input.r,input.g,input.b,{CHANNELS}", "--fit", "stretch",
                          "--mode", "1280 4096 4200 5200 6400 16 16 18 420",
                          "--set", f"signal.amplitude_v={peak_to_peak_v}")
        window = slice(2800, 6000)  # Whole cycles of any multiple of 0.4 MHz.
        turns = 2j * np.pi * np.arange(3200) / 1280
        return lambda probe, mhz: abs(line[probe][window] @ np.exp(turns * mhz))

    def response_db(self, megahertz, peak_to_peak_v):
        """At three frequencies, one in each channel, against the gain for a steady level."""
        tone = self._tones_v(megahertz, peak_to_peak_v)
        gains = [tone(f"preamp.{c}", mhz) / tone(f"input.{c}", mhz) for c, mhz in zip("rgb", megahertz)]
        return db(gains / (self.swing_v() / 0.7))

    def bandwidth_mhz(self, near_mhz):
        megahertz = (near_mhz - 20, near_mhz, near_mhz + 20)
        return np.interp(3, -self.response_db(megahertz, 0.7), megahertz)

    def crosstalk_db(self, mhz, peak_to_peak_v=0.2):
        tone = self._tones_v((mhz, 0, 0), peak_to_peak_v)
        return db(tone("preamp.r", mhz) / tone("preamp.g", mhz))


@cache
def _sines(megahertz):
    phase = 2 * np.pi * np.outer(np.arange(4096) / 1280, megahertz)
    return striped_image("sines%s-%s-%s" % megahertz, np.round(127.5 - 127.5 * np.cos(phase)), 16)


# The conditions at the head of each sheet's characteristics.
TDA4886 = Preamp("tda4886", 0x44, {0: 0x08, 1: 0x10, 2: 0x26, 3: 0x0F, 4: 0x3F, 5: 0x3F, 6: 0x3F})
TDA4887 = Preamp("tda4887", 0x44, {0: 0x08, 1: 0x40, 2: 0xFF, 3: 0x0F, 4: 0xFF, 5: 0xFF, 6: 0xFF, 10: 1})
TDA9206 = Preamp("tda9206", 0x6E, {1: 0xFF, 2: 0, 3: 0xFF, 4: 0xFF, 5: 0xFF})


def tda9206_at(share):
    """Contrast and drive at a share of their maximum, as its sheet states its conditions."""
    return TDA9206({at: round(255 * share) for at in (1, 3, 4, 5)})
