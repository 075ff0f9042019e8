"""Screenshots as people take them: with a window round the game, or cut out by hand."""

import re

import numpy as np
import pytest
from PIL import Image, ImageDraw

from art import saved, tile_art
from clips import encode
from harness import OUTSIDE, encoded, flyback, linear, needs_outside_files
from windows import STYLES, screenshot, write_words

SMALL = ["--size", "400x300"]


def found_in(bench, image, extension="png", **how):
    image.save(path := bench.new_path(extension), compress_level=1, **how)
    return found_at(path)


def found_at(path):
    said = flyback("render", path, "--format", "null", "--frames", 1, "--size", "64x48", "--pixels", "auto").stderr
    found = re.search(r"found (\d+x\d+) pixel art", said)
    return found[1] if found else "none"


def enlarged(art, times):
    return art.repeat(times, axis=0).repeat(times, axis=1)


def night_sky(width, height):
    """Black to its edges, with a score and a few ships."""
    art, ships = np.zeros((height, width, 3), np.uint8), tile_art(width, height)
    for left, top in np.random.default_rng(0).integers([20, 40], [width - 36, height - 36], (9, 2)):
        art[top:top + 11, left:left + 13] = ships[-11:, left:left + 13]
    art[9:16, 40:90] = ships[:7, :50]
    return art


