"""`--lines`, and the light that is given up only for lines and masks that show."""

import numpy as np
import pytest

from art import saved
from harness import flyback, read_image
from library import Monitor
from measures import downward, luminance, middle

DEEP = ["--set", "look.scanlines=100"]
FLAT = ["--set", "look.curvature=0", "--set", "look.mask=0", "--set", "tube.overscan=0"]


def grey(bench, width=1000, height=750):
    return saved(bench, np.full((height, width), 160))


def rendered(bench, source, *options):
    out = bench.new_path("png")
    told = flyback("render", source, "-o", out, *options).stderr
    return read_image(out), told


def lines_in(picture):
    """How many there are from the top of the lit part to its foot, and their depth."""
    top, foot = downward(picture) * len(picture)
    rows = luminance(picture[len(picture) // 4:-len(picture) // 4, picture.shape[1] // 2 - 15:][:, :30]).mean(axis=1)
    window = np.hanning(len(rows))
    amplitudes = 2 * np.abs(np.fft.rfft((rows - rows.mean()) * window, 16384)) / (rows * window).sum()
    amplitudes[:800] = 0
    return amplitudes.argmax() / 16384 * (foot - top), amplitudes.max()


def light_of(picture):
    return luminance(middle(picture, 120)).mean()


@pytest.mark.parametrize("monitor, lines", [("multisync-17", 240), ("multisync-17", 333), ("vga-14", 240),
                                            ("office-15", 200), ("grille-21", 288), ("arcade-20", 200),
                                            ("tv-27", 200)])
def test_there_are_as_many_lines_as_are_asked_for(bench, monitor, lines):
    picture, told = rendered(bench, grey(bench), "--monitor", monitor, "--lines", lines, *FLAT, *DEEP)
    count, depth = lines_in(picture)
    assert count == pytest.approx(lines, rel=0.015) and depth > 0.2 and "warning" not in told


def test_240_lines_on_a_31_khz_monitor_are_at_120_hz():
    with Monitor("multisync-17") as monitor:
        monitor.set_option("lines", "240")
        monitor.show(np.zeros((750, 1000, 3), np.uint8), 0, 320, 240)
        mode = monitor.present_mode()
        assert (mode.height, round(mode.field_hz)) == (240, 120) and 30 < mode.line_khz < 32


def test_a_film_keeps_its_shape(bench):
    wide = grey(bench, 1280, 720)
    usual, fewer = (downward(bench.picture(wide, *options)) for options in ([], ["--lines", 240]))
    assert fewer == pytest.approx(usual, abs=0.005)


@pytest.mark.parametrize("rows, lines", [(240, 240), (224, 240), (120, 240)])
def test_a_games_rows_keep_lines_of_their_own(bench, rows, lines):
    """Rows that were resampled would be grey where they straddle two lines."""
    columns = rows * 4 // 3 if rows < 200 else 256
    stripes = saved(bench, np.repeat(255 * (np.arange(rows) % 2)[:, None], columns, axis=1))
    picture = bench.picture(stripes, "--monitor", "ideal", "--lines", lines, "--pixels", "off", "--size", "1280x960")
    assert set(picture[:, 640, 1] // 32) == {0, 7}


@pytest.mark.parametrize("options, words", [
    (["--lines", 1000, "--monitor", "arcade-20"], "cannot scan 1000 lines"),
    (["--lines", 240, "--link", "composite"], "line doubler"),
    (["--lines", 240, "--mode", "640x480@60"], "--lines does nothing"),
    (["--lines", 240, "--monitor", "ideal"], "until look.scanlines"),
    (["--lines", 400, "--size", "640x480"], "400 scan lines are too fine to show at 640x480")])
def test_lines_that_cannot_be_had_get_a_reason(bench, options, words):
    picture, told = rendered(bench, grey(bench), *options)
    assert words in told and light_of(picture) > 0.2


@pytest.mark.parametrize("value", ["0", "99", "2161", "many", "240.5"])
def test_a_bad_number_is_refused(bench, value):
    done = flyback("render", "pattern:grey", "-o", bench.new_path("png"), "--lines", value, status=2)
    assert "--lines" in done.stderr


def test_no_light_is_given_up_for_lines_that_cannot_show_and_the_advice_works(bench):
    source, size = grey(bench, 640, 480), ["--size", "1024x768"]
    deep, told = rendered(bench, source, *size, *DEEP)
    assert light_of(deep) == pytest.approx(light_of(bench.picture(source, *size)), rel=0.01)
    larger, fewer = told.split("a size of ")[1].split(", or use --lines ")
    for options in (["--size", larger], [*size, "--lines", fewer.strip()]):
        picture, told = rendered(bench, source, *DEEP, *options)
        assert told == "" and luminance(middle(picture, 120)).mean(axis=1).std() > 0.15 * light_of(picture)


def test_no_light_is_given_up_for_a_mask_that_cannot_show(bench):
    options = ["--size", "640x480", "--set", "tube.mask_scale=true"]
    usual, strong = (light_of(bench.picture("pattern:grey", *options, "--set", f"look.mask={value}"))
                     for value in (50, 100))
    assert strong == pytest.approx(usual, rel=0.01)


@pytest.mark.parametrize("options", [["--size", "1024x768"], ["--size", "640x480"], ["--size", "720p", "--fill"]])
def test_a_scaled_source_gets_as_many_deep_lines_as_show(bench, options):
    source = grey(bench, 1280, 720) if "--fill" in options else grey(bench)
    picture, told = rendered(bench, source, *options, *FLAT, *DEEP)
    count, depth = lines_in(picture)
    assert len(picture) / 3 < count < len(picture) / 2.2 and depth > 0.3 and told == ""


def test_auto_is_the_usual_mode_where_the_lines_show_or_are_not_asked_for(bench):
    source = grey(bench)
    for options in (DEEP, ["--size", "1024x768"]):
        assert (bench.picture(source, *options) == bench.picture(source, *options, "--mode", "640x480@60")).all()


def test_a_host_that_moves_the_slider_gets_the_lines_at_once(bench):
    frame = np.full((750, 1000, 3), 160, np.uint8)
    with Monitor("multisync-17") as monitor:
        usual = monitor.show(frame, 0, 800, 600)
        monitor.set("look.scanlines", 100)
        assert lines_in(monitor.show(frame, 0.02, 800, 600))[1] > 0.3 and monitor.note_on_lines() == ""
        monitor.show(frame, 0.04, 200, 150)
        assert "too fine to show at 200x150" in monitor.note_on_lines()
        monitor.set("look.scanlines", 50)
        assert np.abs(monitor.show(frame, 0.06, 800, 600).astype(int) - usual).max() <= 1
