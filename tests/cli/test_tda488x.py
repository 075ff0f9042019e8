"""What the TDA4886 and the TDA4887PS do, beyond the figures of their characteristics."""

import numpy as np
import pytest
from pytest import approx

from instruments import TO_FIELD_END, bus, scope
from preamp_bench import OSD_WHITE, TDA4886, TDA4887, Preamp

both = pytest.mark.parametrize("chip", [TDA4886, TDA4887], ids=lambda chip: chip.chip)
WHITE_V = {"tda4886": 2.8, "tda4887": 4.6}
DIP = "pin vcc 3\npin vcc free\n"


def answers(chip, script):
    return bus(script, "--preamp", chip.chip)


@pytest.mark.parametrize("name, blanking_v, swing_v", [
    ("tda4886", 0.77, 2.8 * 10 ** (-35.3 / 20)), ("tda4887", 0.53, 4.6 * 10 ** (-58.5 / 20))])
def test_powers_up_with_everything_at_its_minimum(name, blanking_v, swing_v):
    chip = Preamp(name, 0x44)
    assert chip.blanking_v() == approx([blanking_v] * 3, abs=0.002)
    assert chip.swing_v() == approx([swing_v] * 3, abs=0.001)
    assert chip.white_v().max() < blanking_v


@pytest.mark.parametrize("chip, registers, least_gain, most_brightness", [
    (TDA4886, {1: 0x3F, 2: 0x13, 4: 0, 5: 0x20}, 10 ** (-7.3 / 20), 0.3),
    (TDA4887, {1: 0xFF, 2: 0x80, 4: 0, 5: 0x80}, 10 ** (-13.5 / 20), 0.33)])
def test_gain_is_linear_and_scales_video_osd_and_brightness(chip, registers, least_gain, most_brightness):
    chip, white_v = chip(registers), WHITE_V[chip.chip]
    gains = np.array([least_gain, (1 + least_gain) / 2, 1])
    assert chip.swing_v() == approx(0.51 * white_v * gains, rel=0.03)
    assert chip.lift_v() == approx(most_brightness * white_v * gains, rel=0.01)
    assert chip({3: 0}).osd_v() == approx({"tda4886": 0.3, "tda4887": 0.24}[chip.chip] * white_v * gains, rel=0.01)


@pytest.mark.parametrize("chip, share, osd_v, brightness_v", [
    (TDA4886({1: 0x3F}), 10 ** (-32 / 20), 1.2 * 2.8, 0.3 * 2.8), (TDA4887({1: 0xFF}), 0.01, 0.96 * 4.6, 0.33 * 4.6)])
def test_lim_scales_video_and_osd_but_not_brightness_and_is_flat_below_2_v(chip, share, osd_v, brightness_v):
    limited = chip(then="pin lim 0.5\n")
    assert limited.swing_v() == approx([share * WHITE_V[chip.chip]] * 3, rel=0.03)
    assert limited.osd_v() == approx([share * osd_v] * 3, rel=0.03)
    assert limited.lift_v() == approx([brightness_v] * 3, abs=0.003)


@pytest.mark.parametrize("chip, osd_v", [(TDA4886, 1.2 * 2.8), (TDA4887, 0.96 * 4.6)])
def test_disv_leaves_brightness_and_osd_and_diso_leaves_video(chip, osd_v):
    no_video = chip({0: 0x0C, 1: 0})
    assert no_video.swing_v() == approx([0] * 3, abs=0.001)
    assert no_video.lift_v() == approx([-0.1 * WHITE_V[chip.chip]] * 3, abs=0.003)
    assert no_video.osd_v() == approx([osd_v] * 3, rel=0.01)
    assert chip({0: 0x0A}, OSD_WHITE).swing_v() == approx([WHITE_V[chip.chip]] * 3, rel=0.01)


def test_osd_pins_need_fast_blanking_and_each_lights_its_own_channel():
    assert TDA4887(then="pin osd.g 1\n").white_v() == approx([0.724 + 4.6] * 3, abs=0.01)
    assert TDA4887(then="pin osd.g 1\npin fblk 1\n").white_v() == approx(0.724 + np.array([0, 4.416, 0]), abs=0.01)


@pytest.mark.parametrize("chip, pedestal_v", [(TDA4886({0: 9, 4: 0}), 0.448), (TDA4887({11: 3, 4: 0}), 0.621)])
def test_gain_does_not_scale_the_pedestal(chip, pedestal_v):
    assert chip.lift_v() == approx([pedestal_v] * 3, abs=0.003)


