"""The beam, the mask, the phosphor and the glass, measured in rendered pictures."""

import numpy as np
import pytest

from harness import PRESETS, ffmpeg, flyback, through_ideal, write_image
from measures import LIGHT, across, chromaticity, downward, extent, luminance, middle, spectrum

IDEAL = ("--monitor", "ideal")


def sets(**keys):
    return [word for key, value in keys.items() for word in ("--set", f"{key.replace('__', '.')}={value}")]


def still(bench, codes):
    return write_image(bench.new_path("ppm"), codes)


def flat(bench, code):
    return still(bench, np.full((480, 640), code))


def line_depth(picture):
    """(max - min) / (max + min), where the lines are straight."""
    rows = luminance(middle(picture, 96)).mean(axis=1)
    return np.ptp(rows) / (rows.max() + rows.min())


def strongest(light):
    """The strongest component shorter than 40 pixels: its amplitude, and its cycles a pixel down and across."""
    amplitudes, down, along = spectrum(light)
    place = np.where(np.hypot(down, along) > 1 / 40, amplitudes, 0).argmax()
    return amplitudes.flat[place], down.flat[place], along.flat[place]


def centroid(light):
    rows, columns = np.indices(light.shape)
    return np.array([(light * columns).sum(), (light * rows).sum()]) / light.sum()


def test_ideal_shows_every_grey_as_defined_from_edge_to_edge(bench):
    greys = np.arange(256).reshape(16, 16).repeat(30, axis=0).repeat(40, axis=1)
    picture = bench.picture(still(bench, greys), *IDEAL, "--size", "640x480")
    assert np.abs(picture[15::30, 20::40] - through_ideal(np.arange(256).reshape(16, 16, 1))).max() <= 3
    white = bench.picture("pattern:white", *IDEAL)
    # The first and last source pixels, 2.25 columns each, hold the amplifiers' edges.
    assert white[:, 3:-3].min() >= 252 and white.min() > 240


def test_the_raster_takes_most_of_the_height(bench):
    assert np.ptp(downward(bench.picture("pattern:white"))) >= 0.94


@pytest.mark.parametrize("size", ["900x300", "300x700"])
def test_the_monitor_is_centred_and_never_stretched(bench, size):
    picture = bench.picture("pattern:white", "--size", size)
    wide, tall = across(picture), downward(picture)
    assert (wide.mean(), tall.mean()) == pytest.approx((0.5, 0.5), abs=0.003)
    assert np.ptp(wide) * picture.shape[1] / (np.ptp(tall) * picture.shape[0]) == pytest.approx(4 / 3, rel=0.015)


@pytest.mark.parametrize("size", ["1440x1080", "1333x1000"])
def test_lines_and_mask_both_show_on_grey(bench, size):
    picture = bench.picture("pattern:grey", "--size", size)
    assert line_depth(picture) > 0.1
    green = LIGHT[middle(picture, 96)[..., 1]]
    assert (green.std(axis=1) / green.mean(axis=1)).mean() > 0.1


def test_lines_close_up_as_the_beam_brightens(bench):
    dim, white = (line_depth(bench.picture(flat(bench, code), "--size", "2880x2160")) for code in (90, 255))
    assert dim > 0.25 and white < dim / 2


def test_the_spot_conserves_light(bench):
    dots = np.zeros((480, 640))
    dots[20:-20:7, 20:-20:5] = 150
    source = still(bench, dots)
    totals = [luminance(bench.picture(source, *IDEAL, *sets(gun__spot_mm=spot, gun__spot_growth_mm=spot))).sum() for spot in (0, 0.1, 0.25)]
    assert totals[1:] == pytest.approx([totals[0]] * 2, rel=0.02)


def test_corners_blur_unless_dynamic_focus_corrects_them(bench):
    stripes = still(bench, np.tile([200, 200, 0, 0], (480, 160)))

    def sharpness(**controls):
        light = luminance(bench.picture(stripes, *IDEAL, *sets(gun__spot_mm=0.1, gun__defocus_mm=0.6, **controls)))
        return [patch.std() / patch.mean() for patch in (middle(light, 90), light[20:110, 20:110])]
    centre, corner = sharpness()
    centre_without, corner_without = sharpness(controls__hfocus=0, controls__vfocus=0)
    assert corner_without < corner / 2 and corner < centre and centre_without > 0.95 * centre


