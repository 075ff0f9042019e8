"""Power-up, modes, the menu and autosize, driven by script and measured in the picture or on the bus."""

import re

import numpy as np
import pytest

from harness import flyback, write_image
from measures import across, downward, luminance, middle

# Room around the raster, so that its edges can be seen wherever they go.
ROOMY = ("--monitor", "ideal", "--set", "tube.border_mm=30", "--size", "640x480")
SMALL = ("--size", "160x120")
PREAMPS = ["tda4886", "tda4887", "tda9206"]


def keys(*names):
    return "".join(f"key {name}\n" for name in names)


def brightness(frames):
    return np.array([luminance(middle(frame, 20)).mean() for frame in frames])


def box(picture):
    return np.concatenate([across(picture), downward(picture)])


def transfers(bench, *options, script=None):
    """The firmware's writes: seconds at 31.469 kHz, address, and bytes."""
    trace = bench.new_path("txt")
    flyback("render", "pattern:white", "--format", "null", *SMALL, "--trace-bus", trace, *options, *bench.script_option(script))
    time_s, writes = 0, []
    for line in trace.read_text().splitlines():
        if wait := re.match(r"wait (\d+)l", line):
            time_s += int(wait[1]) / 31469
        elif write := re.match(r"i2c w\d+@(\w+)((?: 0x\w+)+)", line):
            writes.append((time_s, int(write[1], 16), [int(word, 16) for word in write[2].split()]))
    return writes


def test_the_tda4856_leaves_standby_is_loaded_and_soft_starts_80_ms_later(bench):
    writes = [(time_s, data) for time_s, address, data in transfers(bench, "--cold", "--duration", 0.3) if address == 0x46]
    assert writes[0][1] == [0x1A, 0x00]
    started = next(i for i, (_, data) in enumerate(writes) if data == [0x1A, 0x02])
    assert 0.08 <= writes[started][0] - writes[started - 1][0] < 0.15
    loaded = {data[0] + i for _, data in writes[1:started] for i in range(len(data) - 1)}
    assert loaded >= set(range(0x0E))


@pytest.mark.parametrize("preamp", PREAMPS)
@pytest.mark.parametrize("pin", ["vcc", "deflection.vcc"])
def test_the_picture_comes_back_after_a_supply_dip(bench, preamp, pin):
    script = f"wait 0.1s\npin {pin} 0\nwait 0.3s\npin {pin} free"
    frames = bench.film("pattern:grey", *SMALL, "--preamp", preamp, "--fps", 1 / 0.3, "--frames", 30, script=script)
    light = brightness(frames)
    assert light[1] < 0.01 and np.abs(frames[-1].astype(int) - frames[0]).max() <= 2


def test_a_cold_start_grows_and_warms_up_within_ten_seconds(bench):
    frames = bench.film("pattern:white", *ROOMY, "--cold", "--fps", 2, "--duration", 10)
    light = brightness(frames)
    lit = np.flatnonzero(light > 0.02)
    assert light[0] == 0 and light[lit[0]] < 0.6 and light[-1] > 0.97
    assert np.ptp(across(frames[lit[0]])) < 0.9 * np.ptp(across(frames[-1]))
    assert box(frames[-1]) == pytest.approx(box(bench.picture("pattern:white", *ROOMY)), abs=0.002)


def test_switching_off_collapses_the_raster_and_on_brings_it_back(bench):
    script = "wait 2f\nkey power\nwait 3s\nkey power"
    frames = bench.film("pattern:grey", *ROOMY, "--frames", 14, script=script)
    assert np.ptp(across(frames[13])) < 0.5 * np.ptp(across(frames[0]))
    assert not bench.picture("pattern:grey", *ROOMY, "--start", 2.5, script=script).any()
    assert np.abs(bench.picture("pattern:grey", *ROOMY, "--start", 20, script=script).astype(int) - frames[0]).max() <= 1


@pytest.mark.parametrize("mode", ["800x600@72", "1600x1200@85", "720x400@70", "1024x768i@87"])
def test_a_mode_change_blanks_and_returns_within_a_second_and_a_half(bench, mode):
    frames = bench.film("pattern:white", *ROOMY, "--fps", 10, "--frames", 17, script=f"wait 0.05s\nmode {mode}")
    light = brightness(frames)
    assert light[0] > 0.97 and light[1] == 0 and light[15] > 0.97
    assert box(frames[16]) == pytest.approx(box(frames[0]), abs=0.003)


