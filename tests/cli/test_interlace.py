"""Interlace that a file does not declare, and film that is pulled down."""

import numpy as np
import pytest

from art import tile_art
from clips import TINY, encode, shown, streams
from harness import ffmpeg, ffprobe, flyback, through_ideal

H264 = ["-pix_fmt", "yuv420p", "-crf", 18, "-preset", "veryfast"]


def moving_bar(count, height=480, noise=0):
    """Its left edge is at 100 + 12 n."""
    frames = np.full((count, height, 720, 3), 40.0)
    for number, frame in enumerate(frames):
        frame[height // 4:3 * height // 4, 100 + 12 * number:200 + 12 * number] = 220
    return (frames + noise * np.random.default_rng(0).standard_normal((count, height, 720, 1))).astype(np.uint8)


def woven(fields, order):
    frames = fields[0::2].copy()
    later = slice(1, None, 2) if order == "tff" else slice(0, None, 2)
    frames[:, later] = fields[1::2, later]
    return frames


def left_edges(source, *options, **run):
    frames, said = shown(source, "--fill", "--fit", "stretch", *options, size=(720, 48), **run)
    return [int(np.argmax(frame[24, :, 1] > 170)) for frame in frames], said


@pytest.mark.parametrize("order, word", [("tff", "top"), ("bff", "bottom")])
@pytest.mark.parametrize("height, noise", [(480, 0), (576, 4)])
def test_combing_is_found_with_its_order(bench, order, word, height, noise):
    clip = encode(bench.new_path("mkv"), woven(moving_bar(20, height, noise), order), *H264)
    for source, run in [(clip, {}), ("-", {"input": clip.read_bytes()})]:
        edges, said = left_edges(source, **run)
        assert edges == pytest.approx(100 + 12 * np.arange(20), abs=2)
        assert f"{word} field first" in said and said.count("\n") == 1
    assert len(left_edges(clip, "--interlace", "off")[0]) == 10
    assert left_edges(clip, "--start", 0.2)[0] == pytest.approx(100 + 12 * np.arange(10, 20), abs=2)


def test_the_order_can_be_named_against_the_file(bench):
    clip = encode(bench.new_path("mkv"), woven(moving_bar(12, 200), "bff"), "-c:v", "ffv1", "-vf", "setfield=tff")
    assert left_edges(clip, "--interlace", "bff") == (pytest.approx(100 + 12 * np.arange(12), abs=2), "")
    assert len(left_edges(clip, "--interlace", "off")[0]) == 6


def test_an_interlaced_png_is_one_whole_picture(bench):
    art = lined(tile_art(64, 48)).astype(np.uint8)
    frames, _ = shown(encode(bench.new_path("png"), [art], "-flags", "+ildct"))
    assert len(frames) == 1 and np.abs(frames[0] - through_ideal(art)).max() <= 2


def scrolling(picture, across, down):
    return np.array([np.roll(picture, (down * n, across * n), axis=(0, 1)) for n in range(10)], np.uint8)


def lined(picture):
    return np.where(np.arange(len(picture))[:, None, None] % 2, picture, 0)


@pytest.mark.parametrize("make", [
    lambda: moving_bar(10), lambda: moving_bar(10, noise=8), lambda: np.array([lined(f) for f in moving_bar(10)]),
    lambda: scrolling(lined(tile_art(640, 480)), 3, 0), lambda: scrolling(lined(tile_art(640, 480)), 0, 1),
    lambda: scrolling(lined(tile_art(640, 480)), 1, 2), lambda: scrolling(tile_art(640, 480), 0, 1),
    lambda: scrolling(tile_art(640, 480), 0, -2), lambda: scrolling(tile_art(640, 240).repeat(2, axis=0), 0, 2),
    lambda: scrolling(lined(tile_art(320, 240).repeat(2, axis=0).repeat(2, axis=1)), 2, -2),
    lambda: np.random.default_rng(0).integers(0, 255, (10, 480, 640, 3), np.uint8)])
def test_progressive_video_is_never_halved(bench, make):
    frames, said = shown(encode(bench.new_path("mkv"), make(), *H264))
    assert len(frames) == 10 and said == ""


def pulled_down(bench, video_frames):
    """48 frames of film, flagged for 3:2 as a DVD has them, after some frames of plain video."""
    data = bytearray(ffmpeg("-f", "lavfi", "-i", "testsrc2=s=352x480:r=30000/1001", "-frames:v", video_frames + 48,
                            "-c:v", "mpeg2video", "-f", "mpeg2video", "-"))
    number, at = -video_frames, 0
    while (at := data.find(b"\0\0\1\xb5", at) + 4) > 3:  # ISO/IEC 13818-2, 6.2.2.3 and 6.2.3.1.
        if data[at] >> 4 == 1:
            data[at + 1] &= ~0x08  # progressive_sequence
        if data[at] >> 4 == 8:
            top_first, repeats = [(1, 1), (0, 0), (0, 1), (1, 0)][number % 4] if number >= 0 else (1, 0)
            data[at + 3] = data[at + 3] & ~0x82 | top_first << 7 | repeats << 1
            number += 1
    (path := bench.new_path("m2v")).write_bytes(data)
    return path


@pytest.mark.parametrize("extension", ["y4m", "mp4", "mkv", "gif"])
@pytest.mark.parametrize("container, video_frames", [("m2v", 0), ("vob", 0), ("mkv", 0), ("vob", 15)])
def test_film_with_pull_down_keeps_its_length(bench, extension, container, video_frames):
    source = pulled_down(bench, video_frames)
    if container != "m2v":
        ffmpeg("-fflags", "+genpts", "-i", source, "-c", "copy", source := bench.new_path(container))
    flyback("render", source, "-o", out := bench.new_path(extension), *TINY)
    length_s = float(ffprobe(out, "-show_format")["format"]["duration"])
    assert length_s == pytest.approx(2.002 + video_frames / 29.97, abs=0.045)
    if extension == "y4m" and video_frames == 0:
        assert streams(out)[0]["r_frame_rate"] == "24000/1001"
