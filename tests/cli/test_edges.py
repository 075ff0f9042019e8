"""The preamplifiers' edges: at a fine step, at pixel rate, and in the picture."""

import re

import numpy as np
import pytest

from harness import linear, write_image
from instruments import scope, striped_image
from light import exr
from preamp_bench import TDA4886, TDA4887, TDA9206, tda9206_at


def times_ns(chip):
    edges = chip.edges()
    return edges["rise_ns"], edges["fall_ns"]


@pytest.mark.parametrize("chip, typical_ns", [
    (TDA4886, (3.2, 4)), (TDA4887({2: 155}), (2.7, 3.6)), (TDA4887({2: 249}), (3.2, 3.6)),
    (tda9206_at(0.62), (2.8, 2.8)), (tda9206_at(0.87), (3.8, 3.8))])
def test_edges_are_within_a_tenth_of_typical(chip, typical_ns):
    assert times_ns(chip) == pytest.approx(typical_ns, rel=0.1)


def test_edges_grow_with_swing():
    assert times_ns(TDA4887({2: 249}))[0] - times_ns(TDA4887({2: 155}))[0] == pytest.approx(0.5, abs=0.15)
    growth_ns = np.subtract(times_ns(tda9206_at(0.87)), times_ns(tda9206_at(0.62)))
    assert growth_ns == pytest.approx([1, 1], abs=0.2)


def test_a_slower_input_adds_about_as_squares():
    """Note 21 of the TDA4887PS's characteristics."""
    slow = TDA4887({2: 155}, options=("--set", "signal.edge_ns=5"))
    assert times_ns(slow) == pytest.approx(np.sqrt(np.square([2.7, 3.6]) + 5**2 - 1), rel=0.1)


def busy_line(chip, megahertz, *options):
    """One-pixel stripes, random black and white, then random greys; different in each channel."""
    random = np.random.default_rng(7)
    codes = np.vstack([np.tile([[255] * 3, [0] * 3], (25, 1)), 255 * random.integers(0, 2, (200, 3)),
                       random.integers(0, 256, (150, 3))])
    return chip.scope(striped_image("busy", codes, 16), "input.g,preamp.g,cathode.g", "--fit", "stretch",
                      "--mode", f"{megahertz} 400 416 516 700 16 16 18 700", *options)


def worst_error(pixels, fine, megahertz):
    """Between each pixel and the mean of the fine trace over it, as a share of the full swing."""
    pixel_ns = 1000 / megahertz
    area = np.interp(np.arange(len(pixels)) * pixel_ns, np.arange(len(fine) + 1) / 4, np.r_[0, np.cumsum(fine) / 4])
    return np.abs(np.diff(area) / pixel_ns - pixels[:-1]).max() / np.ptp(pixels)


@pytest.mark.parametrize("chip, megahertz, probes", [
    *[(TDA4887, megahertz, "input preamp cathode") for megahertz in (25.175, 65, 108, 157.5, 229.5)],
    *[(TDA4886({2: 0x3F}), megahertz, "preamp") for megahertz in (50, 157.5, 229.5)],
    *[(TDA9206, megahertz, "preamp") for megahertz in (40, 135, 229.5)]])
def test_a_pixel_is_the_mean_of_the_fine_trace(chip, megahertz, probes):
    pixels, fine = busy_line(chip, megahertz), busy_line(chip, megahertz, "--step-ns", 0.25)
    for probe in probes.split():
        assert worst_error(pixels[f"{probe}.g"], fine[f"{probe}.g"], megahertz) < 0.01, probe


@pytest.mark.parametrize("chip", [TDA4886({2: 0x3F}), TDA9206])
def test_an_amplifier_that_cannot_keep_up_remembers_far_enough(chip):
    """The reference kernel carries one state along the whole line; the quick ones look back."""
    quick, exact = (busy_line(chip, 229.5, *simd)["preamp.g"] for simd in ((), ("--simd", "reference")))
    assert np.abs(quick - exact).max() < 0.0039 * np.ptp(exact)  # One code.


@pytest.mark.parametrize("mode, size, least, most", [("640x480@60", (640, 480), 0.89, 1),
                                                     ("1600x1200@85", (1600, 1200), 0, 0.3)])
def test_one_pixel_stripes_lose_contrast_only_at_a_high_clock(bench, mode, size, least, most):
    """Edges of 6.4 ns in all take 5% off a pixel of 40 ns, which is 11% of its light. At 115 MHz the
    output stage alone, a Gaussian of 5.5 ns, passes 30%."""
    stripes = write_image(bench.new_path("ppm"), np.tile([0, 255], (size[1], size[0] // 2)))
    picture = bench.picture(stripes, "--monitor", "ideal", "--mode", mode, "--size", f"{size[0]}x{size[1]}")
    light = linear(picture[size[1] // 2, 100:500, 1])
    assert least < light[1::2].mean() - light[::2].mean() <= most


def stripes_beside_white(bench, mode, *options):
    """The light of stripes over that of white: each pixel's in the picture, and the current of a fine trace."""
    width, height = map(int, re.match(r"(\d+)x(\d+)", mode).groups())
    row = np.where(np.arange(width) < width // 2, 255 * (np.arange(width) % 2), 255)
    source = write_image(bench.new_path("ppm"), np.tile(row, (height, 1)))
    options = ("--monitor", "ideal", "--mode", mode, "--set", "controls.contrast=70", *options)
    light = exr(bench, source, "--size", f"{width}x{height}", *options)[height // 2, :, 1]
    current = scope(source, "beam.g", "", "--step-ns", 0.25, *options, bare=False)["beam.g"]
    lit = np.flatnonzero(current > 0.02 * current.max())
    current = current[lit[0]:lit[-1]]
    return [each[len(each) // 16 * 2:len(each) // 16 * 6] / each[len(each) * 3 // 4] for each in (light, current)]


@pytest.mark.parametrize("chip", ["tda4887", "tda4886", "tda9206"])
@pytest.mark.parametrize("mode, megahertz", [("640x480@60", 25.175), ("800x600@60", 40), ("1024x768@60", 65),
                                             ("1024x768@85", 94.5), ("1280x1024@85", 157.5), ("1600x1200@85", 229.5)])
def test_one_pixel_stripes_have_the_light_of_the_fine_trace(bench, chip, mode, megahertz):
    light, current = stripes_beside_white(bench, mode, "--set", f"preamp.chip={chip}")
    pixel_steps = 4000 / megahertz
    area = np.r_[0, np.cumsum(current)]
    means = (np.interp(np.arange(500) + pixel_steps, np.arange(len(area)), area) - area[:500]) / pixel_steps
    share = 0.05 if megahertz <= 160 else 0.15
    assert light.mean() == pytest.approx(current.mean(), rel=share)
    assert abs(light[::2].mean() - light[1::2].mean()) == pytest.approx(np.ptp(means), rel=share)
