"""A game's rows get scan lines of their own, and its picture stays put when it switches size."""

import numpy as np
import pytest

from art import saved
from clips import encode, lit_box, rendered
from harness import PRESETS, ffmpeg, flyback
from measures import across, downward, luminance


def rows_alternating(width, height):
    return np.broadcast_to((np.arange(height) % 2 == 0)[:, None] * 230, (height, width))


def band_heights(profile):
    """From each rise through the middle level to the next."""
    level = (np.percentile(profile, 90) + np.percentile(profile, 30)) / 2
    before = np.flatnonzero((profile[:-1] < level) & (profile[1:] >= level))
    return np.diff(before + (level - profile[before]) / (profile[before + 1] - profile[before]))


def lines_with_picture(bench, source, *options):
    field = bench.scope(source, "input.g", "--field", *options)
    return int((field["input.g"] > 0.1).sum()), 1e3 / np.diff(field["t_us"]).mean()


@pytest.mark.parametrize("monitor", PRESETS)
def test_rows_have_equal_weight_on_every_monitor(bench, monitor):
    picture = bench.picture(saved(bench, rows_alternating(240, 160)), "--monitor", monitor, "--size", "1600x1200",
                            "--set", "signal.jitter_ns=0")
    heights = band_heights(np.convolve(luminance(picture[:, 740:860]).mean(axis=1), np.hanning(9), "same"))
    assert len(heights) == 79 and np.abs(np.diff(heights)).max() < 0.5


@pytest.mark.parametrize("size, monitor, lines, line_khz", [
    ((512, 224), "arcade-20", 224, 15.7), ((512, 224), "multisync-17", 448, 31.4), ((320, 200), "arcade-20", 200, 15.7),
    ((160, 144), "arcade-20", 144, 15.7), ((160, 144), "vga-14", 288, 31.4), ((96, 64), "arcade-20", 192, 15.7),
    ((352, 288), "arcade-20", 288, 15.7), ((400, 300), "amber-12", 300, 31.4), ((512, 448), "arcade-20", 224, 15.7),
    ((512, 448), "office-15", 448, 31.4), ((640, 480), "arcade-20", 240, 15.7)])
def test_each_row_has_whole_lines(bench, size, monitor, lines, line_khz):
    counted, rate_khz = lines_with_picture(bench, saved(bench, np.full(size[::-1], 255)), "--monitor", monitor)
    assert counted == lines and rate_khz == pytest.approx(line_khz, abs=0.15)


@pytest.mark.parametrize("size, options, aspect", [
    ((512, 224), [], 4 / 3), ((280, 192), [], 4 / 3), ((368, 264), [], 4 / 3), ((256, 448), [], 4 / 3),
    ((240, 160), [], 3 / 2), ((160, 144), [], 10 / 9), ((426, 240), [], 426 / 240), ((224, 288), [], 7 / 9),
    ((256, 224), ["--aspect", "8:7"], 8 / 7), ((240, 160), ["--fit", "stretch"], 4 / 3),
    ((240, 160), ["--fit", "cover"], 4 / 3), ((700, 500), ["--aspect", "2.35"], 2.35)])
def test_consoles_fill_the_face_and_the_rest_keep_their_shape(bench, size, options, aspect):
    source = saved(bench, np.full(size[::-1], 255))
    width, height = min(480, 360 * aspect), min(360, 480 / aspect)
    box = lit_box(rendered(source, *options, size=(480, 360))[0])
    assert np.abs(box - [240 - width / 2, 180 - height / 2, 240 + width / 2, 180 + height / 2]).max() <= 1

    full, ours = (bench.picture(each, "--size", "480x360", "--monitor", "arcade-20", *options * (each == source))
                  for each in ["pattern:white", source])
    assert np.ptp(across(ours)) / np.ptp(across(full)) == pytest.approx(width / 480, abs=0.02)
    assert np.ptp(downward(ours)) / np.ptp(downward(full)) == pytest.approx(height / 360, abs=0.02)


def test_a_files_own_pixel_aspect_keeps_its_shape(bench):
    clip = encode(bench.new_path("mkv"), np.full((1, 224, 256, 3), 255, np.uint8), "-vf", "setsar=7/4", "-c:v", "ffv1")
    assert np.abs(lit_box(rendered(clip, size=(480, 360))[0]) - [0, 60, 480, 300]).max() <= 1


def switching(bench, sizes):
    """Three frames of each size, with a white rectangle over the middle half."""
    stream = b""
    for width, height in sizes:
        stream += ffmpeg("-f", "lavfi", "-i", f"color=black:s={width}x{height}:r=60,"
                         "drawbox=iw/4:ih/4:iw/2:ih/2:white:fill,setsar=0", "-frames:v", 3, "-qp", 5, "-f", "h264", "-")
    (path := bench.new_path("h264")).write_bytes(stream)
    return path


@pytest.mark.parametrize("monitor", ["multisync-17", "arcade-20", "ideal", "green-12"])
@pytest.mark.parametrize("sizes", [[(256, 224), (512, 224), (256, 224), (512, 448), (256, 240)],
                                   [(640, 480), (320, 240), (512, 240)], [(320, 240), (1024, 768), (320, 240)]])
def test_a_switch_of_size_moves_nothing_and_loses_no_frame(bench, monitor, sizes):
    frames = bench.film(switching(bench, sizes), "--monitor", monitor, "--size", "480x360")
    assert len(frames) == 3 * len(sizes)
    boxes = np.array([[*across(frame), *downward(frame)] for frame in frames])
    lights = np.array([luminance(frame[150:210, 200:280]).mean() for frame in frames])
    assert np.abs(boxes - boxes[0]).max() < 0.004 and np.abs(lights / lights[0] - 1).max() < 0.03


def test_the_monitor_does_not_notice_a_switch(bench):
    traces = []
    for sizes in [[(256, 224), (512, 448), (512, 224)], [(256, 224)] * 3]:
        traces.append(bench.new_path("txt"))
        flyback("render", switching(bench, sizes), "--format", "null", "--size", "64x48", "--monitor", "arcade-20",
                "--trace-bus", traces[-1])
    assert traces[0].read_text() == traces[1].read_text()


def test_an_excerpt_after_a_switch_is_as_in_the_whole(bench):
    clip = switching(bench, [(256, 224), (512, 224)])
    whole = bench.film(clip, "--size", "320x240").astype(int)
    assert np.abs(bench.film(clip, "--size", "320x240", "--start", 4 / 60) - whole[4:]).max() <= 1


def test_the_menu_fits_on_a_handheld(bench):
    source = saved(bench, np.zeros((144, 160)))
    left, _, right, _ = lit_box(bench.picture(source, "--size", "480x360", script="key menu\nwait 100ms"))
    assert 80 < left < 180 and abs(left + right - 480) < 8
