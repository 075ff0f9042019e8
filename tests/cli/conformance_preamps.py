"""The characteristics of the three preamplifiers, as their sheets give them."""

from functools import cache

import numpy as np

from conformance import Row, Sheet
from instruments import bus, db, edges, scope, threshold
from preamp_bench import OSD_WHITE, TDA4886, TDA4887, TDA9206, tda9206_at

_ = None


def percent(chip, volts):
    """Of the colour signal under the sheet's standard conditions."""
    return 100 * volts / chip.swing_v()


def relative_db(chip, registers, then=""):
    return db(chip(registers, then).swing_v() / chip.swing_v())


def switch_off_v(chip):
    return threshold(lambda volts: chip(then=f"pin vcc {volts}\n").white_v()[0] < 0.2, 7.5, 6.3, 4)


def limiter_v(chip, share):
    """Where the straight part of the limiter's curve leaves this share of the signal."""
    low, high = (chip(then=f"pin lim {volts}\n").swing_v() / chip.swing_v() for volts in (3, 4))
    return 3 + (share - low) / (high - low)


def most_limited_db(chip):
    return db(chip(then="pin lim 1.5\n").swing_v() / chip.swing_v())


@cache
def reset_v(chip):
    """The supplies at which the bus stops answering, and at which it answers again."""
    sweep = [*range(800, 0, -5), *range(0, 800, 5)]
    answers = bus("".join(f"pin vcc {cv / 100}\ni2c w2@0x44 0 8\n" for cv in sweep), "--preamp", chip)
    first = answers.index("nack 0")
    return sweep[first] / 100, sweep[answers.index("ack", first)] / 100


def osd_edges(chip):
    """Only the menu switches the OSD pins within a line, so this one is taken in the monitor."""
    script = "key menu\nwait 2f\n" + chip.script
    options = ("--monitor", "ideal", "--preamp", chip.chip)
    top = np.argmax(scope("pattern:black", "fblk", script, *options, "--field", bare=False)["fblk"]) - 35
    volts = scope("pattern:black", "preamp.b", script, *options, "--line", top, "--step-ns", 0.25,
                  bare=False)["preamp.b"]
    first, last = np.flatnonzero(np.diff(volts > volts.min() + 2))[:2]
    return edges(volts, 0.25, first, last)


def philips_rows(chip):
    """The rows in which the TDA4886 and the TDA4887PS agree."""
    open_loop = chip({0: 0})
    driven = chip({1: 0xFF, 2: 0xFF}, options=("--set", "signal.amplitude_v=1"))
    return [
        Row("Input leakage, no clamping", 0.02, 0.2, 0.35, "uA", chip.leakage_ua),
        Row("Blanking delay, leading edge", _, 270, _, "ns", lambda: chip.blanking_delays_ns()[0]),
        Row("Blanking delay, trailing edge", _, 115, _, "ns", lambda: chip.blanking_delays_ns()[1]),
        Row("Lowest black level, FPOL=0", 0.01, 0.1, 0.5, "V", open_loop.with_feedback_at(0).blanking_v),
        Row("OSD contrast 00h", -14, -12, -10, "dB", lambda: db(chip({3: 0}).osd_v() / chip.osd_v())),
        Row("OSD overshoot", _, _, 10, "%", lambda: osd_edges(chip)["overshoot"]),
        Row("OSD rise time", _, _, 4, "ns", lambda: osd_edges(chip)["rise_ns"]),
        Row("OSD fall time", _, _, 7, "ns", lambda: osd_edges(chip)["fall_ns"]),
        Row("LIM open", 4.7, 5, 5.3, "V", lambda: chip.scope("pattern:white", "lim")["lim"].mean()),
        Row("Highest output, 8 V supply", 6, _, 7, "V", driven.white_v),
        Row("Overshoot", _, _, 10, "%", lambda: chip.edges()["overshoot"]),
        Row("Undershoot", _, _, 10, "%", lambda: chip.edges()["undershoot"]),
        Row("Crosstalk suppression, edge", 10, _, _, "dB", chip.transient_crosstalk_db),
        Row("Crosstalk suppression, 50 MHz", 25, _, _, "dB", lambda: chip.crosstalk_db(50)),
        Row("Crosstalk suppression, 100 MHz", 10, _, _, "dB", lambda: chip.crosstalk_db(100)),
        Row("Power-on reset, falling supply", _, 3.5, _, "V", lambda: reset_v(chip.chip)[0]),
        Row("End of reset, rising supply", _, _, 7, "V", lambda: reset_v(chip.chip)[1]),
    ]


