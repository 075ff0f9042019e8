"""Beam load, protection, degaussing and the signal's faults."""

import numpy as np
import pytest

from harness import write_image
from measures import across, extent, luminance, middle

WORN = ("--monitor", "worn-17", "--set", "controls.contrast=100", "--size", "960x720")
IDEAL = ("--monitor", "ideal", "--size", "640x480")


def scene(bench, rows, columns, markers=()):
    """A white box on black, and thin upright lines."""
    codes = np.zeros((480, 640))
    codes[rows, columns] = 255
    for column in markers:
        codes[:, column:column + 6] = 255
    return write_image(bench.new_path("ppm"), codes)


def marker_span(picture, down):
    """Between the middles of the outermost lines, in pixels."""
    row = int(down * picture.shape[0])
    light = luminance(picture[row - 4:row + 4]).mean(axis=0)
    left, right = np.flatnonzero(light > 0.3 * light.max())[[0, -1]]
    centres = [np.average(np.arange(x - 14, x + 15), weights=light[x - 14:x + 15] ** 2) for x in (left + 4, right - 4)]
    return centres[1] - centres[0]


def breathing(bench, *options):
    dark, bright = (marker_span(bench.picture(scene(bench, slice(0, rows), slice(70, 570), (40, 594)), *WORN, *options), 0.5) for rows in (0, 480))
    return bright / dark - 1


def test_a_bright_scene_swells_the_raster_and_the_chip_cancels_part_of_that(bench):
    worn = breathing(bench)
    assert 0.002 < worn < 0.04
    assert breathing(bench, "--set", "supply.eht_compensation=0.9") < worn / 2


def test_a_bright_box_bends_the_lines_beside_it(bench):
    plain, boxed = (bench.picture(scene(bench, slice(160, end), slice(70, 570), (40, 594)), *WORN) for end in (160, 320))
    above, beside = (marker_span(boxed, down) - marker_span(plain, down) for down in (0.3, 0.62))
    assert beside > above + 2


@pytest.mark.parametrize("preamp", ["tda4886", "tda4887", "tda9206"])
def test_the_limiter_dims_a_full_white_screen(bench, preamp):
    options = (*WORN, "--preamp", preamp)
    bar, full = (luminance(middle(bench.picture(source, *options), 40)).mean() for source in (scene(bench, slice(0, 480), slice(280, 360)), "pattern:white"))
    assert 0.02 < 1 - full / bar < 0.6
    loaded, idle = (bench.scope(f"pattern:{name}", "lim,eht", "--field", *options) for name in ("white", "black"))
    assert loaded["lim"].max() < 4.5 < idle["lim"].min()
    assert loaded["eht"].max() < idle["eht"].min() - 0.1


@pytest.mark.parametrize("volts, lit", [(6.1, True), (6.7, False)])
def test_the_x_ray_latch_shuts_the_monitor_down_for_good(bench, volts, lit):
    picture = bench.picture("pattern:white", *IDEAL, "--start", 5, script=f"pin xray {volts}\nwait 1f\npin xray free")
    assert picture.any() == lit


def test_switching_off_and_on_resets_the_x_ray_latch(bench):
    script = "pin xray 7\nwait 1f\npin xray free\nwait 1s\nkey power\nwait 2s\nkey power"
    assert middle(bench.picture("pattern:white", *IDEAL, "--start", 15, script=script), 100).min() > 250


def test_degaussing_shakes_the_picture_and_its_colours_and_dies_away(bench):
    options = ("pattern:grey", *IDEAL, "--set", "tube.border_mm=20")
    frames = bench.film(*options, "--frames", 12, script="wait 1f\nkey degauss").astype(int)
    assert np.ptp([across(frame).mean() for frame in frames]) > 0.01
    assert np.ptp(frames[0], axis=2).max() <= 2 and np.ptp(frames[3], axis=2).max() > 20
    assert np.abs(bench.picture(*options, "--start", 3, script="key degauss") - frames[0]).max() <= 1


def test_a_long_cable_softens_edges_and_adds_a_ghost(bench):
    source = scene(bench, slice(0, 480), slice(300, 303))
    clean, long = (luminance(bench.picture(source, *IDEAL, "--set", f"signal.cable_m={metres}"))[240] for metres in (0, 40))
    assert long.max() < 0.9 * clean.max() and clean[306:].max() == 0
    # There and back at 0.66 c is 404 ns, or 10 pixels.
    assert 308 + long[308:].argmax() == pytest.approx(302 + 10, abs=1) and long[308:].max() > 0.003


def test_noise_has_its_stated_size_and_follows_the_seed(bench):
    options = ("pattern:grey", *IDEAL, "--set", "signal.noise_v=0.02", "--frames", 2)
    frames = bench.film(*options)
    volts = 0.7 * luminance(frames[0, 9:-9, 9:-9, 1:2].repeat(3, axis=2)) ** (1 / 2.25)
    # The amplifiers' edges take a little off.
    assert 0.016 < volts.std() < 0.0205
    assert (frames[0] != frames[1]).mean() > 0.8
    assert (frames == bench.film(*options)).all() and (frames != bench.film(*options, "--seed", 1)).mean() > 0.8


def test_hum_is_a_bar_that_rolls_at_the_difference_of_the_rates(bench):
    frames = bench.film("pattern:grey", *IDEAL, "--set", "signal.hum_v=0.03", "--frames", 7)
    rows = luminance(frames[:, :, 320])
    assert np.ptp(0.7 * rows[0] ** (1 / 2.25)) == pytest.approx(0.06, rel=0.15)
    # 59.94 Hz against 50 Hz repeats after six fields.
    assert np.corrcoef(rows[0], rows[6])[0, 1] > 0.98 and np.corrcoef(rows[0], rows[3])[0, 1] < -0.98


def test_a_script_turns_jitter_on_and_off(bench):
    script = "wait 1f\nset signal.jitter_ns=120\nwait 1f\nset signal.jitter_ns=0"
    frames = bench.film(scene(bench, slice(0, 480), slice(200, 440)), *IDEAL, "--frames", 3, script=script)
    spread = [np.ptp([extent(row)[0] for row in luminance(frame[5:-5])]) for frame in frames]
    assert spread == pytest.approx([0, 2 * 120 / 39.72, 0], abs=0.3)