def test_bri_takes_brightness_off_the_outputs():
    assert TDA4887({0: 0x48, 1: 0xFF}).lift_v() == approx([0] * 3, abs=0.002)


def test_the_least_contrast_reads_true_against_the_blanking_level():
    dim = TDA4887({2: 0})
    assert dim.white_v() - dim.blanking_v() == approx([4.6 * 10 ** (-45 / 20)] * 3, rel=0.02)


def test_with_cathode_feedback_a_higher_reference_code_raises_the_output():
    red, green, _ = TDA4887.with_black_dacs(0).blanking_v()
    assert green - red == approx(5.75 - 3.95, abs=0.01)


@pytest.mark.parametrize("chip, wrapping", [(TDA4886, "w5@0x44 0x09 0 0x08 0x10 0x13"),
                                            (TDA4887, "w5@0x44 0x0b 0 0x08 0x40 0x80")])
def test_auto_increment_wraps_and_unused_subaddresses_do_nothing(chip, wrapping):
    unused = "".join(f"i2c w20@0x44 {at} 0xff=\n" for at in (0x0C, 0x0F, 0x12, 0x42, 0x8F, 0x92, 0xFF))
    changed = chip(then=f"i2c {wrapping}\n{unused}")
    assert set(answers(chip, changed.script)) == {"ack"}
    assert changed.swing_v() == approx([0.51 * WHITE_V[chip.chip]] * 3, rel=0.03)


def test_the_tda4886_ignores_the_top_bits():
    assert TDA4886({2: 0xE6, 4: 0xFF}).swing_v() == approx([2.8] * 3, rel=0.01)


@both
def test_a_buffered_write_holds_the_bus_until_vertical_blanking(chip):
    poke = "i2c w2@0x44 0x03 0\n"
    script = f"i2c w2@0x44 0x82 0\n{poke}{TO_FIELD_END}{poke}wait 2l\n{poke}i2c r1@0x44\n"
    assert answers(chip, script) == ["ack", "nack 0", "nack 0", "ack", "nack 0"]


def test_a_buffered_write_does_not_increment_and_its_last_byte_counts():
    assert TDA4887(then="i2c w4@0x44 0x84 0x80 0x80 0\n").swing_v() == approx([0.972, 4.6, 4.6], abs=0.01)


def test_a_buffered_write_hangs_while_the_tda4856_blanks():
    script = "i2c w2@0x46 0x1a 0\nwait 1f\ni2c w2@0x44 0x82 0\nwait 5f\ni2c w2@0x44 0x02 0\n"
    assert bus(script, bare=False) == ["ack", "ack", "nack 0"]


@pytest.mark.parametrize("chip, after_dip", [(TDA4886, "ack"), (TDA4887, "nack 2")])
def test_only_the_tda4887_refuses_data_after_a_dip(chip, after_dip):
    poke = "i2c w2@0x44 0x02 0\n"
    script = (f"{poke}pin vcc 4\n{poke}{DIP}{poke}{poke}i2c w2@0x44 0 8\n{poke}"
              f"i2c w2@0x44 0x82 0\n{DIP}i2c w2@0x44 0x80 8\n")
    assert answers(chip, script) == ["ack", "ack", after_dip, after_dip, "ack", "ack", "ack", "ack"]


def test_registers_outlast_a_switch_off_but_not_a_reset():
    assert TDA4887(then="pin vcc 4\nwait 1f\npin vcc free\n").swing_v() == approx([4.6] * 3, abs=0.01)
    assert TDA4887(then=DIP).swing_v().max() < 0.01


def test_a_step_of_the_offset_settles_over_lines():
    """420 uA for 0.7 us moves 10 nF by 29 mV, so 0.6 V takes 20 lines."""
    stepped = TDA4887(then=TO_FIELD_END + "set signal.offset_v=0.6\n")
    volts = stepped.scope("pattern:black", "preamp.r", "--field")["preamp.r"] - 0.724
    assert np.flatnonzero(volts > 0.02)[-1] == approx(19, abs=1)


def test_without_input_clamp_pulses_white_drifts_to_black():
    assert TDA4887(then="set signal.sync=none\nwait 100ms\n").white_v().max() < 0.724


def test_without_output_clamp_pulses_the_outputs_switch_off():
    line = scope("pattern:white", "preamp.r", "i2c w2@0x46 0x1a 0\nwait 100ms\n", bare=False)
    assert line["preamp.r"] == approx(0.05, abs=0.001)
