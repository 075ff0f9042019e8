"""The chips see the signal that is at their pins, and what they put out reaches the picture."""

import numpy as np
import pytest

from deflection_bench import READ_COUNTS, TDA4856, counts
from instruments import LINE_US, PIXEL_US, bus, modeline, scope, writes
from preamp_bench import TDA4886, TDA4887, TDA9206

IDEAL = ("--monitor", "ideal")
CLOCK_NS = 1000 / 48


def setting(*assignments):
    return tuple(word for each in assignments for word in ("--set", each))


def autosize_counts(source, *options, script=""):
    return counts(bus(f"i2c w2@0x3a 0x20 6\n{script}wait 3f\n{READ_COUNTS}", "--input", source, *options)[-1])


def cable_delays_ns(metres):
    """When a step of 0.7 V has risen to 0.1 V, and when it has fallen to that: a lag, and a ghost of it."""
    t_ns, ghost = np.arange(0, 3000, 0.5), 0.15 * (1 - np.exp(-metres / 15))
    step = sum(share * (1 - np.exp(-np.maximum(t_ns - late_ns, 0) / (0.8 * metres)))
               for share, late_ns in [(1 - ghost, 0), (ghost, 10 * metres)])
    return t_ns[np.argmax(step > 1 / 7)], t_ns[np.argmax(step > 6 / 7)]


@pytest.mark.parametrize("fault, delays_ns", [("signal.edge_ns=500", (625 / 7, 625 * 6 / 7)),
                                              ("signal.cable_m=100", cable_delays_ns(100)),
                                              ("signal.cable_m=10", cable_delays_ns(10)),
                                              ("signal.offset_v=1.5", (0, 0))])
def test_the_autosize_chip_slices_the_voltage_at_its_pins(fault, delays_ns):
    read = autosize_counts("pattern:window", *setting(fault))
    for name, pixel, delay_ns in zip(("HfstVid", "HlstVid"), (304, 624), delays_ns):
        assert read[name] + 0.5 == pytest.approx((1000 * pixel * PIXEL_US + delay_ns) / CLOCK_NS, abs=0.7)


def test_it_takes_noise_for_video_unless_lev_lifts_its_threshold():
    noisy = setting("signal.noise_v=0.06")
    assert autosize_counts("pattern:black", *setting("signal.noise_v=0.02"))["VfstVid"] == 0xFFF
    read = autosize_counts("pattern:black", *noisy)
    assert (read["VfstVid"], read["VlstVid"]) == (0, 524) and read["HfstVid"] < 3
    assert autosize_counts("pattern:black", *noisy, script="pin lev 0.2\n")["VfstVid"] == 0xFFF


def stored_black_v(line, blanked_pixel):
    """From the step between blanking and white, with contrast at 40h. The TDA9206's black is 0.4 V up."""
    return 0.7 - (line["preamp.g"][400] - line["preamp.g"][blanked_pixel] - 0.4) / (8 * 0x40 / 255)


def test_the_clamp_takes_the_end_of_the_line_before():
    script = writes(0x6E, {1: 0x40, 2: 0, 4: 0xFF, 8: 1}) + writes(0x46, {7: 0xFF}) + "wait 1f\n"
    line = scope("pattern:white", "preamp.g", script, *IDEAL, "--preamp", "tda9206", bare=False)
    assert stored_black_v(line, 750) == pytest.approx(0.7, abs=0.02)


def test_the_clamp_takes_an_edge_as_it_is():
    chip = TDA9206({1: 0x40, 8: 0}, "wait 1f\n", setting("signal.edge_ns=500"))
    line = chip.scope("pattern:white", "preamp.g", "--mode", "25.175 640 703 799 800 480 490 492 525")
    on_the_edge_ns = 330 - 1000 * PIXEL_US
    mean_v = 0.7 * on_the_edge_ns**2 / (2 * 625 * 330)
    assert stored_black_v(line, 60) == pytest.approx(mean_v, abs=0.005)


@pytest.mark.parametrize("sync", ["composite", "green"])
def test_composite_sync_delays_the_ramp_and_the_factory_makes_up_for_it(bench, sync):
    ramps = [TDA4856(options=setting(f"signal.sync={kind}")).field()["vout"][50:400] for kind in ("separate", sync)]
    assert 7 < np.mean(ramps[0] - ramps[1]) / np.diff(ramps[0]).mean() * LINE_US < 13
    pictures = [bench.picture("pattern:window", *IDEAL, "--size", "640x480", *setting(f"signal.sync={kind}"))
                for kind in ("separate", sync)]
    assert np.abs(pictures[0].astype(int) - pictures[1]).mean() < 0.05


@pytest.mark.parametrize("sync, noise_v, is_locked", [("green", 0.05, True), ("green", 0.15, True),
                                                      ("green", 0.5, False), ("separate", 0.5, True)])
def test_noise_disturbs_sync_on_green(sync, noise_v, is_locked):
    rows = TDA4856(options=setting(f"signal.sync={sync}", f"signal.noise_v={noise_v}")).field()
    assert rows["hunlock"].mean() == (0 if is_locked else 1)


