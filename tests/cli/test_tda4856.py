"""What the TDA4856 does, beyond the figures of its characteristics."""

import numpy as np
import pytest
from pytest import approx

from deflection_bench import READ_COUNTS, SOFT_START, TDA4856, WAKE, has_flyback
from instruments import bus, modeline, scope

chip = TDA4856
POKE = "i2c w2@0x46 0x01 0xff\n"
XRAY = "pin xray 7\nwait 2l\npin xray free\n"
RESTART = SOFT_START + "wait 200ms\n"


def sync(kind):
    return ("--set", f"signal.sync={kind}")


def is_locked(running):
    rows = running.field()
    return not rows["hunlock"].any() and rows["blank"].mean() < 0.1


def is_blanked(running):
    rows = running.field()
    return rows["hunlock"].all() and rows["blank"].all()


def test_standby_takes_data_only_for_1ah():
    script = (f"{POKE}i2c w2@0x46 0x81 0\ni2c w1@0x46 1\ni2c r1@0x46\ni2c w2@0x46 0x9a 0\n{POKE}"
              f"i2c w2@0x46 0x1a 1\n{POKE}")
    assert bus(script) == ["nack 2", "nack 2", "ack", "nack 0", "ack", "ack", "ack", "nack 2"]


def test_nothing_runs_in_standby_and_only_the_vertical_before_the_soft_start():
    asleep, awake = (scope("pattern:white", "vout,hunlock,hdrv,bdrv", script, "--field")
                     for script in ("", WAKE + chip.load))
    assert not asleep["vout"].any() and np.ptp(awake["vout"]) == approx(0.85, rel=0.01)
    for rows in asleep, awake:
        assert rows["hunlock"].all() and (rows["hdrv"] == 100).all() and not rows["bdrv"].any()


def test_registers_are_random_by_the_seed():
    one, again, other = (scope("pattern:white", "ewdrv", WAKE + comment, "--field", "--seed", seed)["ewdrv"]
                         for seed, comment in ((1, ""), (1, "# again"), (2, "")))
    assert (one == again).all() and np.abs(one - other).max() > 0.01


def test_the_soft_start_raises_hdrv_then_bdrv_and_the_soft_down_undoes_it():
    to_field_end = f"wait {round(31450 / 12) - 9}l\n"
    up = scope("pattern:white", "hdrv,bdrv,hunlock", WAKE + chip.load + to_field_end + SOFT_START,
               "--field", "--mode", modeline(31.45, 12))
    assert np.flatnonzero(up["hdrv"] > 45.01)[-1] <= np.argmax(up["bdrv"] > 0) + 1
    assert up["hunlock"][up["bdrv"] < 100].all() and up["bdrv"][-1] == 100
    down = chip(then="i2c w2@0x46 0x1a 0\nwait 60ms\n")
    assert is_blanked(down) and not down.field()["bdrv"].any() and (down.field()["hdrv"] == 100).all()


@pytest.mark.parametrize("event, kept", [
    ("i2c w2@0x46 0x1a 0\nwait 100ms\n", True),
    ("pin deflection.vcc 8.4\nwait 100ms\npin deflection.vcc free\n", True),
    ("i2c w2@0x46 0x1a 1\n" + WAKE, False),
    ("pin deflection.vcc 8\npin deflection.vcc free\n" + WAKE, False),
    (XRAY, False)], ids=["soft down", "shallow dip", "standby", "deep dip", "x-ray"])
def test_what_loses_the_registers(event, kept):
    assert np.allclose(chip(then=event + RESTART).shape("ewdrv"), chip.shape("ewdrv"), atol=1e-3) == kept


def test_a_shallow_dip_restarts_by_itself_but_softst_cannot_be_set_during_one():
    dip, end = "pin deflection.vcc 8.4\nwait 100ms\n", "pin deflection.vcc free\nwait 200ms\n"
    script = f"{dip}{READ_COUNTS}{end}{READ_COUNTS}{WAKE}{dip}{SOFT_START}{end}{READ_COUNTS}"
    assert [has_flyback(answer) for answer in chip(then=script).bus() if answer != "ack"] == [False, True, False]


def test_the_xray_latch_holds_until_the_bus_clears_it():
    assert is_blanked(chip(BLKDIS=1, then=XRAY + "wait 1s\n"))
    assert is_locked(chip(then=XRAY + chip.load + RESTART))


def test_a_buffered_write_waits_for_the_vertical_retrace():
    assert chip(then=f"i2c w2@0x46 0x81 0\n{POKE}wait 1f\n{POKE}").bus() == ["ack", "nack 0", "ack"]
    assert chip(then="i2c w2@0x46 0x81 0\n").shape("ewdrv")[0] == approx(1.2 + 3.6, abs=0.01)