def tda4886_rows():
    chip = TDA4886
    feedback, restorer = chip.with_black_dacs(0), chip.with_black_dacs(8)
    full = chip({2: 0x3F})
    black_levels = [(0.71, 0.77, 0.83), (0.95, 1.01, 1.07), (1.19, 1.25, 1.31), (1.43, 1.49, 1.55)]
    return [
        Row("Colour signal, nominal", 2.5, 2.8, 3.1, "V", chip.swing_v),
        Row("Colour signal, maximum", 4.1, 4.54, 5, "V", full.swing_v),
        Row("Contrast 3Fh", _, 4.2, _, "dB", lambda: relative_db(chip, {2: 0x3F})),
        Row("Contrast 00h", _, -28, _, "dB", lambda: relative_db(chip, {2: 0})),
        Row("Brightness 3Fh", 25, 30, 35, "%", lambda: percent(chip, chip({1: 0x3F}).lift_v())),
        Row("Brightness 10h", _, 0, _, "%", lambda: percent(chip, chip.lift_v()), step=40 / 63),
        Row("Brightness 00h", -12, -10, -8, "%", lambda: percent(chip, chip({1: 0}).lift_v())),
        Row("Gain 00h", -8.3, -7.3, -6.3, "dB", lambda: relative_db(chip, {4: 0, 5: 0, 6: 0})),
        Row("Pedestal", -18, -16, -14, "%", lambda: -percent(chip, chip({0: 9}).lift_v())),
        Row("OSD signal, maximum", 100, 120, 140, "%", lambda: percent(chip, chip.osd_v())),
        Row("LIM, start", 4.2, 4.5, 4.8, "V", lambda: limiter_v(full, 1)),
        Row("LIM, -32 dB", 1.5, 2, 2.5, "V", lambda: limiter_v(full, 10 ** (-32 / 20))),
        Row("Contrast with LIM under that", _, -32, _, "dB", lambda: most_limited_db(full)),
        *[Row(f"Blanking level, BLH={blh}, PEDST={pedst}", *limits, "V", chip({0: 8 | blh << 4 | pedst}).blanking_v)
          for pedst in (0, 1) for blh, limits in enumerate(black_levels)],
        *[Row(f"{name} {code}", *limits, "V", lambda measure=measure, c=c: measure(c))
          for name, measure in (("Feedback reference", feedback.reference_v), ("DAC output", lambda c: restorer.feedback_v()[c]))
          for c, code, limits in ((0, "00h", (5.6, 5.77, 5.9)), (1, "FFh", (3.85, 4.05, 4.2)))],
        *[Row(f"Highest black level, FPOL=0, PEDST={pedst}", 2.4, 2.8, _, "V",
              chip({0: pedst}).with_feedback_at(8).blanking_v) for pedst in (0, 1)],
        Row("Droop in a line, FPOL=0", _, 0.25, 0.5, "%", lambda: percent(chip, feedback.droop_v())),
        Row("Droop in a line, FPOL=1", _, 0.25, 0.5, "%", lambda: percent(chip, chip.droop_v())),
        Row("Supply for switch-off", _, _, 7.2, "V", lambda: switch_off_v(chip)),
        Row("Switch-off voltage", _, 0.05, 0.1, "V", chip(then="pin vcc 6.5\n").white_v),
        Row("Input clamp current", 100, 135, 170, "uA", chip.clamp_ua),
        Row("Offset in sync clipping", _, _, 2, "%", lambda: percent(chip, chip.clipped_v())),
        Row("Signal to noise", 44, _, _, "dB", lambda: db(chip.swing_v() / chip.noise_v())),
        Row("Loss at 160 MHz, 0.2 V in", _, 1.2, 3, "dB", lambda: -chip.response_db((160,) * 3, 0.2)),
        Row("Rise time", _, 3.2, 3.5, "ns", lambda: chip.edges()["rise_ns"]),
        Row("Fall time", _, 4, 4.3, "ns", lambda: chip.edges()["fall_ns"]),
        *philips_rows(chip),
    ]


