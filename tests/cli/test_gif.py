"""A GIF lasts as long as its source, and stores only what changes."""

import numpy as np
import pytest
from PIL import Image, ImageSequence

from art import tile_art
from clips import TINY, encode, numbered
from harness import flyback, read_frames


def delays_ms(path):
    return [frame.info["duration"] for frame in ImageSequence.Iterator(Image.open(path))]


@pytest.mark.parametrize("rate, count", [
    (60, 60), (60, 62), ("60000/1001", 90), (120, 120), (50, 50), (24, 25), (1, 2)])
def test_it_lasts_as_long_with_no_frame_under_a_fiftieth(bench, rate, count):
    clip = encode(bench.new_path("nut"), numbered(count), "-c:v", "ffv1", rate=rate)
    flyback("render", clip, "-o", out := bench.new_path("gif"), *TINY)
    frames_a_second = 60 / 1.001 if rate == "60000/1001" else rate
    assert min(delays_ms(out)) >= 20 and sum(delays_ms(out)) == pytest.approx(1e3 * count / frames_a_second, abs=5)
    assert len(delays_ms(out)) >= count * min(39 / frames_a_second, 1)


def test_a_still_background_is_stored_once(bench):
    frames = np.array([tile_art(320, 240)] * 25)
    for number, frame in enumerate(frames):
        frame[100:116, 8 * number:8 * number + 16] = tile_art(16, 16, 5)
    clip, size = encode(bench.new_path("mkv"), frames, "-c:v", "ffv1"), ["--size", "480x360"]
    flyback("render", clip, "-o", out := bench.new_path("gif"), *size)
    flyback("render", clip, "-o", first := bench.new_path("gif"), *size, "--frames", 1)
    assert out.stat().st_size < 1.6 * first.stat().st_size
    errors = np.abs(read_frames(out).astype(int) - bench.film(clip, *size)).mean(axis=(1, 2, 3))
    assert errors.max() < 1.1 * errors[0] < 8


def test_a_new_scene_gets_a_new_palette(bench):
    frames = np.array([np.zeros((96, 128, 3)), *(tile_art(128, 96, seed) for seed in [1, 1, 2, 1])], np.uint8)
    clip, size = encode(bench.new_path("mkv"), frames, "-c:v", "ffv1"), ["--monitor", "ideal", "--size", "128x96"]
    flyback("render", clip, "-o", out := bench.new_path("gif"), *size)
    theirs = np.array([np.asarray(frame.convert("RGB"), int) for frame in ImageSequence.Iterator(Image.open(out))])
    assert np.abs(theirs - bench.film(clip, *size)).max() <= 2 and (theirs == read_frames(out)).all()


def test_a_large_one_says_how_to_shrink_it(bench):
    noise = np.random.default_rng(0).integers(0, 255, (30, 480, 640, 3), np.uint8)
    clip = encode(bench.new_path("nut"), noise, "-c:v", "rawvideo")
    said = flyback("render", clip, "-o", bench.new_path("gif"), "--monitor", "ideal", "--size", "640x480").stderr
    assert all(word in said for word in ["MB", "--size", "--fps"])