def test_the_vertical_agc_learns_only_from_past_fields():
    def slope(then):
        """In the middle of the ramp, where VLINBAL adds nothing."""
        vout = TDA4856(then=then).field()["vout"][20:]
        return np.diff(vout)[np.abs(vout[1:]) < 0.03].mean()

    change = f"mode {modeline(31.45, 120)}\n"
    slopes = np.array([slope(change + wait) for wait in ("", "wait 1f\n", "wait 2f\n", "wait 30f\n")]) / slope("")
    assert slopes[0] == pytest.approx(1, abs=1e-3) and (np.diff(slopes) > 0).all()
    assert slopes[-1] == pytest.approx((524 * LINE_US - 260) / (262 * LINE_US - 260), abs=2e-3)


@pytest.mark.parametrize("options", [setting("signal.sync=none"),
                                     ("--mode", "1600x1200@85", *setting("deflection.h_max_khz=70"))])
def test_a_message_is_drawn_on_the_chips_own_raster(bench, options):
    def extent(hsize, vsize):
        picture = bench.picture("pattern:black", *setting("tube.face=flat", "tube.bezel=false"), *options,
                                script=writes(0x46, {1: hsize, 8: vsize}))
        return np.ptp(np.argwhere(picture[..., 2] > 90), axis=0) + 1

    height, width = extent(0xFF, 0x7F) / extent(0, 0)
    assert height == pytest.approx(100 / 60, rel=0.04)
    assert width == pytest.approx((14.4 - 0.13) / (14.4 - 3.6), rel=0.02)


def test_the_retrace_shows_when_blanking_is_short_of_cut_off(bench):
    script = "i2c w13@0x44 0 0 0 0xff 0x0f 0xff 0xff 0xff 0xff 0xff 0xff 3 0\n"
    green = bench.picture("pattern:black", *IDEAL, "--size", "640x480", "--start", 0.1, script=script)[..., 1]
    assert np.median(green) == 0

    def crossings(x):
        return np.flatnonzero(np.diff(green[:, x] > 3, prepend=False) & (green[:, x] > 3))

    # 260 us are 8.18 lines, in which the beam goes back over the 517 that it has scanned.
    rows_a_line = (525 - 260 / LINE_US) * LINE_US / 260
    left, right = crossings(300), crossings(400)
    assert len(left) in (7, 8) and np.diff(left) == pytest.approx(rows_a_line, abs=2)
    assert np.median((left[:, None] - right).ravel() % rows_a_line) == pytest.approx(rows_a_line * 100 / 800, abs=2)


def test_hfocad_moves_the_focus_from_one_side_to_the_other(bench):
    def sharpness(code):
        picture = bench.picture("pattern:grey", "--mode", "640x480@85", "--size", "2400x1800",
                                *setting("gun.defocus_mm=1", "tube.mask=none", "tube.face=flat"),
                                script=writes(0x46, {0x0C: code << 6 | 16}))[800:1000, :, 1].astype(float)
        return np.array([np.abs(np.diff(picture[:, x:x + 40], axis=0)).mean() for x in (200, 2160)])

    early, matched, late = (sharpness(code) for code in (0, 1, 3))
    assert matched[0] == pytest.approx(matched[1], rel=0.01)
    # A parabola that comes early is higher on the right, where this tube is short of correction.
    assert late[0] < 0.98 * matched[0] and late[1] > 1.02 * matched[1]
    assert early[0] > matched[0] and early[1] < matched[1]


@pytest.mark.parametrize("pedestal, blanking_is_highest", [(0, False), (3, True)])
def test_the_restorer_holds_the_highest_cathode_voltage(pedestal, blanking_is_highest):
    line = TDA4887({1: 0, 8: 0x80, 10: 3, 11: pedestal}).scope("pattern:black", "cathode.g,fbr.g")
    blanking_v, black_v = line["cathode.g"][10:90].mean(), line["cathode.g"][200:700].mean()
    dac_v = 5.75 - 1.8 * 0x80 / 255
    assert line["fbr.g"] == pytest.approx(dac_v, abs=1e-3)
    assert max(blanking_v, black_v) == pytest.approx(13 * dac_v, abs=0.05)
    assert (blanking_v > black_v) == blanking_is_highest


def test_fbr_follows_the_cathode_until_it_is_held():
    chip = TDA4886({0: 0})
    line = chip(then="pin fbr.r 7\n").scope("pattern:window", "fbr.r,fbr.g,cathode.g")
    assert line["fbr.g"] == pytest.approx(line["cathode.g"] / 13, abs=1e-3) and (line["fbr.r"] == 7).all()


def test_hunlock_floats_and_clbl_blanks_while_the_loop_searches():
    rows = TDA4856(options=setting("signal.sync=none")).scope("hunlock_v,clbl", "--field")
    assert (rows["hunlock_v"] == 5).all() and rows["clbl"] == pytest.approx(1.9)


def test_with_xsel_high_only_the_mains_switch_clears_an_xray_trip():
    trip = "pin xsel 1\npin xray 7\nwait 1f\npin xray free\n"
    for cure, runs in [("i2c w2@0x46 0x1a 2\n", False), ("key power\nwait 2s\nkey power\n", True)]:
        hdrv = scope("pattern:white", "hdrv", f"{trip}{cure}wait 1s\n", bare=False)["hdrv"]
        assert (hdrv.mean() < 100) == runs
