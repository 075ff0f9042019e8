"""The files that `render` writes, and what is left when it fails or is stopped."""

import os
import pty
import re
import resource
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest

from clips import (TINY, beep, card, check_card, encode, launch, numbered, examine, numbers_in,
                   refusal, rendered, streams)
from harness import SANITIZED, FLYBACK, ffmpeg, flyback, read_frames, write_image

X265 = pytest.mark.skipif(SANITIZED, reason="libx265 leaks its parameters")
Y4M_HEADER = b"YUV4MPEG2 W64 H48 F25:1 Cmono\n"


def y4m_frames(count):
    return b"".join(b"FRAME\n" + frame[..., 0].tobytes() for frame in numbered(count))


@pytest.fixture
def clip(tmp_path):
    (tmp_path / "in.y4m").write_bytes(Y4M_HEADER + y4m_frames(3))
    return tmp_path / "in.y4m"


@pytest.fixture
def image(tmp_path):
    return write_image(tmp_path / "card.ppm", card())


@pytest.mark.parametrize("name, options, codec, pixels", [
    ("a.mp4", [], "h264", "yuv420p"), ("a.MKV", [], "h264", "yuv420p"),
    ("a.webm", [], "vp9", "yuv420p"), ("a.gif", ["--fps", 50], "gif", "bgra"), ("a.y4m", [], "rawvideo", "yuv420p"),
    ("a.png", [], "png", "rgb24"), ("bare", [], "h264", "yuv420p"),
    ("é: 100%d.mp4", ["--pix-fmt", "yuv444p10le"], "h264", "yuv444p10le"),
    pytest.param("a.mp4", ["--codec", "hevc", "--crf", 10], "hevc", "yuv420p", marks=X265),
    ("a.mov", ["--codec", "prores"], "prores", "yuv422p10le"),
    ("a.mkv", ["--codec", "mjpeg"], "mjpeg", "yuvj420p"),
])
def test_each_format_has_tags_that_match_its_pixels(tmp_path, image, name, options, codec, pixels):
    done = flyback("render", image, "-o", name, "--frames", 3, *TINY, *options, cwd=tmp_path)
    assert done.stdout == done.stderr == ""
    assert {path.name for path in tmp_path.iterdir()} == {name, image.name}
    frames = read_frames(tmp_path / name)
    assert len(frames) == (1 if codec == "png" else 3)
    check_card(frames[-1], codes=6)
    stream, = streams(tmp_path / name)
    assert (stream["codec_name"], stream["pix_fmt"]) == (codec, pixels)
    if codec in ("h264", "hevc", "vp9"):
        tags = [stream[f"color_{tag}"] for tag in ["space", "range", "primaries", "transfer"]]
        assert tags == ["bt709", "tv", "bt709", "iec61966-2-1"]
    if codec == "hevc":
        assert stream["codec_tag_string"] == "hvc1"


def test_the_default_is_1440x1080_with_its_index_first(bench, clip):
    out = bench.new_path("mp4")
    flyback("render", clip, "-o", out)
    assert read_frames(out).shape == (3, 1080, 1440, 3)
    assert out.read_bytes().index(b"moov") < out.read_bytes().index(b"mdat")


@pytest.fixture(scope="module")
def bars():
    return rendered("pattern:bars", size=(67, 49), monitor="multisync-17")


@pytest.mark.parametrize("extension, options", [("mkv", []), ("mp4", []), ("webm", []),
                                                pytest.param("mkv", ["--codec", "libx265"], marks=X265)])
def test_lossless_is_exact(bench, bars, extension, options):
    out = rendered_to(bench, extension, "pattern:bars", "--size", "67x49", "--lossless", *options)
    assert np.array_equal(read_frames(out), bars)


def rendered_to(bench, extension, source, *options):
    out = bench.new_path(extension)
    flyback("render", source, "-o", out, *options)
    return out


@pytest.mark.parametrize("extension, options, size, stored", [
    ("mp4", [], "65x47", (48, 66)), ("mp4", [], "1x1", (2, 2)), ("webm", [], "3x301", (302, 4)),
    ("mkv", ["--lossless"], "1x1", (1, 1)), ("mkv", ["--lossless"], "301x3", (3, 301)), ("gif", [], "5x3", (3, 5))])
