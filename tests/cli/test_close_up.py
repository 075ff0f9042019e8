"""Phosphors on black, the beam's true profile, and the camera's exposure."""

import numpy as np
import pytest

from art import saved
from light import exr
from measures import LIGHT, luminance, middle

MASKS = {"multisync-17": "dot", "arcade-20": "slot", "grille-21": "grille"}
SMALL = ["--size", "640x480"]


@pytest.mark.parametrize("monitor", MASKS)
def test_white_is_phosphors_on_black_with_nothing_clipped(bench, monitor):
    picture = bench.picture("pattern:white", "--monitor", monitor, "--zoom", 60)
    brightest = LIGHT[picture].max(axis=2)
    assert 200 < picture.max() < 255
    assert 0.15 < (brightest < 0.03).mean() < 0.6
    # Each is one colour, up to a sharp edge.
    lit = LIGHT[picture][brightest > 0.3]
    assert (np.sort(lit, axis=1)[:, 1] < 0.12 * lit.max(axis=1)).all()
    assert ((brightest > 0.06) & (brightest < 0.25)).mean() < 0.16


def test_a_dot_is_six_times_its_mean(bench):
    green = exr(bench, "pattern:white", "--monitor", "ideal", "--set", "tube.mask=dot", "--zoom", 60, *SMALL)[..., 1]
    assert green.mean() == pytest.approx(1, rel=0.02) and green.max() == pytest.approx(6, rel=0.05)


@pytest.mark.parametrize("gun", [0, 1, 2])
def test_a_gun_lights_only_its_own_phosphor(bench, gun):
    field = saved(bench, np.broadcast_to(255 * np.eye(3)[gun], (480, 640, 3)))
    options = ["--zoom", 60, *SMALL, "--set", "tube.halation=0", "--set", "tube.diffusion=0", "--set", "tube.unlit=0"]
    white, alone = (LIGHT[bench.picture(source, *options)] for source in ["pattern:white", field])
    others = (white.max(axis=2) > 0.3) & (white.argmax(axis=2) != gun)
    assert alone[others].max() < 0.002 and alone.max() > 0.5


def test_exposure_is_a_cameras(bench):
    def light(*options):
        return luminance(middle(bench.picture("pattern:grey", *SMALL, *options), 300)).mean()
    assert light("--exposure", "0") == light()
    assert [light(f"--exposure={stops}") / light() for stops in [-2, 1]] == pytest.approx([0.25, 2], rel=0.02)
    white = luminance(bench.picture("pattern:white", "--zoom", 30, *SMALL)).mean()
    assert light("--zoom", 30) / white == pytest.approx((128 / 255) ** 2.25, rel=0.08)


@pytest.mark.parametrize("monitor", ["multisync-17", "arcade-20", "studio-20"])
def test_zooming_has_no_jump_and_clips_nothing(bench, monitor):
    means = []
    for zoom in [1, 1.01, *np.geomspace(1.12, 30, 24)]:
        picture = middle(bench.picture("pattern:white", "--monitor", monitor, "--zoom", zoom, *SMALL), 400)
        assert zoom < 1.5 or picture.max() < 255, zoom
        means.append((luminance(picture) * np.outer(*[np.hanning(400)] * 2)).mean())
    steps = np.diff(np.log(means))
    assert abs(steps[0]) < 0.02 and steps.min() > -0.3 and steps.max() < 0.03


def line_shape(profile, pitch):
    """The width at half height as a share of the pitch, and the trough as a share of the peak."""
    whole = profile[:round(len(profile) // pitch * pitch)]
    fine = np.interp(np.arange(0, len(whole) - 1, 0.05), np.arange(len(whole)), whole)
    return (fine > fine.max() / 2).mean(), whole.min() / whole.max()


def test_a_studio_line_is_thin_when_dim_and_wider_when_bright(bench):
    """12 rows to a line."""
    def shape(code):
        picture = bench.picture(saved(bench, np.full((240, 320), code)), "--monitor", "studio-20", "--size", "420x3000",
                                "--zoom", 3000 / 420 * 4 / 3, "--exposure", 0)
        profile = luminance(picture[1200:1800, 150:270]).mean(axis=1)
        pitch = 600 / np.abs(np.fft.rfft(profile - profile.mean(), 60_000)).argmax() * 100
        assert pitch == pytest.approx(12, abs=0.2)
        return line_shape(profile, pitch)
    (grey_width, grey_trough), (white_width, white_trough) = shape(110), shape(255)
    assert grey_width <= 0.42 and grey_trough < 0.05
    assert white_width >= 1.15 * grey_width and white_trough < 0.3


@pytest.mark.parametrize("code", [40, 110, 255])
def test_a_line_is_a_gaussian_with_all_its_light(bench, code):
    """On `ideal` the lines are 234 / 480 mm apart."""
    light, pitch_mm, row_mm = (code / 255) ** 2.25, 234 / 480, 234 / 480 / 24
    profile = exr(bench, saved(bench, np.full((480, 640), code)), "--monitor", "ideal", "--zoom", 24, *SMALL,
                  "--set", "gun.spot_mm=0.04", "--set", "gun.spot_growth_mm=0.06")[:, 320, 1]
    sigma_mm = 0.04 + 0.06 * light ** 0.5
    from_lines_mm = (np.arange(480)[:, None] + 0.5) * row_mm - (np.arange(-2, 22) + 0.5) * pitch_mm
    expected = light * pitch_mm * np.exp(-(from_lines_mm / sigma_mm) ** 2 / 2).sum(axis=1) / (sigma_mm * 2.5066)
    assert profile.mean() == pytest.approx(light, rel=0.03)
    assert np.abs(profile / profile.mean() - expected / light).max() < 0.04 * expected.max() / light