def test_there_is_no_auto_increment():
    assert chip(then="i2c w4@0x46 0x01 0xff 0x00 0x00\n").shape("ewdrv")[[0, 4]] == approx([4.8, 0], abs=0.01)


@pytest.mark.parametrize("changes", [
    {"line_khz": 15.1}, {"line_khz": 129.9}, {"sync_pixels": 18}, {"options": sync("composite")},
    {"options": sync("green")}], ids=str)
def test_locks(changes):
    assert is_locked(chip(**changes))


@pytest.mark.parametrize("changes", [{"line_khz": 14}, {"line_khz": 140}, {"options": sync("none")}], ids=str)
def test_does_not_lock(changes):
    assert is_blanked(chip(**changes))


def test_does_not_lock_to_a_sync_of_over_a_quarter_of_the_line():
    assert is_blanked(chip(then="mode 25.16 480 490 700 800 480 490 492 525\nwait 200ms\n"))


def test_searches_only_when_over_4_percent_off():
    assert is_locked(chip(then=f"mode {modeline(31.45 * 1.035)}\n"))
    assert is_blanked(chip(then=f"mode {modeline(31.45 * 1.05)}\n"))


def test_blkdis_leaves_only_the_vertical_blanking_during_a_search():
    rows = chip(BLKDIS=1, then=f"mode {modeline(31.45 * 1.05)}\n").field()
    assert not rows["hunlock"].any() and rows["blank"][:8].all() and rows["blank"].mean() < 0.5


def test_without_its_agc_the_ramp_keeps_the_free_running_slope():
    assert chip(AGCDIS=1, field_hz=84).height_ma() == approx(0.85 / 2, rel=0.02)


def test_ewdrv_follows_the_sheets_formula():
    size_v = 3.6 + 0.69 * (1 - 3.6 / 14.4)
    g, h = 1 - size_v / 14.4, 50 / 70
    shape = chip(HSIZE=0, HPIN=63, HTRAP=0, FHMULT=1, line_khz=50, then="pin hsmod 120\n").shape("ewdrv")
    assert shape[:3] == approx([1.2 + size_v * h, 0.25 * g * h, 1.42 * g * h], abs=0.005)


def test_table_6_tracking():
    """VSIZE, VOVSCN and VPOS move every shape along with the ramp; VGAIN, VOFFS and VSMOD move none."""
    shaped = chip(VSC=0, HPIN=63, HTRAP=10, HCORT=20, HCORB=50, HPARAL=50, HPINBAL=10, VFOCUS=15,
                  VLIN=15, VLINBAL=0)
    nominal, moved = shaped.field(), shaped(VSIZE=0, VOVSCN=1, VPOS=100).field()
    factory = shaped(VGAIN=0, VOFFS=0, then="pin vsmod 120\n").field()
    for probe in "ewdrv", "ascor", "focus":
        at_same_current = np.interp(moved["vout"], nominal["vout"][::-1], nominal[probe][::-1])
        assert moved[probe] == approx(at_same_current, abs=0.001)
        assert factory[probe] == approx(nominal[probe], abs=1e-5)
    assert np.ptp(moved["vout"]) < 0.8 * np.ptp(nominal["vout"])


def test_acd_connects_the_corrections_to_the_phase_and_leaves_ascor():
    bent = chip(HPARAL=63, HPINBAL=63)
    assert bent.focus_vertex_us(0) == approx(bent.focus_vertex_us(0.5), abs=0.002)
    assert bent(ACD=1).shape("ascor") == approx(bent.shape("ascor"), abs=1e-5)


def test_a_long_flyback_switches_the_focus_precorrection_off():
    slow = chip(line_khz=15.2)  # The flyback takes 96 of the 800 pixels: 7.9 us.
    assert slow(HFOCAD=3).focus_vertex_us() == approx(slow.focus_vertex_us(), abs=0.001)


def test_the_picture_narrows_as_ewdrv_rises(bench):
    """To zero at 14.4 V above the base."""
    picture = bench.picture("pattern:window", "--monitor", "ideal", "--size", "640x480",
                            script="i2c w2@0x46 0x01 0\nwait 240l\ni2c w2@0x46 0x01 255\n")
    narrow, wide = (picture[[235, 245], :, 1] > 128).sum(axis=1)
    assert narrow / wide == approx((14.4 - 3.6) / (14.4 - 0.13), abs=0.006)
