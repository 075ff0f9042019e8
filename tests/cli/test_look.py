"""The four `look` keys, and beats on every preset at both ends of each."""

import os
import random

import numpy as np
import pytest

from art import saved
from harness import PRESETS, SANITIZED, flyback
from library import Monitor
from measures import LIGHT, across, extent, luminance, middle, spectrum

HEIGHTS_TRIED = int(os.environ.get("FLYBACK_HEIGHTS", 2))
KEYS = ["scanlines", "mask", "glow", "curvature"]


def looked(bench, source, monitor, key, value, *options):
    return bench.picture(source, "--monitor", monitor, "--set", f"look.{key}={value}", *options)


@pytest.mark.parametrize("monitor", PRESETS)
def test_full_scan_lines_leave_half_between_white_lines(bench, monitor):
    picture = middle(looked(bench, saved(bench, np.full((240, 320), 255)), monitor, "scanlines", 100), 120)
    profile = luminance(picture).mean(axis=1)
    assert np.percentile(profile, 5) <= 0.5 * np.percentile(profile, 95) and picture.max() < 255


@pytest.mark.parametrize("monitor", ["multisync-17", "arcade-20", "studio-20"])
@pytest.mark.parametrize("key", ["scanlines", "mask"])
def test_lines_and_mask_go_from_none_to_deep(bench, monitor, key):
    other = ["--set", "look.mask=0" if key == "scanlines" else "look.scanlines=0", "--set", "tube.damper_wires=0"]
    depths, means = [], []
    for value in [0, 25, 50, 75, 100]:
        green = LIGHT[middle(looked(bench, "pattern:grey", monitor, key, value, *other), 120)[..., 1]]
        depths.append(green.std() / green.mean())
        means.append(green.mean())
    assert depths[0] < 0.012
    # A cosine that reaches black has a depth of 0.707, and from there no more is asked.
    assert all(more > (0.99 * less if less > 0.707 else less + 0.01) for less, more in zip(depths[:3], depths[1:]))
    assert depths[4] > 0.99 * depths[3]
    assert means[0] == pytest.approx(means[2], rel=0.01) and means[2] > means[3] > means[4] > 0.45 * means[2]
    assert looked(bench, "pattern:white", monitor, key, 100, "--set", "look.glow=100").max() < 255


def test_glow_and_curvature(bench):
    halos, bows = [], []
    for value in [0, 50, 100]:
        row = luminance(looked(bench, "pattern:window", "multisync-17", "glow", value, "--size", "640x480")[230:250])
        halos.append(row[:, round(extent(row.mean(axis=0))[1]) + 8].mean() - row[:, 40].mean())
        white = looked(bench, "pattern:white", "multisync-17", "curvature", value, "--size", "640x480")
        bows.append(np.ptp(across(white)) - np.ptp(across(white, 0.1)))
    assert abs(halos[0]) < 2e-4 and halos[2] > 2.5 * halos[1] > 0.005
    assert abs(bows[0]) < 0.001 and bows[2] == pytest.approx(3 * bows[1], rel=0.2) and bows[1] > 0.004


def test_fifty_is_as_built_and_help_shows_the_keys(bench):
    fifty = [word for key in KEYS for word in ["--set", f"look.{key}=50"]]
    assert (bench.picture("pattern:bars", *fifty) == bench.picture("pattern:bars")).all()
    assert all(f"look.{key}" in flyback("--help").stdout[:400] for key in KEYS)


def strongest_beat(light, line_pitch_rows):
    """With a period of 6 to 128 pixels, apart from the lines' own and a mask's."""
    amplitudes, down, along = spectrum(light)
    cycles = np.hypot(down, along)
    harmonic = np.round(down * line_pitch_rows)
    is_of_the_lines = (harmonic > 0) & (np.abs(down * line_pitch_rows / np.maximum(harmonic, 1) - 1) < 0.12)
    return amplitudes[(cycles >= 1 / 128) & (cycles < 1 / 6.3) & ~is_of_the_lines].max()


@pytest.mark.skipif(SANITIZED, reason="the library cannot be loaded into an interpreter without the sanitizer")
@pytest.mark.parametrize("preset", PRESETS)
@pytest.mark.parametrize("key, value", [("mask", 50), *((key, value) for key in KEYS for value in [0, 100])])
def test_there_is_no_beat(preset, key, value):
    """Hum, jitter, noise, snow and a grille's damper wires are patterns of their own, and are turned off."""
    for code in [128, 255]:
        with Monitor(preset) as monitor:
            for name in ["signal.hum_v", "signal.jitter_ns", "signal.noise_v", "tube.damper_wires"]:
                monitor.set(name, 0)
            monitor.set("rf.snr_db", 100)
            monitor.set(f"look.{key}", value)
            raster_share = 0.95 * (1 + float(monitor.get("tube.overscan")))
            for height in random.Random(f"{preset}{key}{value}{code}").sample(range(720, 2161), HEIGHTS_TRIED):
                light = luminance(middle(monitor.flat_field(code, height * 4 // 3, height)))
                lines = monitor.mode.height / (2 if monitor.mode.interlaced else 1)
                assert strongest_beat(light, raster_share * height / lines) < 0.0025, (code, height)
