"""Profiles, wide primaries and linear light come in as sRGB."""

from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from clips import CORNERS, card, encode, rendered, shown
from harness import encoded, ffmpeg, linear, through_ideal

PROFILES = Path("/usr/share/color/icc/colord")
COLOURS = np.array([[104, 168, 84], [180, 90, 80], [90, 110, 190], [128, 128, 128]])
SRGB = [(0.64, 0.33), (0.30, 0.60), (0.15, 0.06)]
ADOBE = [(0.64, 0.33), (0.21, 0.71), (0.15, 0.06)]
P3 = [(0.68, 0.32), (0.265, 0.69), (0.15, 0.06)]
BT2020 = [(0.708, 0.292), (0.17, 0.797), (0.131, 0.046)]


def to_xyz(primaries):
    columns = np.array([[x / y, 1, (1 - x - y) / y] for x, y in primaries]).T
    return columns * np.linalg.solve(columns, [0.3127 / 0.329, 1, 0.3583 / 0.329])


def as_srgb(light, primaries):
    return encoded(np.clip(light @ np.linalg.solve(to_xyz(SRGB), to_xyz(primaries)).T, 0, 1))


def check_corners(picture, codes, most=2.5):
    assert np.abs(picture[[12, 12, 36, 36], [16, 48, 16, 48]] - through_ideal(codes)).max() <= most


@pytest.mark.parametrize("extension, options", [
    ("png", {}), ("jpg", {"quality": 98}), ("tiff", {}), ("webp", {"lossless": True}),
    ("webp", {"lossless": True, "save_all": True, "append_images": [Image.new("RGB", (128, 96))]})])
def test_an_icc_profile_is_applied(bench, extension, options):
    Image.fromarray(card(corners=COLOURS)).save(
        path := bench.new_path(extension), icc_profile=(PROFILES / "AdobeRGB1998.icc").read_bytes(), **options)
    check_corners(rendered(path)[0], as_srgb((COLOURS / 255) ** (563 / 256), ADOBE))


@pytest.mark.parametrize("mode", ["RGB", "RGBA", "P"])
def test_large_rgb_keeps_its_colours_when_it_is_scaled(bench, mode):
    Image.fromarray(card(1280, 960)).quantize(4).convert(mode).save(path := bench.new_path("png"))
    check_corners(rendered(path)[0], CORNERS, 1.5)


def test_an_srgb_profile_changes_nothing(bench):
    picture = Image.fromarray(np.random.default_rng(0).integers(0, 256, (48, 64, 3), np.uint8))
    picture.save(tagged := bench.new_path("png"), icc_profile=(PROFILES / "sRGB.icc").read_bytes())
    picture.save(plain := bench.new_path("png"))
    assert (rendered(tagged) == rendered(plain)).all()


def test_a_damaged_profile_is_named(bench):
    Image.fromarray(card(corners=COLOURS)).save(path := bench.new_path("png"), icc_profile=b"not a profile" * 20)
    pictures, said = shown(path)
    check_corners(pictures[0], COLOURS)
    assert "ICC profile" in said and said.count("\n") == 1


@pytest.mark.parametrize("tag, primaries", [("smpte432", P3), ("bt2020", BT2020), ("smpte170m", SRGB),
                                            ("bt470bg", SRGB), ("bt470m", SRGB)])
@pytest.mark.parametrize("pixels", ["yuv420p", "yuv444p10le"])
def test_primaries(bench, tag, primaries, pixels):
    clip = encode(bench.new_path("mkv"), [card(corners=COLOURS)], "-c:v", "ffv1", "-vf",
                  f"format={pixels},setparams=color_primaries={tag}:color_trc=iec61966-2-1", "-color_primaries", tag)
    check_corners(rendered(clip)[0], as_srgb(linear(COLOURS), primaries), 5)


@pytest.mark.parametrize("layout", ["gbrpf32le", "gbrapf32le"])
@pytest.mark.parametrize("precision", ["float", "half"])
def test_exr_is_linear(bench, layout, precision):
    light = np.array([[0.216, 0.216, 0.216], [0.002, 0.01, 0.05], [0.8, 0.1, 0], [4, 1, 0.5]], np.float32)
    rows, columns = np.mgrid[:96, :128]
    planes = light[2 * (rows >= 48) + (columns >= 64)].transpose(2, 0, 1)[[1, 2, 0]]
    alpha = np.full((96, 128), 0.5, np.float32).tobytes() if "a" in layout else b""
    ffmpeg("-f", "rawvideo", "-pix_fmt", layout, "-s", "128x96", "-i", "-", "-format", precision,
           path := bench.new_path("exr"), input=planes.tobytes() + alpha)
    check_corners(rendered(path)[0], encoded(np.minimum(light, 1)), 1.5)
