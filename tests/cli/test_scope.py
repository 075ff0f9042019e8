"""`flyback scope`: its time base, its probes and its files."""

import numpy as np
import pytest
from pytest import approx

from harness import flyback, read_image, write_image
from instruments import LINE_US, PIXEL_US, pulse_us, scope

PROBES = [f"{point}.{colour}" for point in ("input", "preamp", "cathode", "beam") for colour in "rgb"] + [
    "lim", "ewdrv", "ascor", "focus", "vout", "eht", "hsync", "vsync", "clamp", "blank", "fblk", "hunlock"]


def everything(*options):
    return scope("pattern:bars", ",".join(PROBES), "", *options, bare=False)


def test_every_probe_is_listed():
    assert {line.split()[0] for line in flyback("list", "probes").stdout.splitlines()} >= set(PROBES)


def test_a_line_has_a_row_for_each_pixel_from_the_edge_of_hsync():
    line = everything()
    assert list(line) == ["t_us", *PROBES]
    assert line["t_us"] == approx(np.arange(800) * PIXEL_US, abs=1e-6)
    assert list(np.flatnonzero(line["hsync"])) == list(range(96))
    assert list(np.flatnonzero(line["input.g"] > 0.35)) == list(range(144, 144 + 320))
    assert pulse_us(line, "clamp") == approx((96 * PIXEL_US + 0.13, 96 * PIXEL_US + 0.83), abs=PIXEL_US)
    assert not (line["vsync"].any() or line["fblk"].any() or line["hunlock"].any())


def test_each_stage_follows_from_the_one_before():
    line = everything()
    for colour, (lit, dark) in {"r": (180, 340), "g": (420, 500), "b": (660, 260)}.items():
        def swing(point):
            return line[f"{point}.{colour}"][lit] - line[f"{point}.{colour}"][dark]
        assert swing("input") == approx(0.7, abs=1e-5)
        assert swing("cathode") == approx(-13 * swing("preamp"), rel=1e-3)
        assert 100 < swing("beam") < 500
    assert line["eht"] == approx(25, abs=0.5)


def test_a_field_has_a_row_for_each_line_from_the_edge_of_vsync():
    rows = everything("--field")
    assert rows["t_us"] == approx(np.arange(525) * LINE_US, abs=1e-5)
    assert list(np.flatnonzero(rows["vsync"])) == [0, 1]
    assert list(np.flatnonzero(rows["input.r"] > 0.35)) == list(range(35, 515))
    assert rows["vout"][35] > 0 > rows["vout"][514]


def test_line_counts_visible_lines_and_defaults_to_the_middle(bench):
    greys = write_image(bench.new_path("ppm"), np.tile(np.arange(480)[:, None] % 256, (1, 640)))
    for options, code in ((), 240), (("--line", 0), 0), (("--line", 479), 479 - 256):
        assert scope(greys, "input.b", "", *options)["input.b"][400] == approx(0.7 * code / 255, abs=1e-5)


def test_a_row_is_the_mean_over_its_step():
    """The picture starts at 5.72 us, and the card's edge is half-way up 0.6 ns later."""
    line = scope("pattern:white", "input.r", "", "--step-ns", 1000)
    assert len(line["t_us"]) == 32
    assert line["input.r"][4:7] == approx([0, 0.7 * (6 - 144 * PIXEL_US - 0.000625), 0.7], abs=1e-4)


def test_input_is_before_the_coupling_capacitor():
    line = scope("pattern:white", "input.r,input.g", "", "--set", "signal.offset_v=1", "--set", "signal.sync=green",
                 "--set", "signal.amplitude_v=0.5")
    assert line["input.g"][[50, 120, 400]] == approx([0.7, 1, 1.5], abs=1e-5)
    assert line["input.r"][50] == approx(1)


def test_the_scope_shows_the_currents_that_light_the_picture(bench):
    script, ideal = "i2c w2@0x44 0x02 0x90\ni2c w2@0x44 0x01 0x60\n", ("--monitor", "ideal")
    beam_ua = bench.scope("pattern:ramp", "beam.g", *ideal, script=script)["beam.g"][150:780]
    picture = bench.picture("pattern:ramp", *ideal, "--size", "640x480", script=script)[240, 6:636, 1]
    white_ua = bench.scope("pattern:white", "beam.g", *ideal)["beam.g"][400]
    assert picture == approx(255 * (1.055 * (beam_ua / white_ua) ** (1 / 2.4) - 0.055), abs=2.5)


def test_a_png_draws_the_trace_between_labelled_axes(bench):
    out = bench.new_path("png")
    flyback("scope", "pattern:window", "--probe", "input.r", "-o", out)
    image = read_image(out).astype(int)
    red, ink = (image[..., 0] - image[..., 1] > 80), image.max(axis=2) < 110
    frame = np.flatnonzero((image.max(axis=2) < 200).mean(axis=0) > 0.6)  # The two upright sides.
    left, right = frame[0], frame[-1]
    high = np.flatnonzero(red[:image.shape[0] // 3, left:right].any(axis=0))
    assert high[[0, -1]] / (right - left) == approx([304 / 800, 624 / 800], abs=0.005)
    assert red[:, right + 5:].any() and ink[:, right + 5:].sum() > 50  # The legend.
    assert ink[80:, :40].sum() > 50 and ink[-30:].sum() > 50  # The axes' titles.


def test_a_png_takes_every_probe_and_a_size(bench):
    out = bench.new_path("PNG")
    flyback("scope", "pattern:bars", "--probe", ",".join(PROBES), "--field", "--size", "400x900", "-o", out)
    assert read_image(out).shape == (900, 400, 3)


@pytest.mark.parametrize("options, expected", [
    (("--probe", "preamp.red"), "did you mean 'preamp.r'"), (("--line", 480), "0 to 479"),
    (("--step-ns", "0,25"), "decimal point"), (("--step-ns", 0), "--step-ns"), (("--field", "--line", 1), "--field"),
    (("--step-ns", 0.02, "--mode", "240p", "--bare"), "2000000 steps")])
def test_wrong_usage_is_explained_and_writes_nothing(tmp_path, options, expected):
    done = flyback("scope", "pattern:white", "--probe", "lim", "-o", tmp_path / "out.csv", *options, status=2)
    assert expected in done.stderr and not (tmp_path / "out.csv").exists()
