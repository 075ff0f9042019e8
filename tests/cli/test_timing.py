"""The output has the source's frames at the source's times, and an excerpt is part of the whole."""

import numpy as np
import pytest

from clips import TINY, encode, encode_all, examine, numbered, numbers_in, recipe, rendered, shown
from harness import ffprobe, flyback

# Frame N is at this many milliseconds: gaps from 5 ms to 1.5 s.
UNEVEN = ["-vf", "settb=1/1000,setpts='N*N*5+1500*gt(N,6)'", "-fps_mode", "passthrough",
          "-enc_time_base", "1/1000"]
UNEVEN_S = np.array([n * n * 5 + 1500 * (n > 6) for n in range(12)]) / 1000
EVEN_S = np.arange(12) / 25


TIMINGS = [
    ("uneven.mkv", UNEVEN, 25, "mp4", UNEVEN_S),
    ("uneven.mp4", [*UNEVEN, "-use_editlist", 0], 25, "webm", UNEVEN_S),
    ("film.mov", [], "24000/1001", "mp4", np.arange(12) * 1001 / 24000),
    ("quick.mp4", [], 240, "mov", np.arange(12) / 240),
    ("no times.h264", [], 30, "mkv", np.arange(12) / 30),
    ("one time.ivf", ["-c:v", "vp8", "-bsf:v", "setts=ts=0"], 25, "mp4", EVEN_S),
    ("late.ts", ["-c:v", "libx264", "-output_ts_offset", 9000], 25, "mp4", EVEN_S),
    ("no duration.mkv", ["-live", 1], 25, "mkv", EVEN_S),
    ("b frames.avi", ["-bf", 2], 25, "gif", EVEN_S),
]
UNINDEXED = {"a.ts": ["-c:v", "libx264", "-g", 70, "-x264-params", "open-gop=1"],
             "a.mpg": ["-bf", 2], "a.h264": [], "a.y4m": [], "a.mkv": ["-live", 1, "-g", 20]}


@pytest.fixture(scope="module")
def clips(tmp_path_factory):
    return encode_all(tmp_path_factory.mktemp("clips"), {
        **{name: recipe(numbered(12), "-pix_fmt", "yuv420p", *options, rate=rate)
           for name, options, rate, _, _ in TIMINGS},
        **{name: recipe(numbered(200), "-pix_fmt", "yuv420p", *options) for name, options in UNINDEXED.items()},
        "part 0.ts": recipe(numbered(100), "-c:v", "libx264", "-g", 10, rate=10),
        "part 1.ts": recipe(numbered(250)[100:], "-c:v", "libx264", "-g", 10, rate=10),
        "long.mp4": recipe(numbered(200), "-g", 30, rate=20),
        "flashing.mkv": recipe(flashing(), "-c:v", "ffv1", rate=10)})


@pytest.mark.parametrize("name, out, times_s", [(timing[0], *timing[3:]) for timing in TIMINGS])
def test_frames_and_times(bench, clips, name, out, times_s):
    result = bench.new_path(out)
    assert flyback("render", clips / name, "-o", result, *TINY).stderr == ""
    film = examine(result)
    assert numbers_in(film.frames) == list(range(12))
    assert film.times_s == pytest.approx(times_s, abs=0.0006)


@pytest.mark.parametrize("options, numbers", [
    (["--start", "0:07", "--duration", 0.25], range(140, 145)),
    (["--start", 7.02, "--frames", 2], [140, 141]),
    (["--start", 9.9], [198, 199]),
    (["--fps", 5, "--duration", 1], range(0, 20, 4)),
    (["--fps", 40, "--start", 9.9], [198, 198, 199, 199]),
    (["--fps", "refresh", "--frames", 7], [0, 0, 0, 1, 1, 1, 2]),
])
def test_which_frames(clips, options, numbers):
    assert numbers_in(rendered(clips / "long.mp4", *options)) == list(numbers)


@pytest.mark.parametrize("name", UNINDEXED)
def test_start_without_an_index(clips, name):
    assert numbers_in(rendered(clips / name, "--start", 7, "--frames", 2)) == [175, 176]