def test_without_unlock_blanking_the_picture_tears_into_lock(bench):
    options = (*ROOMY, "--set", "deflection.unlock_blanking=false", "--frames", 12)
    frames = bench.film("pattern:white", *options, script="mode 800x600@72")
    locked = box(frames[0])
    lit = [luminance(frame) > 0.5 for frame in frames]
    left_edges = [np.ptp(mask.argmax(axis=1)[mask.any(axis=1)]) for mask in lit if mask.any()]
    middles = [np.nonzero(mask)[0].mean() for mask in lit if mask.any()]
    assert sum(spread > 10 for spread in left_edges) >= 2 and np.ptp(middles) > 50
    assert box(frames[-1]) == pytest.approx(locked, abs=0.003)


@pytest.mark.parametrize("preamp", PREAMPS)
@pytest.mark.parametrize("sync", ["composite", "green"])
def test_other_kinds_of_sync_give_the_same_picture(bench, preamp, sync):
    options = ("pattern:bars", "--monitor", "ideal", *SMALL, "--preamp", preamp)
    difference = bench.picture(*options, "--set", f"signal.sync={sync}").astype(int) - bench.picture(*options)
    assert np.abs(difference[2:-2, 2:-2]).max() <= 3


@pytest.mark.parametrize("event, monitor", [("set signal.sync=none", "multisync-17"), ("mode 1280x1024@75", "vga-14")])
def test_a_message_comes_on_a_dark_face_within_half_a_second(bench, event, monitor):
    picture = bench.picture("pattern:white", "--monitor", monitor, "--size", "640x480", "--start", 0.5, script=event)
    light = luminance(picture)
    assert light[60:160, 60:-60].max() < 0.02 and (light[200:280, 160:480] > 0.15).mean() > 0.03


def test_geometry_is_remembered_for_each_mode(bench):
    script = "set controls.hsize=20\nwait 1s\nmode 800x600@72\nwait 2s\nmode 640x480@60"
    narrow, other, again = (np.ptp(across(frame)) for frame in bench.film("pattern:white", *ROOMY, "--start", 0.5, "--fps", 0.5, "--frames", 3, script=script))
    assert other > narrow + 0.02 and again == pytest.approx(narrow, abs=0.001)


def width_at(down):
    return lambda picture: np.ptp(across(picture, down))


def centre_at(down):
    return lambda picture: across(picture, down).mean()


TOP, BOTTOM = 0.16, 0.84
RAISES = {
    "hsize": width_at(0.5),
    "hpos": centre_at(0.5),
    "vsize": lambda picture: np.ptp(downward(picture)),
    "vpos": lambda picture: -downward(picture).mean(),
    "pincushion": lambda picture: width_at(0.5)(picture) - (width_at(TOP)(picture) + width_at(BOTTOM)(picture)) / 2,
    "trapezoid": lambda picture: width_at(TOP)(picture) - width_at(BOTTOM)(picture),
    "parallelogram": lambda picture: centre_at(TOP)(picture) - centre_at(BOTTOM)(picture),
    "pin_balance": lambda picture: (centre_at(TOP)(picture) + centre_at(BOTTOM)(picture)) / 2 - centre_at(0.5)(picture),
    "top_corner": lambda picture: width_at(TOP)(picture) - width_at(BOTTOM)(picture),
    "bottom_corner": lambda picture: width_at(BOTTOM)(picture) - width_at(TOP)(picture),
}


@pytest.mark.parametrize("control", RAISES)
def test_each_geometry_control_moves_the_picture_the_right_way(bench, control):
    low, factory, high = (RAISES[control](bench.picture("pattern:white", *ROOMY, "--set", f"controls.{control}={value}")) for value in (25, 50, 75))
    assert low + 0.001 < factory < high - 0.001


def test_linearity_moves_the_middle_against_the_ends(bench):
    bands = write_image(bench.new_path("ppm"), np.repeat([255, 0, 255, 0, 255], [4, 116, 240, 116, 4])[:, None].repeat(640, axis=1))

    def inner_band(control, value):
        edges = np.flatnonzero(np.diff(luminance(bench.picture(bands, *ROOMY, "--size", "64x2000", "--zoom", 40, "--set", f"controls.{control}={value}"))[:, 32] > 0.5))
        return (edges[2:4] - edges[0]) / (edges[-1] - edges[0])
    assert inner_band("linearity", 50) == pytest.approx([0.25, 0.75], abs=0.002)
    assert np.ptp(inner_band("linearity", 100)) > 0.503 > 0.497 > np.ptp(inner_band("linearity", 0))
    assert inner_band("linearity_balance", 0).mean() < 0.497 < 0.503 < inner_band("linearity_balance", 100).mean()