@pytest.mark.parametrize("spot_mm, keys, at, red_mm", [
    (0.1, dict(gun__convergence_x_mm=1, gun__convergence_y_mm=-0.5), (320, 240), (1, -0.5)),
    (0.3, dict(gun__convergence_x_mm=0.15, gun__convergence_y_mm=0.1), (320, 240), (0.15, 0.1)),
    (0.1, dict(gun__convergence_radial_mm=1), (560, 60), (0.75 * 0.8, -0.75 * 0.6)),
])
def test_misconvergence_moves_red_and_blue_apart(bench, spot_mm, keys, at, red_mm):
    square = np.zeros((480, 640))
    square[at[1] - 4:at[1] + 4, at[0] - 4:at[0] + 4] = 180
    light = LIGHT[bench.picture(still(bench, square), *IDEAL, *sets(gun__spot_mm=spot_mm, **keys))]
    red, green, blue = (centroid(light[..., c]) * 312 / 1440 for c in range(3))
    assert red - green == pytest.approx(red_mm, abs=0.04) and green - blue == pytest.approx(red_mm, abs=0.04)


@pytest.mark.parametrize("monitor, lines", [("multisync-17", 480), ("arcade-20", 240)])
def test_a_low_mode_is_scanned_twice_where_the_monitor_needs_it(bench, monitor, lines):
    picture = bench.picture("pattern:grey", "--monitor", monitor, "--mode", "320x240@60", "--size", "1920x1440", *sets(tube__mask="none"))
    _, down, _ = strongest(luminance(middle(picture)))
    assert down * np.ptp(downward(picture)) * 1440 == pytest.approx(lines, rel=0.03)


def test_interlaced_fields_fall_between_each_other_and_the_picture_stays_still(bench):
    band = np.zeros((480, 640))
    band[200:280] = 128 * np.hanning(80)[:, None] ** 0.5
    options = ("--monitor", "arcade-20", "--mode", "640x480i@60", "--frames", 2, *sets(tube__mask="none", tube__bezel="false"))
    even, odd = (luminance(frame[400:680, 700:740]).mean(axis=1) for frame in bench.film(still(bench, band), *options))
    assert abs(centroid(even[:, None])[1] - centroid(odd[:, None])[1]) < 0.3
    ripples = [np.diff(rows, 2) for rows in (even, odd)]
    assert np.corrcoef(*ripples)[0, 1] < -0.8


@pytest.mark.parametrize("mask, pitches_across, pitches_down", [("grille", 1, np.inf), ("slot", 1, np.inf), ("dot", 3**0.5, 1)])
def test_zoom_shows_the_mask_at_its_true_pitch(bench, mask, pitches_across, pitches_down):
    picture = bench.picture("pattern:grey", *IDEAL, "--zoom", 16, "--exposure", 0, "--size", "800x600", *sets(tube__mask=mask, tube__mask_pitch_mm=0.25))
    green = LIGHT[middle(picture)[..., 1]]
    _, down, along = strongest(green)
    pitch_pixels = 0.25 / (312 / 800 / 16)
    if mask == "dot" and down < 0.01:  # A hexagonal lattice has three equal waves.
        pitches_across, pitches_down = 3**0.5 / 2, np.inf
    assert (along * pitch_pixels, down * pitch_pixels) == pytest.approx((1 / pitches_across, 1 / pitches_down), abs=0.03)
    assert green.mean() == pytest.approx((128 / 255) ** 2.25, rel=0.03)


def test_a_true_mask_that_cannot_be_resolved_fades_to_its_mean(bench):
    picture = bench.picture("pattern:grey", *IDEAL, *sets(tube__mask="grille", tube__mask_scale="true"))
    assert strongest(LIGHT[middle(picture)[..., 1]])[0] < 0.002


