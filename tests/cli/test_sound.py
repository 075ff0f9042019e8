"""Sound in a rendered file: copied where it can be, and always in time with the picture."""

import subprocess

import numpy as np
import pytest

from clips import (SOUND_RATE, TINY, beep, card, check_card, encode_all, examine, numbered, recipe,
                   refusal, streams)
from harness import ffmpeg, flyback

PCM = ["-c:a", "pcm_s16le"]


def with_sound(frames, sound, *options, **keywords):
    return recipe(numbered(frames), *options, beside=[sound], **keywords)


@pytest.fixture(scope="module")
def clips(tmp_path_factory):
    """Unless a test says otherwise, the beep belongs to frame 10."""
    cover = recipe([card()], "-c:v", "png", "-disposition:v", "attached_pic", beside=[beep(0.4, 0.98)])
    return encode_all(tmp_path_factory.mktemp("clips"), {
        **{name: with_sound(20, beep(0.4, 0.8), "-c:a", name.split(".")[0])
           for name in ["aac.mp4", "aac.ts", "libopus.mp4", "flac.mkv", "mp2.ts", "pcm_u8.mkv"]},
        **{f"long {codec}.{extension}": with_sound(80, beep(7, 8), "-c:a", codec, "-g", 12, rate=10)
           for codec, extension in [("aac", "mp4"), ("ac3", "ts"), ("libvorbis", "mkv")]},
        "late.mkv": with_sound(20, ["-itsoffset", 0.3, *beep(0.1, 0.8)], *PCM, "-output_ts_offset", 2),
        "early.mkv": with_sound(20, ["-itsoffset", -0.3, *beep(0.7, 0.8)], *PCM, "-output_ts_offset", 2),
        "gap.mkv": with_sound(20, beep(0.4, 0.8), *PCM, "-af", "aselect='not(between(t,0.1,0.3))'"),
        "0.3.mkv": with_sound(25, beep(0.1, 0.3), *PCM),
        "4.mkv": with_sound(25, beep(0.1, 4), *PCM),
        "tracks.mkv": recipe(numbered(15), "-c:a", "flac", "-ar:a:1", 22050,
                             beside=[beep(0.2, 0.6), beep(0.4, 0.6, channels=6)]),
        "mono.ts": with_sound(25, beep(9, 1), "-ar", 32000),
        "stereo.ts": with_sound(25, beep(0.4, 1, channels=2), "-output_ts_offset", 1.05),
        "song.flac": cover,
        "song.mp3": cover})


def render(bench, clip, extension, *options):
    out = bench.new_path(extension)
    assert flyback("render", clip, "-o", out, *TINY, *options).stderr == ""
    return out


@pytest.mark.parametrize("name, out", [("aac.mp4", "mp4"), ("aac.mp4", "mkv"), ("libopus.mp4", "webm")])
def test_copied(bench, clips, name, out):
    result = render(bench, clips / name, out)
    film = examine(result)
    assert film.times_s[0] == 0 and abs(film.beep_after_frame_s(10)) < 0.003
    hashes = ffmpeg("-i", result, "-i", clips / name, "-map", "0:a", "-map", "1:a", "-c", "copy",
                    "-f", "streamhash", "-").splitlines()
    assert hashes[0][2:] == hashes[1][2:]


@pytest.mark.parametrize("name, out", [("aac.mp4", "webm"), ("flac.mkv", "mp4"), ("mp2.ts", "mov"),
                                       ("pcm_u8.mkv", "mkv")])
def test_encoded(bench, clips, name, out):
    result = render(bench, clips / name, out)
    assert abs(examine(result).beep_after_frame_s(10)) < 0.003
    assert {"webm": b"A_OPUS", "mkv": b"A_FLAC"}.get(out, b"mp4a") in result.read_bytes()


@pytest.mark.parametrize("name, out", [("long aac.mp4", "mp4"), ("long ac3.ts", "mkv"),
                                       ("long libvorbis.mkv", "webm")])
def test_after_start(bench, clips, name, out):
    film = examine(render(bench, clips / name, out, "--start", 6.75, "--duration", 0.5))
    assert abs(film.beep_after_frame_s(3)) < 0.01
    assert film.sound_s == pytest.approx(0.5, abs=0.045)  # A codec pads both ends.


@pytest.mark.parametrize("name, out", [("late.mkv", "mov"), ("early.mkv", "mov"), ("late.mkv", "mp4"),
                                       ("early.mkv", "mp4"), ("gap.mkv", "mp4"), ("aac.ts", "mkv")])
def test_sound_that_starts_apart_or_has_a_gap(bench, clips, name, out):
    assert abs(examine(render(bench, clips / name, out)).beep_after_frame_s(10)) < 0.003


@pytest.mark.parametrize("sound_s", [0.3, 4])
def test_sound_that_is_shorter_or_longer_than_the_picture(bench, clips, sound_s):
    film = examine(render(bench, clips / f"{sound_s}.mkv", "mp4"))
    assert len(film.frames) == 25 and film.sound_s == pytest.approx(sound_s, abs=0.025)