@pytest.mark.parametrize("page, item, control, value", [
    (0, 0, "contrast", 86), (0, 1, "brightness", 56), (1, 0, "hsize", 53), (1, 3, "vpos", 53), (2, 0, "pincushion", 56),
    (2, 7, "linearity_balance", 65), (3, 0, "temperature_k", 9300), (3, 3, "blue", 56), (4, 0, "hfocus", 65), (4, 1, "vfocus", 65),
])
def test_a_menu_item_does_what_its_key_does(bench, page, item, control, value):
    script = keys("menu", *["down"] * page, "menu", *["down"] * item, *["right"] * 3, "back", "back")
    options = ("pattern:text", "--start", 1, "--size", "1024x768")
    by_menu = bench.picture(*options, script=script).astype(int)
    assert np.abs(by_menu - bench.picture(*options, "--set", f"controls.{control}={value}")).max() <= 1
    assert np.abs(by_menu - bench.picture(*options)).max() > 1


def test_reset_in_the_menu_restores_the_factory_picture(bench):
    options = ("pattern:bars", *SMALL, "--start", 2)
    reset = bench.picture(*options, "--set", "controls.hsize=10", "--set", "controls.contrast=30", script=keys("menu", "up", "menu"))
    assert np.abs(reset.astype(int) - bench.picture(*options)).max() <= 1


def test_the_menu_goes_through_the_chip_and_the_yoke(bench):
    def menu(*options):
        return bench.picture("pattern:black", *ROOMY, "--start", 0.1, *options, script=keys("menu"))

    def width(picture):
        return np.ptp(np.flatnonzero(picture.max(axis=(0, 2)) > 60))
    assert menu("--set", "controls.osd_contrast=0").max() < menu().max() - 20
    assert menu("--set", "controls.contrast=10").max() == menu().max()
    assert width(menu("--set", "controls.hsize=0")) < 0.95 * width(menu())
    assert bench.scope("pattern:black", "fblk", script=keys("menu"))["fblk"].any()
    assert not bench.picture("pattern:black", *ROOMY, "--start", 25, script=keys("menu")).any()


@pytest.mark.parametrize("preamp", PREAMPS)
def test_only_the_tda9206_shows_the_picture_through_the_menu(bench, preamp):
    dark, bright = (middle(bench.picture(source, *ROOMY, "--preamp", preamp, "--start", 0.1, script=keys("menu")), 60).astype(int)
                    for source in ("pattern:black", "pattern:white"))
    assert np.median(bright - dark) == pytest.approx(128 if preamp == "tda9206" else 0, abs=6)


@pytest.mark.parametrize("mode, lit", [
    ("640x480@60", (0.08, 0.98, 0.01, 0.91)), ("800x600@72", (0, 0.9, 0.1, 1)), ("1280x1024@75", (0.05, 0.95, 0.05, 0.95)),
    ("1024x768@85", (0.1, 1, 0, 0.9)), ("720x400@70", (0.02, 0.95, 0.07, 0.99)),
])
def test_autosize_fills_the_face_within_three_seconds(bench, mode, lit):
    width, height = map(int, re.split("[x@]", mode)[:2])
    codes = np.zeros((height, width))
    codes[round(lit[2] * height):round(lit[3] * height), round(lit[0] * width):round(lit[1] * width)] = 200
    face = box(bench.picture("pattern:white", *ROOMY))
    found = box(bench.picture(write_image(bench.new_path("ppm"), codes), *ROOMY, "--mode", mode, "--start", 2.9, script=keys("auto")))
    assert np.abs((found - face) / np.repeat([face[1] - face[0], face[3] - face[2]], 2)).max() < 0.006


def test_autosize_undoes_the_controls_but_leaves_a_black_screen_alone(bench):
    options = (*ROOMY, "--start", 2, "--set", "controls.hsize=25", "--set", "controls.vpos=70", "--set", "controls.brightness=100")
    assert box(bench.picture("pattern:white", *options, script=keys("auto"))) == pytest.approx(box(bench.picture("pattern:white", *ROOMY)), abs=0.004)
    raster = bench.picture("pattern:black", *options)
    assert raster.any() and (bench.picture("pattern:black", *options, script=keys("auto")) == raster).all()