def test_any_size(bench, extension, options, size, stored):
    out = rendered_to(bench, extension, "pattern:white", "--monitor", "ideal", "--size", size, *options)
    picture, = read_frames(out)
    assert picture.shape[:2] == stored and picture[stored[0] // 3:, stored[1] // 3:].max() > 100


def test_a_gif_follows_changing_colours(bench):
    cards = [card(), 255 - card() // 2, card()]
    source = encode(bench.new_path("mov"), cards, "-c:v", "png", rate=50)
    frames = read_frames(rendered_to(bench, "gif", source, *TINY))
    assert np.abs(frames.astype(int) - rendered(source)).mean(axis=(1, 2, 3)).max() < 1


def test_crf_trades_size_for_quality(bench):
    fine, coarse = (rendered_to(bench, "mp4", "pattern:text", "--size", "320x240", "--crf", crf) for crf in [5, 40])
    assert fine.stat().st_size > 4 * coarse.stat().st_size


def test_numbered_pictures_and_names_that_only_look_numbered(tmp_path, clip):
    for name in ["f%04d.png", "100%done.png", "my%20dog.png"]:
        flyback("render", clip, "-o", name, *TINY, "--start", 0.04, cwd=tmp_path)
    assert sorted(path.name for path in tmp_path.glob("*.png")) == [
        "100%done.png", "f0001.png", "f0002.png", "my%20dog.png"]
    assert numbers_in(read_frames(tmp_path / "f%04d.png")) == [1, 2]
    assert (tmp_path / "100%done.png").read_bytes() == (tmp_path / "f0001.png").read_bytes()
    assert "f0001.png exists" in refusal("render", clip, "-o", tmp_path / "f%04d.png", *TINY)


def test_y4m_through_pipes(tmp_path, clip):
    out = tmp_path / "out.y4m"
    out.write_bytes(flyback("render", "-", "-o", "-", *TINY, input=clip.read_bytes(), text=False).stdout)
    assert out.read_bytes().startswith(b"YUV4MPEG2 W64 H48 F25:1 ")
    assert numbers_in(read_frames(out)) == [0, 1, 2]


def test_any_number_of_threads_writes_the_same_bytes(bench):
    source = encode(bench.new_path("mp4"), numbered(8, 128, 96), beside=[beep(0.1, 0.3)])
    files = {rendered_to(bench, "mkv", source, "--lossless", "--size", "96x72", "--threads", threads).read_bytes()
             for threads in [1, 2, 5]}
    assert len(files) == 1


def test_an_existing_file_and_the_input_are_kept(tmp_path, clip):
    out, link, before = tmp_path / "out.y4m", tmp_path / "link.y4m", clip.read_bytes()
    out.write_text("precious")
    link.symlink_to(clip)
    assert "--overwrite" in refusal("render", clip, "-o", out, *TINY)
    assert out.read_text() == "precious"
    for name in [clip, link]:
        assert "is the input" in refusal("render", clip, "-o", name, "--overwrite", *TINY)
    with open(clip) as redirected:
        assert "is the input" in refusal("render", "-", "-o", clip, "--overwrite", *TINY, stdin=redirected)
    assert clip.read_bytes() == before
    flyback("render", clip, "-o", out, "--overwrite", *TINY)
    assert len(read_frames(out)) == 3


def small_disk():
    resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000))


@pytest.mark.parametrize("name, options, cause", [
    ("a.mp4", ["--codec", "betamax"], "no video encoder 'betamax'"),
    ("a.mp4", ["--pix-fmt", "rgb565le"], "libx264 cannot encode rgb565le"),
    ("a.webm", ["--codec", "libx264"], "webm cannot hold h264"),
    ("a.y4m", ["--pix-fmt", "rgb24"], "as rgb24"),
    ("a.mkv", ["--lossless", "--codec", "jpeg2000"], "jpeg2000 cannot be --lossless"),
    ("a.mp4", [], "too large"),
    ("a.y4m", ["--threads", 1], "too large"), ("a.png", [], "too large"),
])
def test_a_failure_leaves_the_old_file(tmp_path, name, options, cause):
    out = tmp_path / name
    out.write_text("precious")
    assert cause in refusal("render", "pattern:text", "-o", out, "--overwrite", "--size", "200x150",
                            "--frames", 3, *options, preexec_fn=small_disk)
    assert list(tmp_path.iterdir()) == [out] and out.read_text() == "precious"


