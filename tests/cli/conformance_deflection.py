"""The characteristics of the TDA4856 and the TDA4821P, as their sheets give them."""

from functools import cache
from itertools import count

import numpy as np

from conformance import Row, Sheet, in_sections
from deflection_bench import READ_COUNTS, SOFT_START, TDA4856, WAKE, counts, has_flyback
from instruments import LINE_US, bus, modeline, scope, threshold

_ = None
chip = TDA4856
NO_SYNC = ("--set", "signal.sync=none")
STRETCHED = chip(VOVSCN=1, VPOS=127)


def of_height(milliamps):
    return 100 * milliamps / chip.height_ma()


def of_line(microseconds):
    return 100 * microseconds / chip.line_us


def centre(**fields):
    return of_height(chip(**fields).shape("vout")[0])


def vpos_at_64():
    """VGAIN scales what VPOS adds and not what VOFFS adds, which tells the two apart."""
    return (centre() - centre(VGAIN=0)) / (1 - chip(VGAIN=0).height_ma() / chip.height_ma())


def slope_lost(**fields):
    """At the top and at the bottom, against the middle."""
    slope = np.polynomial.Polynomial(chip(**fields).shape("vout")).deriv()
    return 100 * (1 - slope(np.array([1, -1])) / slope(0))


def corner_v(row, **fields):
    return chip(**fields).field()["ewdrv"][row] - chip.field()["ewdrv"][row]


def phase_bend(code):
    """Parallelogram and pin balance, as the picture's shift to the right. Note 6 gives VSIZE."""
    bent = chip(VSIZE=63, ACD=1, HPARAL=code, HPINBAL=code)
    top, middle, bottom = (-of_line(bent.focus_vertex_us(place)) for place in (0, 0.5, 1))
    return top - bottom, (top + bottom) / 2 - middle


def horizontal_moire(**fields):
    return abs(of_line(chip(**fields).focus_vertex_us() - chip(**fields).focus_vertex_us(lines_later=1)))


def vertical_moire(**fields):
    return abs(centre(**fields) - centre(**fields, then="wait 1f\n"))


def precorrection_ns(code):
    middle_of_scan_us = (np.mean(chip.pulse_us("blank")) + chip.line_us / 2) % chip.line_us
    return 1000 * (middle_of_scan_us - chip(HFOCAD=code).focus_vertex_us())


def blanking_us(vblk):
    fast = chip(VBLK=vblk, line_khz=110)
    return fast.field()["blank"].sum() * fast.line_us


def free_running_hz():
    rows = chip(field_hz=15, options=NO_SYNC).field()
    first, second = np.flatnonzero(np.diff(rows["vout"]) > 0.1)[:2]
    return 1e6 / (rows["t_us"][second] - rows["t_us"][first])


def free_running_khz():
    line = chip(HFOCUS=31, line_khz=10, options=NO_SYNC).scope("focus", "--step-ns", 20)
    first, second = np.flatnonzero(np.diff(1.0 * (line["focus"] > 3)) > 0)[:2]
    return 1e3 / (line["t_us"][second] - line["t_us"][first])


def lock_ms(from_khz, to_khz):
    """From the first line of the new mode. Its fields are 50 ms long, so that few need capturing."""
    for fields in count():
        wait = f"wait {fields}f\n" if fields else ""
        rows = chip(line_khz=from_khz, then=f"mode {modeline(to_khz, 20)}\n{wait}").field()
        if not rows["hunlock"].all() or fields == 3:
            return 50 * fields + rows["t_us"][rows["hunlock"] > 0][-1] / 1000


def xray_v():
    sweep = np.arange(6, 6.8, 0.01)
    answers = chip(then="".join(f"pin xray {volts:.2f}\nwait 2f\n{READ_COUNTS}" for volts in sweep)).bus()
    return sweep[[has_flyback(answer) for answer in answers].index(False)]


def xray_us():
    fast = chip(line_khz=125)
    pulses = "".join(f"pin xray 7\nwait {lines}l\npin xray free\nwait 3f\n{READ_COUNTS}" for lines in range(1, 9))
    return (1 + [has_flyback(answer) for answer in fast(then=pulses).bus()].index(False)) * fast.line_us


