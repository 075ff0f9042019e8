"""Measurements on the TDA4856 and the TDA4821P in their test circuits."""

from dataclasses import dataclass, field, replace

import numpy as np

from instruments import bus, modeline, pulse_us, scope, writes

# Tables 5 and 6: subaddress, lowest bit, and the value under note 8's nominal conditions.
FIELDS = {
    "VMOIRE": (0x00, 0, 0), "HSIZE": (0x01, 0, 255), "VSC": (0x02, 6, 1), "HCORB": (0x02, 0, 0),
    "HTRAP": (0x03, 0, 32), "ACD": (0x04, 6, 0), "HCORT": (0x04, 0, 0), "VLIN": (0x05, 4, 0),
    "VLINBAL": (0x05, 0, 8), "HMOIRE": (0x06, 0, 0), "HPOS": (0x07, 0, 127), "MOD": (0x08, 7, 0),
    "VSIZE": (0x08, 0, 127), "VBLK": (0x09, 7, 0), "CLAMP": (0x09, 6, 0), "HPARAL": (0x09, 0, 32),
    "BLKDIS": (0x0A, 6, 0), "VGAIN": (0x0A, 0, 63), "FHMULT": (0x0B, 7, 0), "AGCDIS": (0x0B, 6, 0),
    "HPINBAL": (0x0B, 0, 32), "HFOCAD": (0x0C, 6, 0), "HFOCUS": (0x0C, 0, 0), "VPOS": (0x0D, 0, 64),
    "VFOCUS": (0x0E, 4, 0), "VOFFS": (0x0E, 0, 8), "VOVSCN": (0x0F, 6, 0), "HPIN": (0x0F, 0, 0),
}
WAKE = "i2c w2@0x46 0x1a 0x00\n"
SOFT_START = "i2c w2@0x46 0x1a 0x02\n"
READ_COUNTS = "i2c w1@0x3a 0x00 r21\n"
COUNTS = ("VsWidth", "VfstVid", "VlstVid", "Vperiod", "HsWidth", "HfstVid", "HlstVid", "Hperiod",
          "Hfbstrt", "Hfbstop")


@dataclass(frozen=True)
class Deflection:
    """A TDA4856 that has been started by its sheet's procedure, in a mode of 800 pixels a line."""

    fields: dict = field(default_factory=dict)
    then: str = ""
    line_khz: float = 31.45
    field_hz: float = 60
    sync_pixels: int = 96
    options: tuple = ()

    def __call__(self, **changes):
        """Fields in capitals, and the members above."""
        fields = {name: changes.pop(name) for name in list(changes) if name in FIELDS}
        return replace(self, fields={**self.fields, **fields}, **changes)

    @property
    def load(self):
        registers = dict.fromkeys(range(16), 0)
        for name, (subaddress, bit, nominal) in FIELDS.items():
            registers[subaddress] |= self.fields.get(name, nominal) << bit
        return writes(0x46, registers)

    @property
    def script(self):
        return f"{WAKE}{self.load}wait 80ms\n{SOFT_START}wait 200ms\n{self.then}"

    @property
    def mode(self):
        return modeline(self.line_khz, self.field_hz, self.sync_pixels)

    @property
    def line_us(self):
        return 1000 / self.line_khz

    def bus(self):
        """The answers to the transfers in `then`."""
        return bus(self.script, "--mode", self.mode, *self.options)[18:]

    def scope(self, probes, *options):
        return scope("pattern:white", probes, self.script, "--mode", self.mode, *self.options, *options)

    def field(self):
        return self.scope("vout,ewdrv,ascor,focus,blank,hunlock,hdrv,bdrv", "--field")

    def shape(self, probe):
        """Coefficients of 1, x, x^2, x^3 and x^4, with x from +1 at the top to -1 at the bottom."""
        rows = self.field()
        t_us = rows["t_us"] + self.line_us * 464.5 / 800  # Each line's middle pixel.
        blanking_us, field_us = 260, len(t_us) * self.line_us
        scan = t_us > blanking_us
        x = 1 - 2 * (t_us[scan] - blanking_us) / (field_us - blanking_us)
        return np.polynomial.polynomial.polyfit(x, rows[probe][scan], 4)

    def height_ma(self):
        return 2 * self.shape("vout")[1::2].sum()

    def pulse_us(self, probe):
        return pulse_us(self.scope("hsync,clamp,blank", "--step-ns", 4), probe)

    def flyback_us(self):
        """The flyback's middle after the sync's, within half a line."""
        late_us = np.mean(self.pulse_us("blank")) - np.mean(self.pulse_us("hsync"))
        return (late_us + self.line_us / 2) % self.line_us - self.line_us / 2

    def focus_line(self, place=0.5, lines_later=0):
        """A line at a share of the way down the picture."""
        visible = round(1000 * self.line_khz / self.field_hz) - 9
        return self.scope("focus", "--line", round(place * (visible - 1)) + lines_later)

    def focus_vertex_us(self, place=0.5, lines_later=0):
        """The parabola is locked to the flyback, so this times it to a fraction of a nanosecond."""
        line = self(HFOCUS=31).focus_line(place, lines_later)
        square, slope, _ = np.polyfit(line["t_us"][300:600] + self.line_us / 1600, line["focus"][300:600], 2)
        return -slope / (2 * square)


TDA4856 = Deflection()


def counts(answer):
    """The TDA4821P's registers (its Table 4), from the line that `flyback bus` prints."""
    data = [int(word, 16) for word in answer.split()]
    pairs = {name: data[2 * i] << 8 | data[2 * i + 1] for i, name in enumerate(COUNTS)}
    results = {name: pair / (256 if name.endswith("Width") else 16) for name, pair in pairs.items()}
    return {**results, "polarities": data[20]}


def has_flyback(answer):
    return counts(answer)["Hfbstrt"] != 0xFFF