@pytest.mark.parametrize("style, size, times, scale", [
    (style, [(256, 240), (160, 144), (256, 224), (240, 160)][index % 4], 2 + index % 3, [1, 2, 1.25][index // 2 % 3])
    for index, style in enumerate(STYLES)])
def test_the_window_is_left_out_to_the_pixel(bench, style, size, times, scale):
    art = tile_art(*size)
    screenshot(art, (times * size[0], times * size[1]), style, scale).save(path := bench.new_path("png"),
                                                                           compress_level=1)
    ours, arts = bench.picture(path, *SMALL), bench.picture(saved(bench, art), *SMALL)
    # Round corners take a few of the art's pixels with them.
    assert np.abs(ours - arts.astype(int)).mean() <= (0.1 if "radius" in STYLES[style] else 0)


def test_it_says_that_it_left_the_window_out(bench):
    screenshot(tile_art(160, 144), (320, 288), "gnome").save(path := bench.new_path("png"))
    assert "left out the window" in flyback("render", path, "--format", "null").stderr
    smooth = np.array(Image.fromarray(tile_art(160, 144)).resize((560, 504), Image.BILINEAR))
    said = flyback("render", saved(bench, np.pad(smooth, [(0, 0), (170, 170), (0, 0)])), "--format", "null").stderr
    assert "160x144" in said and "left out" not in said


@pytest.mark.parametrize("style, size, shown, scaler, behind, extension", [
    ("windows 10", (256, 240), (855, 774), Image.NEAREST, None, "png"),
    ("windows 11", (160, 144), (600, 540), Image.NEAREST, None, "png"),
    ("windows 10", (256, 240), (512, 480), Image.BILINEAR, "desktop", "png"),
    ("mac", (160, 144), (480, 432), Image.BILINEAR, 255, "png"),
    ("mac", (224, 256), (448, 512), Image.NEAREST, 255, "jpg"),
    ("windows 7", (256, 192), (768, 576), Image.NEAREST, "desktop", "jpg"),
    ("gnome", (200, 150), (600, 450), Image.NEAREST, 0, "png"),
    ("xfce", (320, 224), (960, 672), Image.NEAREST, 90, "gif")])
def test_any_scaler_background_and_format(bench, style, size, shown, scaler, behind, extension):
    shot = screenshot(tile_art(*size), shown, style, 1, scaler, behind)
    assert found_in(bench, shot if behind is None else shot.convert("RGB"), extension, quality=85) == "%dx%d" % size


def test_smoothing_in_linear_light(bench):
    light = linear(tile_art(256, 240)).astype(np.float32)
    large = encoded(np.dstack([Image.fromarray(light[..., c]).resize((512, 480), Image.BILINEAR) for c in range(3)]))
    assert found_in(bench, screenshot(large.round().astype(np.uint8), (512, 480), "windows 10")) == "256x240"


def test_a_screenshot_that_was_scaled_again(bench):
    shot = screenshot(tile_art(160, 144), (640, 576), "mac", 2)
    assert found_in(bench, shot.resize((shot.width * 5 // 8, shot.height * 5 // 8), Image.LANCZOS)) == "160x144"


@pytest.mark.parametrize("style, size",
                         [("dark mac", (256, 240)), ("gnome", (120, 160)), ("mac with tools", (160, 144))])
def test_black_art_is_told_from_a_shadow(bench, style, size):
    assert found_in(bench, screenshot(night_sky(*size), (3 * size[0], 3 * size[1]), style)) == "%dx%d" % size


def test_a_debugger_and_a_counter_of_frames(bench):
    game = screenshot(tile_art(256, 240), (512, 480), "bare title").convert("RGB")
    write_words(game, 100, 14, 1, 255, np.random.default_rng(0), 1)
    shot = Image.new("RGB", (800, 560), (40, 40, 40))
    for top in range(0, 544, 16):
        write_words(shot, top, 16, 20, 220, np.random.default_rng(top), 1)
    shot.paste(game)
    assert found_in(bench, shot) == "256x240"


def test_a_recording_of_a_window(bench):
    frames = [screenshot(np.roll(tile_art(160, 144), 3 * n, axis=1), (480, 432), "windows 10",
                         behind=0).convert("RGB") for n in range(4)]
    assert found_at(encode(bench.new_path("mp4"), np.array([np.array(frame) for frame in frames]), "-crf",
                           18)) == "160x144"


@pytest.mark.parametrize("size, times, cut", [
    ((160, 144), 3, (2, 1, 3, 0)), ((256, 240), 2, (0, 0, 0, 4)), ((240, 160), 4, (4, 4, 4, 4)),
    ((256, 192), 3, (1, 2, 1, 1))])
def test_art_that_was_cut_short_gets_its_size_back(bench, size, times, cut):
    left, top, right, bottom = cut
    large = enlarged(tile_art(*size), times)
    assert found_at(saved(bench, large[top:len(large) - bottom, left:large.shape[1] - right])) == "%dx%d" % size


@pytest.mark.parametrize("scaler", [Image.NEAREST, Image.BILINEAR])
def test_what_was_cut_off_repeats_the_edge(bench, scaler):
    art = tile_art(160, 144)
    art[:, :3], art[:, -3:] = art[:, 2:3], art[:, -3:-2]
    cut = np.array(Image.fromarray(art).resize((640, 576), scaler))[:, 4:-4]
    assert np.abs(bench.picture(saved(bench, cut), *SMALL).astype(int) - bench.picture(saved(bench, art),
                                                                                       *SMALL)).max() <= 6


@pytest.mark.parametrize("size", [(120, 160), (200, 150), (256, 256), (256, 239), (160, 100)])
def test_a_whole_number_enlargement_keeps_its_black_edges(bench, size):
    assert found_at(saved(bench, enlarged(night_sky(*size), 3))) == "%dx%d" % size


@pytest.mark.parametrize("style", [None, "xfce"])
def test_a_grid_that_would_lose_thin_lines_is_not_used(bench, style):
    """Most of this is in blocks of 2x2, but it was never enlarged."""
    picture = enlarged(tile_art(200, 150), 2)
    picture[41:260:40, 30:370] = picture[40:260, 31:370:60] = 255
    assert found_in(bench, screenshot(picture, (400, 300), style) if style else Image.fromarray(picture)) == "none"


def chart(kind):
    random, page = np.random.default_rng(0), Image.new("RGB", (900, 600), "white")
    pen = ImageDraw.Draw(page)
    for top in range(0, 580, 16 if kind == "terminal" else 40):
        write_words(page, top, 16, 20 if kind == "terminal" else 3, 0, random, 1)
    if kind == "bars":
        for left in range(72, 840, 8):
            pen.rectangle((left, 8 * random.integers(8, 60), left + 5, 559), "blue")
    elif kind == "heat map":
        page.paste(Image.fromarray(random.integers(0, 255, (80, 120, 3), np.uint8)).resize((720, 480), Image.NEAREST),
                   (120, 60))
    return np.array(page)


@pytest.mark.parametrize("kind", ["terminal", "bars", "heat map"])
def test_a_chart_or_a_terminal_in_a_window_is_not_art(bench, kind):
    assert found_in(bench, screenshot(chart(kind), (900, 600), "mac")) == "none"


@needs_outside_files
def test_real_screenshots():
    rows = [line.split("\t")[:2] for line in (OUTSIDE / "screenshots/manifest.tsv").read_text().splitlines()[1:]]
    assert rows and [[name, found_at(OUTSIDE / "screenshots" / name)] for name, _ in rows] == rows