@cache
def bus_thresholds_v():
    sweep = [*range(900, 700, -1), *range(700, 900)]
    answers = bus("".join(f"pin deflection.vcc {cv / 100}\n{WAKE}" for cv in sweep))
    first = answers.index("nack 0")
    return sweep[first] / 100, sweep[answers.index("ack", first)] / 100


def blanking_supply_v():
    return threshold(lambda volts: chip(then=f"pin deflection.vcc {volts}\n").field()["blank"].all(), 9.25, 8.15, 4)


def clamp_us(clamp, sync_pixels=96):
    """Its beginning and end, from the leading edge of the sync; and the sync's end."""
    pulsed = chip(CLAMP=clamp, sync_pixels=sync_pixels)
    return *pulsed.pulse_us("clamp"), pulsed.pulse_us("hsync")[1]


def parabola_v(**changes):
    return chip(HPIN=63, **changes).shape("ewdrv")[2]


def integration_us(line_khz):
    """From V-sync to the blanking that it starts."""
    line = chip(line_khz=line_khz, options=("--set", "signal.sync=composite")).scope("clbl", "--blank-line", 0, "--step-ns", 20)
    return line["t_us"][np.flatnonzero(line["clbl"] < 1.2)[-1]]


def video_slicing_mv():
    """The sync's trailing edge takes 625 ns to rise by 300 mV, and the clamp pulse follows its crossing."""
    slow = chip(options=("--set", "signal.sync=green", "--set", "signal.edge_ns=500"))
    return 1000 * (slow.pulse_us("clamp")[0] - clamp_us(0)[0]) * 300 / 625


def locks_to(sync_pixels):
    return not chip(sync_pixels=sync_pixels).field()["hunlock"].any()


def widest_hsync():
    def is_unlocked(pixels):
        mode = f"25.16 400 410 {410 + round(pixels)} 800 515 515 516 524"
        return chip(then=f"mode {mode}\nwait 0.2s\n").field()["hunlock"].any()
    return 100 * threshold(is_unlocked, 100, 356, 8) / 800


def pin_levels(probe):
    """During vertical blanking, and during the scan."""
    return chip.scope(probe, "--field")[probe][[3, 200]]


def clamp_slope_ns_per_v():
    volts = chip.scope("clbl", "--step-ns", 1)["clbl"]
    return (np.argmax(volts > 4) - np.argmax(volts > 2)) / 2


def hunlock_blanking_us(vblk):
    fast = chip(VBLK=vblk, line_khz=110)
    return (fast.scope("hunlock_v", "--field")["hunlock_v"] > 0.6).sum() * fast.line_us


def least_blanking_supply_v():
    return threshold(lambda volts: chip(then=f"pin deflection.vcc {volts}\n").scope("clbl")["clbl"].max() < 1.7, 6.4, 0)


def restarts_after_xray(xsel, dip_v):
    dip = f"pin deflection.vcc {dip_v}\nwait 2l\npin deflection.vcc free\n"
    script = f"pin xsel {xsel}\npin xray 7\nwait 1f\npin xray free\n{dip}{chip.script}{READ_COUNTS}"
    return has_flyback(chip(then=script).bus()[-1])


@cache
def latch_supply_v():
    return threshold(lambda volts: restarts_after_xray(1, volts), 6.4, 0)


@cache
def soft_start():
    """In one field of 100 ms."""
    slow = chip(field_hz=10)
    return scope(
        "pattern:white", "hpll2,hdrv,bdrv,hunlock", f"{WAKE}{chip(BLKDIS=1).load}wait 3130l\n{SOFT_START}", "--mode", slow.mode, "--field")


def hpll2_v(probe, end):
    """Where that output begins to move (0), or has arrived (-1)."""
    return soft_start()["hpll2"][np.flatnonzero(np.diff(soft_start()[probe]))[end] + 1]


def flyback_without_precorrection_us():
    def is_uncorrected(blank_pixels):
        mode = f"12.8 {800 - round(blank_pixels)} 720 780 800 257 257 258 266"
        early, late = (scope("pattern:white", "focus", chip(HFOCUS=31, HFOCAD=code).script, "--mode", mode)["focus"] for code in (0, 3))
        return np.array_equal(early, late)
    return 0.6 * threshold(is_uncorrected, 96, 224, 7) / 12.8  # The flyback takes 60% of the blanking.


