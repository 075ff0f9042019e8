"""`render`, the window, the C library and the filter give the same pixels for the same frames, times and options."""

import numpy as np
import pytest

from clips import encode
from harness import flyback, read_frames
from library import Monitor
from test_plugin import through_ffmpeg

RATE = 20
FRAMES = 4


def moving_bars(width, height):
    rows, columns = np.mgrid[:height, :width]
    return np.array([np.dstack([255 * ((columns // 16 + n) % 3 == 0), rows * 255 // height, (rows ^ columns) % 256])
                     for n in range(FRAMES)], np.uint8)


def without_a_window(bench, frames, monitor, options):
    """The filter's output has its input's size, so all the others' have too."""
    height, width = frames.shape[1:3]
    clip = encode(bench.new_path("mkv"), frames, "-c:v", "ffv1", rate=RATE)
    flags = ["--monitor", monitor, "--size", f"{width}x{height}", *(f"--{name}={value}" for name, value in options)]
    out = bench.new_path("mkv")
    flyback("render", clip, "-o", out, "--lossless", *flags)
    rendered = read_frames(out).astype(int)

    with Monitor(monitor) as library:
        for option in options:
            library.set_option(*option)
        drawn = np.array([library.show(frame, n / RATE, width, height) for n, frame in enumerate(frames)])

    words = " ".join(["controls.contrast=80", *(f"{name}={value}" for name, value in options)])
    words = words.replace(":", r"\:")
    filtered, complaints = through_ffmpeg(bench, clip, f"{monitor}|.8|.5|.5|.5|.5|.5|.5|.5|auto|{words}|{RATE}")
    assert complaints == ""
    return rendered, drawn, filtered


@pytest.mark.parametrize("monitor, options", [
    ("multisync-17", []), ("green-12", []), ("worn-17", [("zoom", "3@0.3,0.6")]), ("arcade-20", [("mode", "240p")]),
    ("multisync-17", [("fill", "true"), ("crop", "256:224:8:4")]), ("arcade-20", [("pixels", "160x120")]),
    ("arcade-20", [("portrait", "true"), ("crop", "224:240"), ("aspect", "3:4")])])
def test_a_film_is_the_same_in_each(bench, monitor, options):
    rendered, drawn, filtered = without_a_window(bench, moving_bars(320, 240), monitor, options)
    assert np.abs(rendered[1] - rendered[0]).max() > 50
    assert (drawn == rendered).all() and (filtered == rendered).all()


@pytest.mark.parametrize("monitor, options", [
    ("multisync-17", []), ("worn-17", [("zoom", "3@0.3,0.6")]),
    ("multisync-17", [("portrait", "true"), ("crop", "224:240"), ("fill", "true")])])
def test_the_window_shows_that_film_too(bench, play, monitor, options):  # noqa: F811
    """Frames two seconds apart, so that no machine drops one. The window draws on after the first field of each."""
    frames = moving_bars(320, 240)[:2]
    clip = encode(bench.new_path("mkv"), frames, "-c:v", "ffv1", rate=0.5)
    flags = ["--monitor", monitor, "--set", "signal.hum_v=0", "--set", "signal.jitter_ns=0", "--set",
             "signal.noise_v=0", *(f"--{name}={value}" for name, value in options)]
    first = bench.picture(clip, "--size", "320x240", *flags)
    play(clip, "--loop", *flags).wait_to_see(lambda picture: (picture == first).all(), "render's first frame")


@pytest.mark.parametrize("fit", ["contain", "cover", "stretch"])
def test_a_scaled_film_differs_only_by_the_scaler(bench, fit):
    rendered, drawn, filtered = without_a_window(bench, moving_bars(704, 320), "multisync-17", [("fit", fit)])
    assert (drawn == filtered).all() and np.abs(drawn - rendered).mean() < 0.2