def tda4887_rows():
    chip = TDA4887
    feedback, restorer = chip.with_black_dacs(0), chip.with_black_dacs(8)
    at_2v8, at_4v5 = chip({2: 155}), chip({2: 249})
    shifted, unshifted = restorer({0: 0x48, 1: 0xFF}), restorer({0: 0x48, 1: 0})
    return [
        Row("Colour signal, maximum", 4.2, 4.6, 4.9, "V", chip.swing_v),
        Row("Contrast 00h", _, -45, _, "dB", lambda: relative_db(chip, {2: 0})),
        Row("Brightness FFh", 28, 33, 38, "%", lambda: percent(chip, chip({1: 0xFF}).lift_v())),
        Row("Brightness 40h", -2, 0, 2, "%", lambda: percent(chip, chip.lift_v())),
        Row("Brightness 00h", -12, -10, -8, "%", lambda: percent(chip, chip({1: 0}).lift_v())),
        Row("DAC shift, BRI=1, FFh", _, -1.4, _, "V", lambda: shifted.feedback_v() - restorer.feedback_v()),
        Row("DAC shift, BRI=1, 00h", _, 0, _, "V", lambda: unshifted.feedback_v() - restorer.feedback_v(),
            step=1.4 / 255),
        Row("Gain 00h", -15, -13.5, -12.5, "dB", lambda: relative_db(chip, {4: 0, 5: 0, 6: 0})),
        *[Row(f"Pedestal depth {code}", least, typical, _, "%",
              lambda code=code: percent(chip, chip({11: code}).lift_v()), step=4.5)
          for code, least, typical in ((3, 12, 13.5), (2, 8, 9), (1, 4, 4.5), (0, _, 0))],
        Row("OSD signal, maximum", 90, 96, 110, "%", lambda: percent(chip, chip.osd_v())),
        Row("LIM, start", 4.2, 4.4, 4.8, "V", lambda: limiter_v(chip, 1)),
        Row("LIM, -40 dB", 1.5, 2, 2.5, "V", lambda: limiter_v(chip, 0.01)),
        Row("Contrast with LIM under that", _, -40, _, "dB", lambda: most_limited_db(chip)),
        Row("AC black level 00h", 0.47, 0.53, 0.59, "V", chip({10: 0}).blanking_v),
        Row("AC black level 07h", 1.83, 1.89, 1.95, "V", chip({10: 7}).blanking_v),
        *[Row(f"{name} {code}", *limits, "V", lambda measure=measure, c=c: measure(c))
          for name, measure in (("Feedback reference", feedback.reference_v), ("DAC output", lambda c: restorer.feedback_v()[c]))
          for c, code, limits in ((0, "00h", (5.6, 5.75, 5.9)), (1, "FFh", (3.7, 3.95, 4.1)))],
        Row("Feedback reference 00h, BRI=1, dark", 5.6, 5.75, 5.9, "V",
            lambda: feedback({0: 0x40, 1: 0}).reference_v(0)),
        Row("Feedback reference FFh, BRI=1, bright", 2.3, 2.55, 2.7, "V",
            lambda: feedback({0: 0x40, 1: 0xFF}).reference_v(1)),
        Row("DAC output 00h, BRI=1, dark", 5.6, 5.75, 5.9, "V", lambda: unshifted.feedback_v()[0]),
        Row("DAC output FFh, BRI=1, bright", 2.3, 2.55, 2.7, "V", lambda: shifted.feedback_v()[1]),
        Row("Highest black level, FPOL=0", 2, 2.8, 4, "V", feedback.with_feedback_at(8).blanking_v),
        Row("Droop in a line, FPOL=0", _, 0.1, _, "%", lambda: percent(chip, feedback.droop_v())),
        Row("Supply for switch-off", 6.8, 7, 7.2, "V", lambda: switch_off_v(chip)),
        Row("Lowest output", 0.01, 0.05, 0.1, "V", chip(then="pin vcc 6.5\n").white_v),
        Row("Input clamp current", 350, 420, 500, "uA", chip.clamp_ua),
        Row("Offset in sync clipping", _, 0.6, 1.2, "%", lambda: percent(chip, chip.clipped_v())),
        Row("Signal to noise", 48, _, _, "dB", lambda: db(chip.swing_v() / chip.noise_v())),
        Row("Rise time, 2.8 V", _, 2.7, 3.8, "ns", lambda: at_2v8.edges()["rise_ns"]),
        Row("Rise time, 4.5 V", _, 3.2, 4.2, "ns", lambda: at_4v5.edges()["rise_ns"]),
        Row("Fall time, 2.8 V", _, 3.6, 4.5, "ns", lambda: at_2v8.edges()["fall_ns"]),
        Row("Fall time, 4.5 V", _, 3.6, 4.5, "ns", lambda: at_4v5.edges()["fall_ns"]),
        *philips_rows(chip),
    ]


