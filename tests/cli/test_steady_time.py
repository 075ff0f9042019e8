"""Constant rates stay constant, and picture and sound stay together however a file stores them."""

import subprocess
from fractions import Fraction

import numpy as np
import pytest

from clips import SOUND_RATE, TINY, beep, encode, examine, numbered, numbers_in, rendered, streams
from harness import FLYBACK, SANITIZED, ffmpeg, ffprobe, flyback

PCM = ["-c:a", "pcm_s16le"]


def render(bench, clip, extension, *options):
    assert flyback("render", clip, "-o", out := bench.new_path(extension), *TINY, *options).stderr == ""
    return out


def steps_s(path):
    times = sorted(packet["pts"] for packet in ffprobe(path, "-select_streams", "v", "-show_packets")["packets"])
    return set(np.diff(times) * Fraction(streams(path)[0]["time_base"]))


def recording(bench, rate, extension, late_s=0):
    """The picture begins this long after the sound. An MP4 is made from a Matroska file, as OBS makes it."""
    clip = encode(bench.new_path("flv" if extension == "flv" else "mkv"), numbered(90), "-c:v", "libx264",
                  "-pix_fmt", "yuv420p", "-ar", 44100, *PCM, rate=rate, beside=[beep(0.5, 0.6)])
    ffmpeg("-itsoffset", late_s, "-i", clip, "-i", clip, "-map", "0:v", "-map", "1:a", "-c:v", "copy",
           *([] if extension == "mp4" else ["-c:a", "copy"]), clip := bench.new_path(extension))
    return clip


@pytest.mark.parametrize("rate, extension, late_s", [
    ("60", "mkv", 0), ("60", "mkv", 0.008), ("60000/1001", "mkv", 0.021), ("24000/1001", "mkv", 0), ("30", "flv", 0.05),
    ("60", "mp4", 0), ("144", "mkv", 0.003)])
def test_a_rounded_rate_is_constant_again(bench, rate, extension, late_s):
    clip = recording(bench, rate, extension, late_s)
    for options in [[], ["--fps", rate]]:
        out = render(bench, clip, "mp4", *options)
        assert steps_s(out) == {1 / Fraction(rate)}
        assert numbers_in(examine(out).frames) == list(range(90))
        assert examine(out).beep_after_frame_s(0) == pytest.approx(examine(clip).beep_after_frame_s(0), abs=0.003)


@pytest.mark.parametrize("start_s", [0.5, 0.508, 0.5165])
def test_an_excerpt_at_the_sources_rate_has_every_frame_once(bench, start_s):
    numbers = numbers_in(rendered(recording(bench, "60", "mkv"), "--fps", 60, "--start", start_s))
    assert numbers[0] in (30, 31) and numbers == list(range(numbers[0], 90))


def short_picture(bench):
    return encode(bench.new_path("mp4"), numbered(5), "-pix_fmt", "yuv420p", beside=[beep(2, 3)])


@pytest.mark.parametrize("options, frames, length_s", [([], 5, 3), (["--fps", 30], 90, 3), (["--start", 1], 50, 2),
                                                       (["--start", 0.1, "--duration", 2], 3, 2)])
def test_the_last_picture_is_held_while_the_sound_goes_on(bench, options, frames, length_s):
    out = render(bench, short_picture(bench), "mp4", *options)
    film = examine(out)
    assert len(film.frames) == pytest.approx(frames, abs=1) and numbers_in(film.frames)[-1] == 4
    assert [float(track["duration"]) for track in streams(out)] == pytest.approx([length_s] * 2, abs=0.05)


def test_a_picture_and_a_split_hold_it_too(bench):
    clip, joined = short_picture(bench), bench.new_path("mp4")
    assert numbers_in([bench.picture(clip, "--start", 1, *TINY)]) == [4]
    subprocess.run(flyback("split", clip, "-o", joined, "--fps", 10, "--segments", 3, *TINY).stdout, shell=True,
                   check=True)
    flyback("join", joined)
    assert len(examine(joined).frames) == pytest.approx(30, abs=1)


@pytest.mark.parametrize("track, extension, out", [("v", "ts", "mp4"), ("v", "ts", "mkv"), ("a", "ts", "mp4"),
                                                   ("a", "mkv", "mp4")])
def test_a_gap_in_one_track_leaves_the_tracks_together(bench, track, extension, out):
    gap = "select='not(between(t,1,15.9))'"
    clip = encode(bench.new_path(extension), numbered(180), "-c:v", "libx264", "-pix_fmt", "yuv420p", "-c:a", "ac3",
                  *(["-vf", gap, "-fps_mode", "passthrough"] if track == "v" else ["-af", "a" + gap]),
                  rate=10, beside=[beep(17, 18)])
    film = examine(render(bench, clip, out))
    assert abs(film.beep_after_frame_s(numbers_in(film.frames).index(170))) < 0.02


@pytest.mark.parametrize("through", ["file", "pipe"])
@pytest.mark.parametrize("end", [["--duration", 0.5], ["--frames", 5]])
def test_an_excerpt_has_its_sound_though_that_is_stored_far_behind(bench, through, end):
    ffmpeg("-f", "lavfi", "-i", "color=s=1920x1080:r=10:d=1.2", *beep(0.2, 1.2), "-c:v", "rawvideo", "-pix_fmt",
           "uyvy422",
           *PCM, "-chunk_duration", 1_000_000, clip := bench.new_path("mov" if through == "file" else "nut"))
    with clip.open("rb") as data, subprocess.Popen(["cat"], stdin=data, stdout=subprocess.PIPE) as pipe:
        flyback("render", clip if through == "file" else "-", "-o", out := bench.new_path("mkv"), *end, *TINY,
                stdin=pipe.stdout)
        pipe.kill()
    film = examine(out)
    assert len(film.sound) == SOUND_RATE // 2 and film.beep_after_frame_s(2) == pytest.approx(0, abs=0.002)


@pytest.mark.skipif(SANITIZED, reason="a sanitizer holds freed memory back")
@pytest.mark.parametrize("picture_at_s", [0, 299])
def test_memory_does_not_grow_with_sound_that_has_no_pictures(bench, picture_at_s):
    ffmpeg("-itsoffset", picture_at_s, "-f", "lavfi", "-i", "testsrc2=s=64x48:d=1", "-f", "lavfi", "-i",
           "sine=r=192000:d=300:samples_per_frame=4096", "-ac", 2, "-c:a", "pcm_s24le", "-fps_mode", "passthrough",
           clip := bench.new_path("mkv"))
    done = subprocess.run(["time", "-f", "%M", FLYBACK, "render", clip, "-o", out := bench.new_path("mov"), *TINY],
                          capture_output=True, check=True)
    assert clip.stat().st_size > 300e6 and int(done.stderr) < 180 * 1024
    sound = ["-map", "0:a", "-c", "copy", "-f", "streamhash", "-hash", "adler32", "-"]
    assert ffmpeg("-i", out, *sound) == ffmpeg("-i", clip, *sound)
    clip.unlink()
    out.unlink()
