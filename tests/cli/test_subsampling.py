"""What a player shows of a subsampled file is the picture that was drawn."""

import numpy as np
import pytest

from art import saved
from clips import TINY, card, check_card, streams
from harness import PRESETS, encoded, ffmpeg, flyback, read_image
from light import BT2020_LUMINANCE, exr, hdr, nits_of
from measures import LIGHT, LUMINANCE, middle, spectrum

COLOURS = [(128, 128, 128), (255, 255, 255), (255, 0, 0), (0, 255, 0), (0, 0, 255), (200, 0, 200), (100, 100, 255),
           (90, 0, 0), (10, 20, 90)]
SRGB_TO_BT2020 = np.array([[0.6274, 0.3293, 0.0433], [0.0691, 0.9195, 0.0114], [0.0164, 0.0880, 0.8956]])


def field(bench, colour, monitor):
    rows = 240 if monitor.endswith("-20") else 480
    return saved(bench, np.broadcast_to(colour, (rows, rows * 4 // 3, 3)))


def added_pattern(drawn, decoded):
    """The deepest, of period 5 pixels and up, in any channel, over the brightest channel's mean."""
    worst = 0
    for channel in range(3):
        (before, down, across), (after, _, _) = (spectrum(light[..., channel] + 1) for light in (drawn, decoded))
        added = after * (decoded[..., channel].mean() + 1) - before * (drawn[..., channel].mean() + 1)
        worst = max(worst, added[np.hypot(down, across) <= 1 / 5].max())
    return worst / drawn.mean(axis=(0, 1)).max()


def check_flat_field(bench, colour, monitor, size, extension="mp4", options=()):
    job = [field(bench, colour, monitor), "--monitor", monitor, "--size", size]
    flyback("render", *job, *options, "-o", out := bench.new_path(extension))
    if extension == "y4m":  # It has no tag for its matrix, which is BT.709 at this size.
        ffmpeg("-i", out, "-c:v", "ffv1", "-colorspace", "bt709", out := bench.new_path("mkv"))
    drawn, decoded = (LIGHT[middle(codes, 256)].astype(float) for codes in (bench.picture(*job), read_image(out)))
    assert added_pattern(drawn, decoded) < 0.025, colour
    assert (decoded @ LUMINANCE).mean() == pytest.approx((drawn @ LUMINANCE).mean(), rel=0.02), colour


@pytest.mark.parametrize("monitor", PRESETS)
def test_a_flat_field_gains_no_stripes_and_keeps_its_light(bench, monitor):
    for colour in COLOURS[PRESETS.index(monitor) % 3::3]:
        check_flat_field(bench, colour, monitor, "1440x1080")


@pytest.mark.parametrize("monitor, size, colour", [
    ("grille-21", "960x720", 1), ("grille-21", "1440x1080", 0), ("grille-21", "2880x2160", 6),
    ("arcade-20", "960x720", 2), ("arcade-20", "1920x1440", 6), ("studio-20", "1200x900", 4),
    ("studio-20", "2880x2160", 7), ("vga-14", "1920x1440", 8)])
def test_at_other_sizes(bench, monitor, size, colour):
    check_flat_field(bench, COLOURS[colour], monitor, size)


@pytest.mark.parametrize("extension, options", [
    ("y4m", []), ("webm", []), ("webp", []), ("jpg", ["--pix-fmt", "yuvj420p"]), ("mov", ["--codec", "prores"]),
    ("mov", ["--codec", "dnxhr"]), ("mkv", ["--pix-fmt", "yuv420p10le"]), ("mkv", ["--pix-fmt", "nv12"])])
def test_in_other_formats(bench, extension, options):
    check_flat_field(bench, COLOURS[5], "grille-21", "1280x960", extension, options)


@pytest.mark.parametrize("monitor, colour", [("grille-21", 0), ("grille-21", 2), ("arcade-20", 6), ("studio-20", 1)])
def test_in_hdr10(bench, monitor, colour):
    job = [field(bench, COLOURS[colour], monitor), "--monitor", monitor]
    white = middle(exr(bench, field(bench, COLOURS[1], monitor), *job[1:]), 256).mean(axis=(0, 1)) @ LUMINANCE
    drawn = np.clip(middle(exr(bench, *job), 256) @ SRGB_TO_BT2020.T / white, 0, 1000 / 203)
    decoded = middle(nits_of(hdr(bench, *job)), 256) / 203
    assert added_pattern(drawn, decoded) < 0.025
    assert (decoded @ BT2020_LUMINANCE).mean() == pytest.approx((drawn @ BT2020_LUMINANCE).mean(), rel=0.02)


@pytest.mark.parametrize("left, right", [((220, 30, 30), (30, 30, 220)), ((255, 0, 0), (0, 0, 0)),
                                         ((0, 200, 0), (200, 0, 200))])
def test_a_colour_edge_is_as_true_as_libswscale_leaves_it(bench, left, right):
    rows, columns = np.mgrid[:480, :640]
    source = saved(bench, np.where(((columns // 31 + rows // 31) % 2 == 0)[..., None], left, right))
    flyback("render", source, "-o", png := bench.new_path("png"))
    flyback("render", source, "-o", ours := bench.new_path("y4m"))
    ffmpeg("-i", png, "-vf", "scale=flags=bicubic+accurate_rnd:out_color_matrix=bt709", "-pix_fmt", "yuv420p",
           theirs := bench.new_path("y4m"))

    def error_codes(path):
        """Of the mean light over three pixels each way, which leaves the mask out."""
        data = ffmpeg("-i", path, "-vf", "scale=flags=accurate_rnd+full_chroma_int:in_color_matrix=bt709",
                      "-pix_fmt", "rgb24", "-f", "rawvideo", "-")
        decoded, drawn = (encoded(LIGHT[codes].reshape(360, 3, 480, 3, 3).mean(axis=(1, 3)))
                          for codes in (np.frombuffer(data, np.uint8), read_image(png)))
        return np.sqrt(((decoded - drawn) ** 2).mean())
    assert error_codes(ours) < 1.1 * error_codes(theirs)


@pytest.mark.parametrize("pixels",
                         ["yuv420p", "yuv422p", "yuvj422p", "yuv420p12le", "yuv422p16le", "yuv411p", "yuv440p",
                          "yuva420p", "uyvy422"])
def test_every_subsampled_layout_has_the_right_colours(bench, pixels):
    codec = {"yuvj422p": "mjpeg", "uyvy422": "rawvideo"}.get(pixels, "ffv1")
    flyback("render", saved(bench, card()), "-o", out := bench.new_path("mkv"), "--codec", codec, "--pix-fmt", pixels,
            *TINY)
    check_card(read_image(out))


def test_an_odd_webp_keeps_its_size(bench):
    flyback("render", "pattern:white", "--monitor", "ideal", "--size", "65x49", "-o", out := bench.new_path("webp"))
    assert (streams(out)[0]["width"], streams(out)[0]["height"]) == (65, 49) and read_image(out)[1:-1, 1:-1].min() > 245


@pytest.mark.parametrize("mode, height", [("640x480@60", 720), ("640x480@60", 1080), ("800x600@72", 1440),
                                          ("1024x768@85", 1080), ("640x480@60", 2160)])
def test_the_readmes_claims_hold_in_the_default_mp4(bench, mode, height):
    for pattern, lowest, highest in [("grey", 0.18, 0.24), ("white", 0.90, 1)]:
        flyback("render", f"pattern:{pattern}", "--mode", mode, "--size", f"x{height}", "-o",
                out := bench.new_path("mp4"))
        light = LIGHT[middle(read_image(out))] @ LUMINANCE
        amplitudes, down, across = spectrum(light)
        cycles = np.hypot(down, across)
        beat = amplitudes[(cycles >= 1 / 128) & (cycles <= 1 / 6)].max()
        assert beat < 0.01 and lowest <= light.mean() <= highest, (pattern, beat, light.mean())