def each(name, unit, typicals, measure, step=0):
    """A row for each code of a register that has only typical values."""
    return [Row(f"{name} = {code}", _, typical, _, unit, lambda code=code: measure(code), step)
            for code, typical in typicals.items()]


VERTICAL_ROWS = [
    Row("Vertical current, peak to peak", 0.76, 0.85, 0.94, "mA", chip.height_ma),
    Row("Vertical current at 50 Hz", 0.76, 0.85, 0.94, "mA", chip(field_hz=50).height_ma),
    Row("Vertical current at 160 Hz", 0.76, 0.85, 0.94, "mA", chip(field_hz=160).height_ma),
    Row("Vertical offset error", -2.5, _, 2.5, "%", centre),
    Row("Vertical linearity error", -1.5, _, 1.5, "%", lambda: abs(slope_lost()).max()),
    *each("VGAIN", "%", {0: 70}, lambda code: of_height(chip(VGAIN=code).height_ma())),
    *each("VSIZE", "%", {0: 60}, lambda code: of_height(chip(VSIZE=code).height_ma())),
    Row("VOVSCN, VSIZE = 0", _, 70, _, "%", lambda: of_height(chip(VOVSCN=1, VSIZE=0).height_ma())),
    Row("VOVSCN, VSIZE = 127", 115.9, 116.8, 117.7, "%", lambda: of_height(chip(VOVSCN=1).height_ma())),
    Row("VSMOD, 120 uA", _, -7, _, "%", lambda: of_height(chip(then="pin vsmod 120\n").height_ma()) - 100),
    *each("VOFFS", "%", {0: -4, 8: 0.25, 15: 4}, lambda code: centre(VOFFS=code) - vpos_at_64()),
    *each("VPOS", "%", {0: -11.5, 64: 0.09, 127: 11.5}, lambda code: centre(VPOS=code) - centre() + vpos_at_64()),
    *each("VLIN", "%", {0: 2, 15: 46}, lambda code: slope_lost(VSC=0, VLIN=code).mean()),
    Row("VLIN = 15, VSC = 1", _, 0, _, "%", lambda: slope_lost(VLIN=15).mean(), step=44 / 15),
    Row("Symmetry of the S-correction", -0.7, _, 0.7, "%", lambda: of_height(chip(VSC=0, VLIN=15).shape("vout")[2])),
    *[Row(f"VLINBAL = {code}", *limits, "%", lambda code=code: of_height(chip(VLINBAL=code).shape("vout")[2]))
      for code, limits in {0: (-1.85, -1.4, -0.95), 8: (_, 0.08, _), 15: (0.95, 1.4, 1.85)}.items()],
    *each("VMOIRE", "%", {0: 0, 63: 0.08}, lambda code: vertical_moire(VMOIRE=code), step=0.08 / 63),
    Row("VMOIRE = 63, MOD = 1", _, 0, _, "%", lambda: vertical_moire(VMOIRE=63, MOD=1), step=0.08 / 63),
    Row("Vertical free-running frequency", 40, 42, 43.3, "Hz", free_running_hz),
    Row("Vertical blanking, VBLK = 0", 220, 260, 300, "us", lambda: blanking_us(0)),
    Row("Vertical blanking, VBLK = 1", 305, 350, 395, "us", lambda: blanking_us(1)),
]