def test_start_in_a_pipe(clips):
    assert numbers_in(rendered("-", "--start", 7, "--frames", 2, input=(clips / "a.ts").read_bytes())) == [175, 176]


def test_start_in_a_file_whose_clock_starts_again(tmp_path, clips):
    clip = tmp_path / "joined.ts"
    clip.write_bytes(b"".join((clips / f"part {part}.ts").read_bytes() for part in range(2)))
    for start_s in [7, 18]:
        assert numbers_in(shown(clip, "--start", start_s, "--frames", 1)[0]) == [10 * start_s]


def test_the_last_frame_keeps_its_length(bench):
    clip = encode(bench.new_path("gif"), numbered(3), "-final_delay", 150, rate=10)
    for extension in ["gif", "mp4"]:
        out = bench.new_path(extension)
        flyback("render", clip, "-o", out, *TINY)
        assert float(ffprobe(out, "-show_format")["format"]["duration"]) == pytest.approx(1.7, abs=0.011)


def flashing():
    """Whole screens of light that come and go, which keep the limiter and the afterglow busy."""
    greys = np.random.default_rng(3).choice([0, 90, 255, 255], 66)
    frames = np.broadcast_to(greys[:, None, None, None], (66, 48, 64, 3)).astype(np.uint8)
    frames[:6], frames[6:, :, 50:] = 255, 0  # Only the first frames give auto size the whole width.
    frames[30:40, :, :50], frames[40:, 24:] = 255, 0  # Only an afterglow is left in the lower half.
    return frames


SCRIPT = "wait 0.5s\nset controls.contrast=100\nkey right\nwait 4.7s\nkey degauss\nwait 0.5s\nset signal.hum_v=0.02\n"


@pytest.mark.parametrize("monitor, options, script", [
    ("worn-17", ["--set", "signal.noise_v=0.01", "--set", "signal.jitter_ns=5"], SCRIPT),
    ("green-12", ["--set", "phosphor.afterglow_green=0.95"], ""),
    ("multisync-17", ["--cold"], "wait 5.5s\nmode 800x600@72\n"),
    ("multisync-17", ["--fps", 25, "--set", "controls.contrast=100"], ""),
    ("multisync-17", ["--set", "controls.hsize=30"], "wait 0.25s\nkey auto\n"),
])
def test_an_excerpt_is_within_a_code_of_the_whole(bench, clips, monitor, options, script):
    clip = clips / "flashing.mkv"
    options = [*options, *bench.script_option(script)]
    whole = rendered(clip, *options, monitor=monitor)
    part = rendered(clip, *options, "--start", 6, monitor=monitor)
    assert len(part) * 11 == len(whole) and part.max() > 30
    assert np.abs(part.astype(int) - whole[-len(part):]).max() <= 1


def test_an_excerpt_that_starts_inside_a_long_frame(bench):
    frames = np.zeros((4, 48, 64, 3), np.uint8)
    frames[:2] = 255
    clip = encode(bench.new_path("mkv"), frames, "-c:v", "ffv1", "-vf", "setpts='N*2.5/TB'",
                  "-fps_mode", "passthrough")
    whole = rendered(clip, monitor="green-12")
    assert whole[2].max() > whole[3].max() + 50
    for start_s in [5, 7.4]:
        part = rendered(clip, "--start", start_s, monitor="green-12")
        assert len(part) == 2 and np.abs(part.astype(int) - whole[2:]).max() <= 1


def test_an_excerpt_of_a_pattern_has_the_afterglow_of_the_field_before(bench):
    options = ["--fps", 60, *bench.script_option("wait 11f\nset signal.amplitude_v=0.1\n")]
    whole = rendered("pattern:window", *options, "--frames", 15, monitor="multisync-17").astype(int)
    assert np.abs(whole[11] - whole[14]).max() > 5
    for number in [11, 12]:
        part = rendered("pattern:window", *options, "--start", number / 60, monitor="multisync-17")
        assert np.abs(part[0] - whole[number]).max() <= 1
