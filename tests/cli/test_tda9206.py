"""What the TDA9206 does, beyond the figures of its characteristics."""

import numpy as np
import pytest
from pytest import approx

from instruments import bus, pulse_us
from preamp_bench import TDA9206, Preamp

POWER_ON_DRIVE = 0xB4 / 255


def osd(red, green, blue):
    return f"pin fblk 1\npin osd.r {red}\npin osd.g {green}\npin osd.b {blue}\n"


@pytest.mark.parametrize("chip", [Preamp("tda9206", 0x6E), TDA9206(then="pin vcc 0\npin vcc free\n")])
def test_powers_up_bright(chip):
    assert chip.blanking_v() == approx([1.35] * 3, abs=0.01)
    assert chip.lift_v() == approx([0.4 + 1.8 * POWER_ON_DRIVE] * 3, abs=0.01)
    assert chip.swing_v() == approx([2.812 / 0.5 * 0.7 * POWER_ON_DRIVE] * 3, rel=0.01)


def test_takes_one_register_a_transfer_and_the_last_byte_counts():
    chip = TDA9206(then="i2c w4@0x6e 3 0x10 0x20 0x80\ni2c w2@0x6e 0x81 0\ni2c w2@0x6e 0 0\ni2c w2@0x6e 9 0\n")
    assert chip.swing_v() == approx([2.81, 5.6, 5.6], abs=0.01)
    assert bus(chip.then + "i2c r1@0x6e\ni2c w2@0x44 0 0\n", "--preamp", "tda9206") == ["ack"] * 4 + ["nack 0"] * 2


def test_the_unused_dc_codes_act_as_3():
    assert TDA9206({6: 0}).blanking_v() == approx([0.52] * 3, abs=0.002)


@pytest.mark.parametrize("miscellaneous, colour, above_black_v", [
    (0x44, (1, 0, 1), [2.8] * 3), (0x04, (1, 0, 1), [2.5, 0, 2.5]),
    (0x44, (1, 1, 1), [2.5] * 3), (0x44, (0, 0, 1), [0, 0, 2.5])])
def test_semi_transparency_halves_the_video_under_one_colour(miscellaneous, colour, above_black_v):
    """Table 1. Brightness is not halved."""
    white_v = TDA9206({2: 0x40, 8: miscellaneous}, osd(*colour)).white_v()
    assert white_v - (1.35 + 0.4 + 0.64) == approx(above_black_v, abs=0.015)


def test_drive_scales_the_osd():
    assert TDA9206({3: 0x40, 4: 0x80}).osd_v() == approx(2.5 * np.array([0.25, 0.5, 1]), abs=0.01)


def test_soft_blanking_holds_the_blanking_level():
    assert TDA9206({8: 0x3C}).white_v() == approx([1.35] * 3, abs=0.01)


def test_has_no_limiter_pin():
    assert TDA9206(then="pin lim 2\n").swing_v() == approx([5.6] * 3, abs=0.01)


@pytest.mark.parametrize("source, mode", [(0, "640x480@60"), (0, "800x600@60"), (1, "640x480@60")])
def test_the_clamp_pulse_follows_the_sync_of_either_polarity_or_the_blanking(source, mode):
    line = TDA9206({8: 4 | source}).scope("pattern:black", "clamp,hsync,blank", "--mode", mode)
    edge_us = pulse_us(line, "blank")[0] if source else pulse_us(line, "hsync")[1]
    assert pulse_us(line, "clamp") == approx((edge_us, edge_us + 1), abs=0.04)


def test_clamping_on_the_blanking_takes_a_sync_on_green_for_black():
    green = TDA9206({1: 0x80, 8: 5}, "wait 1f\n", ("--set", "signal.sync=green"))
    assert green.lift_v() - 0.4 == approx([0, 0.3 * 4, 0], abs=0.01)