def test_frames_cuts_the_sound_with_the_picture(bench, clips):
    film = examine(render(bench, clips / "aac.mp4", "mkv", "--lossless", "--frames", 5))
    assert len(film.sound) == SOUND_RATE // 5


def test_tracks_and_channels(bench, clips):
    clip = clips / "tracks.mkv"
    assert abs(examine(render(bench, clip, "mp4")).beep_after_frame_s(5)) < 0.003
    second = render(bench, clip, "webm", "--audio-track", 1)
    assert abs(examine(second).beep_after_frame_s(10)) < 0.003 and streams(second)[1]["channels"] == 6
    assert len(examine(render(bench, clip, "mp4", "--no-audio")).sound) == 0


def test_rate_and_channels_change_in_mid_stream(bench, clips):
    clip, out = bench.new_path("ts"), bench.new_path("mp4")
    clip.write_bytes((clips / "mono.ts").read_bytes() + (clips / "stereo.ts").read_bytes())
    flyback("render", clip, "-o", out, *TINY)
    assert abs(examine(out).beep_after_frame_s(35)) < 0.025


@pytest.mark.parametrize("name", ["song.flac", "song.mp3"])
def test_cover_art_is_a_still_with_the_sound(bench, clips, name):
    film = examine(render(bench, clips / name, "mp4", "--fps", 10))
    assert len(film.frames) in (10, 11)  # MP3 pads its end.
    check_card(film.frames[-1], codes=6)
    assert abs(film.beep_after_frame_s(4)) < 0.003


def test_a_cover_ends_with_its_song(clips):
    assert "it ends at 0.980" in refusal("render", clips / "song.flac", "--format", "null", "--start", 2)


@pytest.mark.parametrize("extension", ["mkv", "mp4"])
def test_sound_through_pipes(bench, clips, extension):
    out = bench.new_path(extension)
    out.write_bytes(flyback("render", "-", "-o", "-", "--format", extension, *TINY,
                            input=(clips / "aac.ts").read_bytes(), text=False).stdout)
    assert abs(examine(out).beep_after_frame_s(10)) < 0.025


@pytest.mark.parametrize("through", ["pipe", "file"])
def test_sound_that_begins_long_after_the_picture_is_kept(bench, through):
    clip, out = bench.new_path("ts"), bench.new_path("mkv")
    ffmpeg("-f", "lavfi", "-i", "testsrc2=s=64x48:r=10:d=15", "-itsoffset", 13, *beep(0.5, 2), clip)
    source = ["-"] if through == "pipe" else [clip]
    assert flyback("render", *source, "-o", out, *TINY, input=clip.read_bytes(), text=False).stderr == b""
    assert abs(examine(out).beep_after_frame_s(135)) < 0.025


@pytest.mark.parametrize("channels", [9, 10, 16])
def test_more_channels_than_opus_holds_are_all_heard(bench, channels):
    """Each channel has a tone of its own."""
    clip, out = bench.new_path("mkv"), bench.new_path("webm")
    tones = 300 + 200 * np.arange(channels)
    waves = "|".join(f"0.2*sin(2*PI*{hertz}*t)" for hertz in tones)
    ffmpeg("-f", "lavfi", "-i", "testsrc2=s=64x48:r=10:d=1", "-f", "lavfi", "-i", f"aevalsrc='{waves}':s={SOUND_RATE}:d=1", *PCM, clip)
    said = flyback("render", clip, "-o", out, *TINY).stderr
    assert len(said.splitlines()) == 1 and f"{channels} channels" in said
    sound = np.frombuffer(ffmpeg("-i", out, "-f", "f32le", "-"), np.float32).reshape(-1, streams(out)[1]["channels"])
    half_a_second = sound[SOUND_RATE // 4:][:SOUND_RATE // 2]
    amplitudes = 2 * np.abs(np.fft.rfft(half_a_second, axis=0)).max(axis=1) / len(half_a_second)
    assert amplitudes[tones // 2].min() > 0.005


@pytest.mark.parametrize("delay_s", [0.25, -0.25])
def test_audio_delay_moves_the_sound_in_a_render_and_a_join(bench, clips, delay_s):
    single, joined = bench.new_path("mkv"), bench.new_path("mkv")
    options = [clips / "flac.mkv", "--audio-delay", delay_s, *TINY]
    flyback("render", *options, "-o", single)
    subprocess.run(flyback("split", *options, "-o", joined, "--segments", 2).stdout, shell=True, check=True)
    flyback("join", joined)
    for path in (single, joined):
        assert examine(path).beep_after_frame_s(10) == pytest.approx(delay_s, abs=0.005)


def test_delayed_sound_from_before_an_excerpt_is_in_it(bench, clips):
    path = bench.new_path("mkv")
    flyback("render", clips / "long aac.mp4", "--start", 7.8, "--audio-delay", 0.85, "-o", path, *TINY)
    assert examine(path).beep_after_frame_s(0) == pytest.approx(0.05, abs=0.005)