EAST_WEST_ROWS = [
    Row("EWDRV, bottom", 1.05, 1.2, 1.35, "V", lambda: chip.shape("ewdrv")[0]),
    Row("EWDRV, highest", 7, _, _, "V",
        lambda: STRETCHED(HSIZE=0, HPIN=63, HTRAP=0, VSC=0).field()["ewdrv"].max()),
    *each("HSIZE", "V", {0: 3.6, 255: 0.13}, lambda code: chip(HSIZE=code).shape("ewdrv")[0] - 1.2),
    *each("HPIN", "V", {0: 0.04, 63: 1.42}, lambda code: chip(HPIN=code).shape("ewdrv")[2]),
    *each("HCORT", "V", {0: 0.2, 63: -0.64}, lambda code: corner_v(0, VSC=0, HCORT=code, HCORB=63 - code)),
    *each("HCORB", "V", {0: 0.2, 63: -0.64}, lambda code: corner_v(-1, VSC=0, HCORT=63 - code, HCORB=code)),
    Row("HCORT = HCORB = 63, VSC = 1", _, 0, _, "V", lambda: chip(HCORT=63, HCORB=63).shape("ewdrv")[4],
        step=0.84 / 63),
    *each("HTRAP", "V", {0: 0.5, 32: -0.01, 63: -0.5}, lambda code: 2 * chip(HTRAP=code).shape("ewdrv")[1]),
    Row("HSMOD, 120 uA", _, 0.69, _, "V",
        lambda: chip(then="pin hsmod 120\n").shape("ewdrv")[0] - chip.shape("ewdrv")[0]),
    Row("Parabola, FHMULT, 70 kHz", _, 1.42, _, "V", lambda: parabola_v(FHMULT=1, line_khz=70)),
    Row("Parabola, FHMULT, 31.45 kHz (formula; the table has 0.72)", _, 0.638, _, "V", lambda: parabola_v(FHMULT=1)),
]

PHASE_ROWS = [
    *each("ASCOR sawtooth, HPARAL", "V", {0: -0.825, 32: 0.05, 63: 0.825},
          lambda code: 2 * chip(HPARAL=code, HPINBAL=code).shape("ascor")[1]),
    *each("ASCOR parabola, HPINBAL", "V", {0: -1, 32: 0.05, 63: 1},
          lambda code: chip(HPARAL=code, HPINBAL=code).shape("ascor")[2]),
    Row("ASCOR, centre", _, 4, _, "V", lambda: chip.shape("ascor")[0]),
    Row("ASCOR, highest", _, 6.5, _, "V", lambda: STRETCHED(HPARAL=63, HPINBAL=63).field()["ascor"].max()),
    Row("ASCOR, lowest", _, 1.9, _, "V", lambda: STRETCHED(HPARAL=0, HPINBAL=0).field()["ascor"].min()),
    *each("HPOS", "%", {0: -13, 127: 0, 255: 13}, lambda code: -of_line(chip(HPOS=code).flyback_us()), step=26 / 255),
    *each("Phase, HPARAL", "%", {0: -1.2, 32: 0.02, 63: 1.2}, lambda code: phase_bend(code)[0]),
    *each("Phase, HPINBAL", "%", {0: -1.2, 32: 0.02, 63: 1.2}, lambda code: phase_bend(code)[1]),
    *each("HMOIRE", "%", {0: 0, 63: 0.07}, lambda code: horizontal_moire(HMOIRE=code), step=0.07 / 63),
    Row("HMOIRE = 63, MOD = 1", _, 0, _, "%", lambda: horizontal_moire(HMOIRE=63, MOD=1), step=0.07 / 63),
]

FOCUS_ROWS = [
    *each("HFOCUS", "V", {0: 0.06, 31: 3.3}, lambda code: np.ptp(chip(HFOCUS=code).focus_line()["focus"])),
    *each("VFOCUS", "V", {0: 0.02, 15: 1.1}, lambda code: chip(VFOCUS=code).shape("focus")[2]),
    *each("HFOCAD", "ns", {0: 300, 1: 350, 2: 400, 3: 450}, precorrection_ns),
    Row("FOCUS, highest", 6.15, 6.4, 6.65, "V", lambda: STRETCHED(HFOCUS=31, VFOCUS=15).focus_line(0)["focus"].max()),
    Row("FOCUS, lowest", 1, 1.3, 1.6, "V", lambda: chip(HFOCUS=0).focus_line()["focus"].min()),
    Row("Flyback without pre-correction", _, 7.5, _, "us", flyback_without_precorrection_us),
]