def test_a_grille_has_its_damper_wires(bench):
    options = (*IDEAL, "--size", "1200x900", *sets(tube__mask="grille", tube__damper_wires=2))
    rows = luminance(bench.picture("pattern:grey", *options))[5:-5].mean(axis=1)
    assert set((np.flatnonzero(rows < 0.95 * np.median(rows)) + 5 + 1) // 2 * 2) == {300, 600}


def test_the_moire_register_weakens_the_beat_between_lines_and_mask(bench):
    def beat(amount):
        picture = bench.picture("pattern:grey", "--zoom", 8, "--size", "800x600", *sets(controls__vmoire=amount))
        amplitudes, down, _ = spectrum(LIGHT[middle(picture)[..., 1]])
        # Dots repeat every 0.27 mm and lines every 0.4875 mm, so they beat every 0.605 mm, or 11.9 rows.
        return amplitudes[(down > 1 / 13) & (down < 1 / 11)].max()
    assert beat(0) > 0.05 and beat(100) < beat(0) / 2


@pytest.mark.parametrize("kelvin, white", [(5000, (0.346, 0.359)), (6500, (0.313, 0.329)), (9300, (0.283, 0.298))])
@pytest.mark.parametrize("preamp", ["tda4886", "tda4887", "tda9206"])
def test_alignment_gives_each_white_point_in_light_and_dark_greys(bench, preamp, kelvin, white):
    halves = still(bench, np.repeat([[70, 200]], 320, axis=1).repeat(480, axis=0))
    options = sets(controls__temperature_k=kelvin, tube__unlit=0, gun__spread=1)
    picture = bench.picture(halves, "--size", "400x300", "--preamp", preamp, *options)
    assert chromaticity(picture[100:200, 260:360]) == pytest.approx(white, abs=0.006)
    assert chromaticity(picture[100:200, 40:140]) == pytest.approx(white, abs=0.012)


def test_the_phosphors_primaries_are_converted_to_srgb(bench):
    red = still(bench, np.full((480, 640, 3), (180, 0, 0)))
    picture = bench.picture(red, *IDEAL, "--size", "64x48", *sets(phosphor__red_x=0.6, phosphor__red_y=0.34))
    assert chromaticity(picture[8:-8, 8:-8]) == pytest.approx((0.6, 0.34), abs=0.004)


@pytest.mark.parametrize("monitor", ["amber-12", "green-12"])
def test_a_monochrome_tube_has_one_colour(bench, monitor):
    picture = bench.picture("pattern:bars", "--monitor", monitor, "--size", "400x300", *sets(tube__unlit=0))
    colours = [chromaticity(picture[80:120, x:x + 10]) for x in (60, 110, 150, 190, 230)]
    assert np.ptp(colours, axis=0).max() < 0.01
    assert (colours[0][0] > colours[0][1]) == (monitor == "amber-12")


@pytest.fixture
def flash(tmp_path):
    path = tmp_path / "flash.mkv"
    ffmpeg("-f", "lavfi", "-i", "color=s=64x48:r=60000/1001,format=rgb24,negate=enable='eq(n,2)'", "-frames:v", 34, "-c:v", "ffv1", path)
    return path


def test_a_flash_leaves_a_hundredth_in_the_next_frame_and_then_nothing(bench, flash):
    frames = bench.film(flash, "--size", "160x120")
    light = [luminance(middle(frame, 40)).mean() for frame in frames]
    assert 0.005 < (light[3] - light[0]) / light[2] < 0.02
    assert (frames[32] == frames[0]).all()


@pytest.mark.parametrize("fps", [30, 60])
def test_afterglow_goes_by_elapsed_time(bench, flash, fps):
    options = (*IDEAL, "--size", "32x24", "--start", 0.034, "--fps", fps, "--duration", 0.2, *sets(phosphor__afterglow_green=0.7))
    green = LIGHT[bench.film(flash, *options)[:, 12, 16, 1]]
    assert green[fps // 10] / green[fps // 30] == pytest.approx(0.7 ** 4, rel=0.05)


def test_a_short_shutter_shows_the_scan_rolling_down(bench):
    frames = bench.film("pattern:white", "--size", "80x240", "--zoom", 4, "--fps", 240, "--frames", 3)
    rows = [luminance(frame).mean(axis=1) for frame in frames]
    assert all(0.15 < (each > 0.5).mean() < 0.35 for each in rows)
    assert np.diff([centroid(each[:, None])[1] for each in rows]) == pytest.approx([240 / 4] * 2, rel=0.25)


def test_a_white_window_glows_a_little_outside_its_edge(bench):
    row, dark = (luminance(bench.picture(f"pattern:{name}")[520:560]).mean(axis=0) for name in ("window", "black"))
    edge = extent(row)[1]
    near, far = (round(edge + mm * 1080 / 243) for mm in (3, 6))
    glow = (row - dark)[near:far] / row[720]
    assert 0.001 < glow.min() and glow.max() < 0.05


def test_near_black_steps_stay_distinct(bench):
    steps = still(bench, np.arange(0, 32, 4).repeat(80)[None].repeat(480, axis=0))
    light = luminance(bench.picture(steps))[440:640]
    assert (np.diff([light[:, x - 36:x + 36].mean() for x in 720 + (np.arange(8) * 174 - 609)]) > 0).all()


def test_the_darkest_flat_greys_stay_distinct(bench):
    """Code 2 has a third of a step of the light's fixed point."""
    means = [bench.picture(still(bench, np.full((480, 640), code)))[200:880, 300:1140].mean() for code in range(2, 9)]
    assert (np.diff(means) > 0).all()


@pytest.mark.parametrize("preset", PRESETS)
def test_fixed_point_is_within_a_code_of_floats(bench, preset):
    """Bright dots on black are the worst case, since an error in the dark is the most codes.

    A decoder has only floats, and would add its own rounding to codes, so it is left out.
    """
    random = np.random.default_rng(3)
    dots, greys = 255 * (random.random((240, 640, 3)) < 0.08), random.integers(0, 256, (240, 640, 3))
    source = still(bench, np.vstack([dots, greys]))
    quick, exact = (bench.picture(source, "--monitor", preset, "--link", "rgb", "--size", "1000x750", *simd).astype(int)
                    for simd in ((), ("--simd", "reference")))
    assert np.abs(quick - exact).max() <= 1 and abs((quick - exact).mean()) < 0.1


def test_a_slow_ramp_has_no_bands(bench):
    """Each code is 20 pixels wide, and a band would be a step that is missing or doubled."""
    ramp = still(bench, np.arange(64, 96).repeat(20)[None].repeat(480, axis=0))
    columns = luminance(bench.picture(ramp, *sets(tube__face="flat", tube__mask="none")))[300:780].mean(axis=0)
    left, right = across(bench.picture("pattern:white", *sets(tube__face="flat"))) * 1440
    levels = [columns[round(x) - 10:round(x) + 10].mean() for x in left + (np.arange(2, 30) + 0.5) * (right - left) / 32]
    steps = np.diff(levels)
    assert np.abs(steps / np.median(steps) - 1).max() < 0.5


@pytest.mark.parametrize("face, sides_bow, top_bows", [("flat", False, False), ("cylindrical", False, True), ("spherical", True, True)])
def test_the_shape_of_the_face(bench, face, sides_bow, top_bows):
    picture = bench.picture("pattern:white", *IDEAL, "--size", "800x600", *sets(tube__face=face, tube__radius_mm=600, tube__border_mm=8))
    assert (np.ptp(across(picture)) - np.ptp(across(picture, 0.1)) > 0.004) == sides_bow
    assert (np.ptp(downward(picture)) - np.ptp(downward(picture, 0.1)) > 0.004) == top_bows


def test_corners_are_dimmer_and_smoothly_rounded(bench):
    light = luminance(bench.picture("pattern:white", *IDEAL, "--size", "800x600", *sets(tube__corner_falloff=0.2, tube__corner_mm=20)))
    assert light[30, 40] / light[300, 400] == pytest.approx(1 - 0.2 * 0.9**2, abs=0.015)
    radius = 20 * 800 / 312
    glass = light[:60, :60] / light[60, 60]
    assert 60 * 60 - glass.sum() == pytest.approx((1 - np.pi / 4) * radius**2, rel=0.25)
    assert ((glass > 0.1) & (glass < 0.8)).sum() > radius / 2


def test_the_bezel_catches_the_pictures_light_and_can_be_switched_off(bench):
    white, black = (bench.picture(f"pattern:{name}") for name in ("white", "black"))
    assert white[10, 720].sum() > black[10, 720].sum() + 30 and black[10, 720].all()
    assert 0 < black[540, 720].max() < 12
    assert not bench.picture("pattern:white", *sets(tube__bezel="false"))[:12].any()


def test_every_preset_is_listed_and_has_its_own_look(bench):
    assert sorted(line.split()[0] for line in flyback("list", "monitors").stdout.splitlines()) == PRESETS
    pictures = [bench.picture("pattern:bars", "--monitor", name, "--size", "320x240").astype(int) for name in PRESETS]
    assert all(picture.max() > 180 for picture in pictures)
    assert min(np.abs(a - b).mean() for i, a in enumerate(pictures) for b in pictures[:i]) > 2