def test_nowhere_to_write(tmp_path, clip):
    assert "no such file" in refusal("render", clip, "-o", tmp_path / "gone/a.mp4", *TINY)
    assert "no space left" in refusal("render", clip, "-o", "/dev/full", "--format", "mkv", *TINY)
    with launch("render", "pattern:white", "-o", "-", "--duration", 1000, *TINY, stdout=subprocess.PIPE) as run:
        run.stdout.close()
        assert b"standard output: broken pipe" in run.stderr.read() and run.wait() == 1


def show_progress(*arguments, **options):
    """Starts a render on a terminal. Returns it, and a function that reads until a pattern is shown."""
    ours, theirs = pty.openpty()
    run = launch("render", *arguments, *TINY, stderr=theirs, **options)
    os.close(theirs)

    def read_until(pattern):
        text = ""
        with open(ours, "rb", buffering=0, closefd=False) as terminal:
            while not (found := re.search(pattern, text)):
                text += terminal.read(4096).decode()
        return found

    return run, read_until


def test_a_signal_finishes_a_playable_file(tmp_path):
    number = signal.SIGTERM
    song = tmp_path / "song.mkv"
    ffmpeg("-f", "lavfi", "-i", "color=white:64x48:100:d=60", *beep(0, 60), "-c:v", "ffv1", "-c:a", "pcm_u8", song)
    out = tmp_path / "out.mp4"
    run, read_until = show_progress(song, "-o", out)
    read_until(r"\[#* +\] +\d+%  \d\d+ frames  \d+ fps  [\d.]+x  \d\d:\d\d left")
    run.send_signal(number)
    os.sched_yield()
    run.send_signal(number)  # As `timeout` does.
    count = int(read_until(r"interrupted after (\d+) frames")[1])
    assert run.wait() in (128 + number, -number)
    film = examine(out)
    assert 10 <= len(film.frames) == count < 6000
    assert film.sound_s == pytest.approx(count / 100, abs=0.045)
    assert set(tmp_path.iterdir()) == {song, out}


def threads_of(run):
    return len(list(Path(f"/proc/{run.pid}/task").iterdir()))


@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_while_a_pipe_is_silent_and_the_count_of_threads(tmp_path, threads):
    source = encode(tmp_path / "in.nut", numbered(40, 128, 96), "-c:v", "libx264", "-bf", 0, beside=[beep(0, 1.6)])
    run, read_until = show_progress("-", "-o", tmp_path / "out.mp4", "--threads", threads, stdin=subprocess.PIPE)
    run.stdin.write(source.read_bytes())
    run.stdin.flush()
    read_until(r"\d+ frames")
    assert threads_of(run) == 1 if threads == 1 else threads_of(run) >= 4
    run.send_signal(signal.SIGINT)
    assert run.wait(60) == 130
    run.stdin.close()
    assert numbers_in(read_frames(tmp_path / "out.mp4"))[0] == 0


def usage_of(*arguments):
    """A child's peak includes its parent's at the fork, so it is started from a small one."""
    report = subprocess.run(["time", "-f", "%M %R", FLYBACK, "render", *map(str, arguments)],
                            capture_output=True, text=True, check=True).stderr
    return [int(figure) for figure in report.split()]


@pytest.mark.skipif(SANITIZED, reason="a sanitizer holds on to freed memory")
def test_memory_is_the_same_for_a_clip_ten_times_as_long(bench):
    """Raw frames, with sound that stops early, are the ones that would pile up."""
    usages = []
    for seconds in [7, 70]:
        source = bench.new_path("nut")
        ffmpeg("-f", "lavfi", "-i", f"testsrc2=640x480:10:d={seconds}", *beep(0, 1), "-c:v", "rawvideo", source)
        usages.append(usage_of(source, "-o", bench.new_path("mkv"), "--lossless", *TINY))
        source.unlink()
    (short_kb, short_faults), (long_kb, long_faults) = usages
    assert long_kb < short_kb + 5_000
    assert (long_faults - short_faults) / 630 < 25