SYNC_ROWS = [
    Row("Sync on video, slicing level above the tip", 90, 120, 150, "mV", video_slicing_mv),
    Row("Shortest H-sync", _, _, 0.7, "us", lambda: threshold(lambda pixels: locks_to(round(pixels)), 1, 33, 5) / 25.16),
    Row("Widest H-sync", _, 25, _, "%", widest_hsync),
    *[Row(f"Vertical integration, {khz} kHz", *limits, "us", lambda khz=khz: integration_us(khz))
      for khz, limits in {15.625: (14, 20, 26), 31.45: (7, 10, 13), 64: (3.9, 5.7, 6.5), 100: (2.5, 3.8, 4.5)}.items()],
    Row("CLBL, clamp pulse", 4.32, 4.75, 5.23, "V", lambda: chip.scope("clbl")["clbl"].max()),
    Row("CLBL, its slope", _, 50, _, "ns/V", clamp_slope_ns_per_v),
    Row("CLBL, vertical blanking", 1.7, 1.9, 2.1, "V", lambda: pin_levels("clbl")[0]),
    Row("CLBL, scan", 0.59, 0.63, 0.67, "V", lambda: pin_levels("clbl")[1]),
    Row("HUNLOCK, vertical blanking", 0.9, 1, 1.1, "V", lambda: pin_levels("hunlock_v")[0]),
    Row("HUNLOCK, scan", _, _, 0.25, "V", lambda: pin_levels("hunlock_v")[1]),
    Row("Blanking at HUNLOCK, VBLK = 0", 220, 260, 300, "us", lambda: hunlock_blanking_us(0)),
    Row("Blanking at HUNLOCK, VBLK = 1", 305, 350, 395, "us", lambda: hunlock_blanking_us(1)),
    Row("Clamp pulse, width", 0.6, 0.7, 0.8, "us", lambda: clamp_us(0)[1] - clamp_us(0)[0]),
    Row("Clamp pulse, after the trailing edge", _, 130, _, "ns", lambda: 1000 * (clamp_us(0)[0] - clamp_us(0)[2])),
    Row("Clamp pulse, its end after that edge", _, _, 1, "us", lambda: clamp_us(0)[1] - clamp_us(0)[2]),
    Row("CLAMP = 1, after the leading edge", _, 300, _, "ns", lambda: 1000 * clamp_us(1)[0]),
    Row("CLAMP = 1, its end after a sync of 0.72 us", _, _, 0.15, "us", lambda: clamp_us(1, 18)[1] - clamp_us(1, 18)[2]),
]

LINE_ROWS = [
    Row("Horizontal free-running frequency", 30.53, 31.45, 32.39, "kHz", free_running_khz),
    Row("Lock-in, 31.45 to 48 kHz", _, 40, 80, "ms", lambda: lock_ms(31.45, 48)),
    Row("Lock-in, 20 to 130 kHz", _, 40, 80, "ms", lambda: lock_ms(20, 129.9)),
    *[Row(f"HDRV off, {khz} kHz", *limits, "%", lambda khz=khz: chip(line_khz=khz).field()["hdrv"].mean())
      for khz, limits in {31.45: (42, 45, 48), 58: (45.5, 48.5, 51.5), 110: (49, 52, 55)}.items()],
]

PROTECTION_ROWS = [
    Row("X-ray threshold", 6.22, 6.39, 6.56, "V", xray_v),
    Row("X-ray pulse that trips it", _, _, 30, "us", xray_us),
    Row("X-ray latch reset over the bus, XSEL low (1 is yes)", _, 1, _, "", lambda: float(restarts_after_xray(0, 12))),
    Row("The same, XSEL high", _, 0, _, "", lambda: float(restarts_after_xray(1, 12)), step=0.5),
    Row("Supply that holds the X-ray latch", _, _, 4, "V", latch_supply_v),
    Row("Supply that resets it", 2, _, _, "V", latch_supply_v),
    Row("HPLL2, highest", _, 4.6, _, "V", lambda: soft_start()["hpll2"].max()),
    *[Row(f"HPLL2, {what}", _, volts, _, "V", lambda probe=probe, end=end: hpll2_v(probe, end))
      for what, volts, probe, end in [("HDRV starts", 1.8, "hdrv", 0), ("HDRV is full", 3.2, "hdrv", -1),
                                      ("BDRV starts", 3.2, "bdrv", 0), ("BDRV is full", 4, "bdrv", -1),
                                      ("blanking ends", 4.6, "hunlock", 0)]],
    Row("Least supply for continuous blanking", 2.5, 3.5, 4, "V", least_blanking_supply_v),
    Row("Supply for continuous blanking", 8.2, 8.6, 9, "V", blanking_supply_v),
    Row("Supply, off", 7.7, 8.1, 8.5, "V", lambda: bus_thresholds_v()[0]),
    Row("Supply, on", 7.9, 8.3, 8.7, "V", lambda: bus_thresholds_v()[1]),
]