def tda9206_rows():
    chip = TDA9206
    half_volt = chip(options=("--set", "signal.amplitude_v=0.5"))
    large, small, power_on = tda9206_at(0.87), tda9206_at(0.62), tda9206_at(0xB4 / 255)

    def clamp_us(code):
        return 0.005 * chip({8: code << 1}).scope("pattern:black", "clamp", "--step-ns", 5)["clamp"].sum()

    return [
        Row("Maximum gain", _, 18, _, "dB", lambda: db(chip.swing_v() / 0.7)),
        Row("Contrast range", _, 48, _, "dB", lambda: -relative_db(chip, {1: 1})),
        Row("Drive range", _, 48, _, "dB", lambda: -relative_db(chip, {3: 1, 4: 1, 5: 1})),
        *[Row(f"Contrast {code:02X}h, 0.5 V in", _, volts, _, "V", half_volt({1: code}).swing_v, step=4 / 255)
          for code, volts in ((0, 0), (0x20, 0.5), (0xB4, 2.812), (0xFF, 4))],
        *[Row(f"Drive {code:02X}h, 0.5 V in", _, volts, _, "V",
              lambda c=c: half_volt({3: 0, 4: 0x20, 5: 0xB4}).swing_v()[c], step=4 / 255)
          for c, (code, volts) in enumerate(((0, 0), (0x20, 0.5), (0xB4, 2.812)))],
        Row("Black above blanking", _, 0.4, _, "V", chip.lift_v),
        *[Row(f"Brightness {code:02X}h", _, volts, _, "V",
              lambda code=code: chip({2: code}).black_v() - chip.black_v())
          for code, volts in ((0x10, 0.16), (0xB4, 1.8), (0xFF, 2.56))],
        *[Row(f"DC level {code:02X}h", _, volts, _, "V", chip({6: code}).blanking_v)
          for code, volts in ((3, 0.52), (4, 0.69), (8, 1.35), (15, 2.5))],
        *[Row(f"OSD contrast {code:02X}h", _, volts, _, "V",
              lambda code=code: chip({7: code}, OSD_WHITE).black_v() - chip.black_v(), step=0.312)
          for code, volts in ((0, 0), (1, 0.312), (8, 2.5), (15, 4.68))],
        Row("OSD contrast range", _, 24, _, "dB", lambda: db(
            (chip({7: 15}, OSD_WHITE).black_v() - chip.black_v()).mean()
            / (chip({7: 1}, OSD_WHITE).black_v() - chip.black_v()).mean())),
        Row("Highest output", _, 8, _, "V", chip({2: 0xFF, 6: 15}).white_v),
        *[Row(f"Clamp pulse, width {code}", _, width_us, _, "us", lambda code=code: clamp_us(code))
          for code, width_us in enumerate((0.33, 0.66, 1, 1.3))],
        Row("Bandwidth, 4 V", _, 100, _, "MHz", lambda: large.bandwidth_mhz(100)),
        Row("Bandwidth, 2 V", _, 130, _, "MHz", lambda: small.bandwidth_mhz(130)),
        Row("Rise time, 4 V", _, 3.8, 4.5, "ns", lambda: large.edges()["rise_ns"]),
        Row("Fall time, 4 V", _, 3.8, 4.5, "ns", lambda: large.edges()["fall_ns"]),
        Row("Rise time, 2 V", _, 2.8, _, "ns", lambda: small.edges()["rise_ns"]),
        Row("Fall time, 2 V", _, 2.8, _, "ns", lambda: small.edges()["fall_ns"]),
        Row("Crosstalk suppression, 50 MHz", 34, _, _, "dB", lambda: power_on.crosstalk_db(50, 0.7)),
    ]