TDA4856_ROWS = in_sections({
    "Vertical deflection": VERTICAL_ROWS,
    "Width and east-west correction": EAST_WEST_ROWS,
    "Horizontal position, asymmetric correction and moire": PHASE_ROWS,
    "Dynamic focus": FOCUS_ROWS,
    "Sync, clamp and blanking pulses": SYNC_ROWS,
    "Line oscillator and drive": LINE_ROWS,
    "Protection, soft start and supply": PROTECTION_ROWS,
})


@cache
def threshold_mv(lev="free"):
    """The least swing that counts as video."""
    def is_seen(mv):
        return counts(bus(f"pin lev {lev}\nset signal.amplitude_v={mv / 1000}\nwait 3f\n{READ_COUNTS}")[0])["VlstVid"] > 0
    return threshold(is_seen, 0, 1024, 10)


@cache
def clocks_mhz():
    """At power-on, and then for each code of Mclk."""
    script = "".join(f"{write}wait 3f\n{READ_COUNTS}"
                     for write in ["", *(f"i2c w2@0x3a 0x20 {code}\n" for code in range(8))])
    return [counts(answer)["Hperiod"] / LINE_US for answer in bus(script) if answer != "ack"]


TDA4821P_ROWS = [
    Row("Slicing level", 450, 500, 550, "mV", lambda: threshold_mv(0)),
    Row("Clamping level, LEV open", 380, 400, 420, "mV", lambda: threshold_mv(0) - threshold_mv()),
    *[Row(f"Clamping level, LEV at {mv} mV", _, mv, _, "mV", lambda mv=mv: threshold_mv(0) - threshold_mv(mv / 1000))
      for mv in (100, 200, 420)],
    Row("Clock multiplier at power-on", _, 2, _, "", lambda: clocks_mhz()[0] / 8),
    *each("Clock multiplier, Mclk", "", {code: code or 8 for code in range(8)}, lambda code: clocks_mhz()[code + 1] / 8),
]

SHEETS = [
    Sheet("TDA4856", TDA4856_ROWS, {
        "TTL sync is 0 or 1, and its polarity is recognised at once.": [
            "VHSYNC(sl) for TTL", "VVSYNC(sl)", "td(HPOL)", "td(VPOL)"],
        "The slicing level is measured from the sync tip, and this pin has no probe.": ["Vclamp(HSYNC)"],
        "This is an operating condition, and the model works beyond it.": [
            "tW(VSYNC)(max)", "tW(hfb)(min)", "tW(hfb)(max)"],
        "The flyback pulse is 0 or 1.": ["Vsl(HFLB)"],
        "Only the loops' behaviour is modelled, so a probe would just repeat the datasheet's value.": [
            "VHREF", "VHBUF", "VVREF", "PLL2's advance", "PLL2's sensitivity"],
        "Standby begins at once, without waiting for HPLL2.": ["VHPLL2(stb)(ul)"],
        "The model uses the datasheet's own formula, so the row could not fail.": ["LE(EWDRV)", "VHEHT(EWDRV) at 0 uA"],
        "Only the difference of the two vertical outputs has a probe.": ["Io(VOUT)(max)"],
        "The pin is read once per line.": ["fro(VSMOD)", "fro(HSMOD)"],
        "No setting gives that large a swing within one field.": ["Vo(ASCOR)(max)(p-p)"],
        "B+ is modelled only as a mean over the line, which the `bdrv` probe shows.": [
            "toff(BDRV)(min)", "td(BDRV-HDRV)", "the voltage at BIN", "the voltage at BOP", "the voltage at BSENS"]}),
    Sheet("TDA4821P", TDA4821P_ROWS, {
        "The clamps settle within a pulse of any width.": ["tW(clamp)"],
        "It repeats the row for Mclk = 6.": ["tres(h) at 48 MHz"],
        "The comparators respond at once to a pulse of any width.": ["td(video)", "tW"],
        "The 8 MHz at the clock pin gives 64 MHz at most.": ["tres(h) at 72 MHz"]}),
]