LOGIC = "The pulse inputs are 0 or 1, and accept a pulse of any width."
BUFFERED = "A buffered write takes effect exactly when vertical blanking begins."
ALIKE = "The three channels share one formula, so the row could not fail."
DISV = "DISV multiplies the input by zero, so the row could not fail."
GLITCHES = "Fast blanking and the OSD pins switch at the same instant, with no glitch."
LIMITER = "LIM is read once per line."
FEEDBACK = "The feedback loop settles exactly, and the output stage's supply is fixed."
RESET = "The chip stays in reset at any supply below 3.5 V."

SHEETS = [
    Sheet("TDA4886", tda4886_rows(), {
        LOGIC: ["V5", "tr/f5", "tW5", "V11", "tW11"],
        BUFFERED: ["tW5I2C", "tI2Cvalid", "tI2Cdead"],
        ALIKE: ["tracking of the channels"],
        DISV: ["suppression at 80 MHz", "suppression at 120 MHz"],
        GLITCHES: ["tg(CO)", "tg(OC)", "the undershoot of dVOSD"],
        LIMITER: ["B24"],
        FEEDBACK: ["ΔVbl(CRT)"],
        RESET: ["Vth(POR)(r), rising", "Vth(POR)(f), falling"]}),
    Sheet("TDA4887PS", tda4887_rows(), {
        LOGIC: ["VCLI", "tr/f5", "tW(CLI)", "VHFB", "tW(HFB)"],
        BUFFERED: ["tW(I2C)(valid)", "td(I2C)(valid)", "tdead(I2C)"],
        ALIKE: ["tracking of the channels"],
        DISV: ["suppression at 80 MHz", "suppression at 120 MHz"],
        GLITCHES: ["tg(n)(CO)", "tg(n)(OC)", "the undershoot of δVOSDn"],
        LIMITER: ["BLIM"],
        "Only the test circuit's 5 pF load is modelled.": ["tr(n) at 11 pF", "tf(n) at 11 pF"],
        FEEDBACK: ["ΔVbl(CRT)"],
        RESET: ["Vth(POR)(r), rising", "Vth(POR)(f), falling"]}),
    Sheet("TDA9206", tda9206_rows(), {
        "The amplifier is linear between its rails.": ["DIS"],
        ALIKE: ["gain match", "brightness matching"],
        "Crosstalk rises with frequency, so the row at 50 MHz would always fail first.": ["crosstalk at 1.2 MHz"]}),
]
