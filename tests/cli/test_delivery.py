"""Files for editors, for chat and for the web."""

import subprocess

import numpy as np
import pytest
from PIL import Image, ImageSequence

from clips import TINY, beep, card, check_card, encode, examine, numbered, numbers_in, refusal, streams
from harness import ffmpeg, ffprobe, flyback, read_image

SMALL = ["--size", "320x240"]


@pytest.fixture(scope="module")
def busy(tmp_path_factory):
    """Four seconds, of which only the second half needs many bits."""
    path = tmp_path_factory.mktemp("clips") / "busy.mkv"
    ffmpeg("-f", "lavfi", "-i", "testsrc2=s=320x240:r=15:d=4,noise=alls=40:allf=t:enable='gte(t,2)'", "-f", "lavfi",
           "-i",
           "anoisesrc=d=4:r=48000:seed=1", "-ac", 2, "-c:v", "ffv1", "-c:a", "aac", "-b:a", "256k", path)
    return path


def render(bench, source, extension, *options):
    assert flyback("render", source, "-o", out := bench.new_path(extension), *options).stderr == ""
    return out


def samples(path, *options):
    return ffmpeg("-i", path, *options, "-map", "0:a", "-f", "f64le", "-")


@pytest.mark.parametrize("codec, options, expected", [
    ("prores", [], ("prores", "HQ", "yuv422p10le")), ("dnxhr", [], ("dnxhd", "DNXHR HQ", "yuv422p")),
    ("prores", ["--codec-option", "profile=4444"], ("prores", "4444", "yuv444p12le")),
    ("dnxhr", ["--pix-fmt", "yuv422p10le"], ("dnxhd", "DNXHR HQX", "yuv422p10le"))])
def test_for_editors(bench, codec, options, expected):
    clip = encode(bench.new_path("mp4"), [card()] * 10, beside=[beep(0.2, 0.4)])
    out = render(bench, clip, "mov", "--codec", codec, "--monitor", "ideal", "--size", "322x242", *options)
    picture, sound = streams(out)
    assert (picture["codec_name"], picture["profile"], picture["pix_fmt"]) == expected
    assert (picture["width"], picture["height"], sound["codec_name"]) == (322, 242, "pcm_s16le")
    check_card(read_image(out))
    assert abs(examine(out).beep_after_frame_s(5)) < 0.003


def test_a_prores_frame_has_no_reserved_colour_code(bench):
    """SMPTE RDD 36, 5.1.1: primaries, transfer and matrix, where 1 is BT.709 and 2 unspecified."""
    flyback("render", "pattern:bars", "-o", out := bench.new_path("mov"), "--codec", "prores", "--frames", 1, *TINY)
    data = out.read_bytes()
    assert list(data[data.index(b"icpf"):][18:21]) == [1, 2, 1] and b"nclc\0\1\0\x0d\0\1" in data


@pytest.mark.parametrize("codec, channels, source, extension, becomes", [
    ("pcm_s16le", 2, "mov", "mov", "pcm_s16le"), ("pcm_s24be", 4, "mov", "mov", "pcm_s24le"),
    ("pcm_f32le", 1, "mkv", "mkv", "pcm_f32le"), ("pcm_s16le", 16, "mov", "mkv", "pcm_s16le"),
    ("flac", 6, "mkv", "mkv", "flac"), ("flac", 3, "mkv", "mov", "pcm_s24le"), ("alac", 2, "mp4", "mp4", "alac")])
def test_lossless_sound_stays_lossless_in_an_excerpt(bench, codec, channels, source, extension, becomes):
    waves = "|".join(f"0.3*sin({2000 + 500 * channel}*t)" for channel in range(channels))
    clip = encode(bench.new_path(source), numbered(25), "-c:a", codec,
                  beside=[["-f", "lavfi", "-i", f"aevalsrc='{waves}':s=48000:d=1:n=4800"]])
    out = render(bench, clip, extension, "--start", 0.2, *TINY)
    ours, whole = samples(out), samples(clip)
    assert streams(out)[1]["codec_name"] == becomes and abs(len(ours) / len(whole) - 0.8) < 0.002
    assert ours == whole[-len(ours):]


@pytest.mark.parametrize("name, extension, becomes", [
    ("flac", "mp4", "flac"), ("opus", "mkv", "opus"), ("libopus", "mp4", "opus"), ("vorbis", "webm", "vorbis"),
    ("mp3", "mp4", "mp3"), ("ac3", "mov", "ac3"), ("pcm_s24le", "mov", "pcm_s24le"), ("copy", "mkv", "aac")])
def test_audio_codec(bench, name, extension, becomes):
    clip = encode(bench.new_path("mp4"), numbered(25), beside=[beep(0.6, 1)])
    out = render(bench, clip, extension, "--audio-codec", name, "--start", 0.2, "--duration", 0.6, *TINY)
    film = examine(out)
    assert streams(out)[1]["codec_name"] == becomes
    assert abs(film.beep_after_frame_s(10)) < 0.005 and film.sound_s == pytest.approx(0.6, abs=0.06)


def test_codec_options_reach_the_encoder(bench, busy):
    out = render(bench, busy, "mp4", "--codec-option", "profile=baseline", "--codec-option", "g=10", *TINY)
    keys = [packet["flags"][0] == "K" for packet in ffprobe(out, "-select_streams", "v", "-show_packets")["packets"]]
    assert "Baseline" in streams(out)[0]["profile"] and sum(keys) >= 6


@pytest.mark.parametrize("command", [["render"], ["split", "--segments", 2]])
@pytest.mark.parametrize("extension, options, words", [
    ("mp4", ["--codec-option", "presett=slow"], "did you mean 'preset'"),
    ("mp4", ["--codec-option", "g=many"], "'many'"),
    ("mp4", ["--audio-codec", "h264"], "no audio encoder"),
    ("webm", ["--audio-codec", "copy"], "cannot hold aac"), ("mp4", ["--codec", "prores"], ".mov"),
    ("mov", ["--codec", "dnxhr"], "256x120")])
def test_what_an_encoder_cannot_do_is_refused_at_once(tmp_path, busy, command, extension, options, words):
    assert words in refusal(*command, busy, "-o", tmp_path / f"out.{extension}", *options, *TINY)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("options", [
    ["-o", "a.mp4", "--bitrate", "1M", "--crf", 20], ["-o", "a.mp4", "--max-size", "1,5M"],
    ["-o", "a.mp4", "--bitrate", 8],
    ["-o", "a.y4m", "--max-size", "1M"], ["-o", "-", "--format", "mp4", "--max-size", "1M"],
    ["-o", "a.jpg", "--animate"],
    ["-o", "a.gif", "--codec-option", "a=b"], ["-o", "a.mp4", "--codec-option", "slow"]])
def test_misuse(tmp_path, busy, options):
    assert options[-2 if options[-1] != "--animate" else -1] in refusal("render", busy, *options, status=2,
                                                                        cwd=tmp_path)


@pytest.mark.parametrize("extension", ["mp4", "webm"])
def test_bitrate(bench, extension):
    ffmpeg("-f", "lavfi", "-i", "testsrc2=s=160x120:r=25:d=8,noise=alls=30:allf=t", "-c:v", "ffv1",
           clip := bench.new_path("mkv"))
    out = render(bench, clip, extension, "--bitrate", "200k", "--size", "160x120")
    assert 8 * out.stat().st_size / 8 == pytest.approx(200_000, rel=0.25)


@pytest.mark.parametrize("name, options, limit", [
    ("a.mp4", SMALL, 150_000), ("a.webm", SMALL, 100_000), ("a.mp4", SMALL, 30_000), ("a.gif", SMALL, 400_000),
    ("a.gif", [*SMALL, "--fps", 15], 600_000), ("a.gif", ["--duration", 1], 200_000),
    ("a.apng", ["--duration", 1], 600_000),
    ("a.webp", ["--animate", *SMALL], 200_000)])
def test_max_size_is_kept_to_and_used(tmp_path, busy, name, options, limit):
    said = flyback("render", busy, "-o", out := tmp_path / name, "--max-size", f"{limit // 1000}k", *options).stderr
    assert 0.7 * limit <= out.stat().st_size <= limit and list(tmp_path.iterdir()) == [out]
    assert said.count("--max-size") == 1 and len(set(said.splitlines())) == len(said.splitlines())
    if name.endswith(("mp4", "webm")):
        assert len(examine(out).frames) == 60 and examine(out).sound_s == pytest.approx(4, abs=0.06)
    else:
        with Image.open(out) as animation:
            length_ms = sum(frame.load() and frame.info["duration"] for frame in ImageSequence.Iterator(animation))
            assert length_ms == pytest.approx(1000 if "--duration" in options else 4000, abs=200)
            assert "--size" not in options or animation.size == (320, 240)


def test_a_file_that_fits_anyway_is_the_usual_one(bench, busy):
    assert render(bench, busy, "mp4", "--max-size", "10M", *TINY).read_bytes() == render(bench, busy, "mp4",
                                                                                         *TINY).read_bytes()


@pytest.mark.parametrize("name, size", [("a.mp4", "5k"), ("a.gif", "1k"), ("a.gif", "3k")])
def test_a_size_that_cannot_be_met_is_refused(tmp_path, busy, name, size):
    said = refusal("render", busy, "-o", tmp_path / name, "--max-size", size, *["--no-audio"] * ("gif" in name))
    assert all(option in said for option in ["--size", "--fps", "--duration"]) and not list(tmp_path.iterdir())


@pytest.mark.parametrize("name, options", [("a.apng", []), ("a.png", ["--animate"]), ("a.webp", ["--animate"]),
                                           ("a.webp", ["--animate", "--lossless"])])
def test_an_animation_loops_and_keeps_its_times(bench, tmp_path, name, options):
    clip = encode(bench.new_path("gif"), numbered(4), "-final_delay", 70, rate=10)
    assert flyback("render", clip, "-o", tmp_path / name, *options, *TINY).stderr == ""
    with Image.open(tmp_path / name) as animation:
        frames = [(np.asarray(frame.convert("RGB")), frame.info["duration"])
                  for frame in ImageSequence.Iterator(animation)]
        assert animation.info["loop"] == 0
    assert numbers_in([frame for frame, _ in frames]) == [0, 1, 2, 3]
    assert [length_ms for _, length_ms in frames] == pytest.approx([100, 100, 100, 700], abs=1)


def test_no_frame_is_so_short_that_a_browser_would_slow_it(bench):
    out = render(bench, encode(bench.new_path("mov"), numbered(120), rate=120), "webp", "--animate", *TINY)
    with Image.open(out) as animation:
        lengths_ms = [frame.load() and frame.info["duration"] for frame in ImageSequence.Iterator(animation)]
    assert min(lengths_ms) > 10 and sum(lengths_ms) == pytest.approx(1000, abs=12)


def test_a_webp_without_animate_is_one_frame(bench, busy):
    said = flyback("render", busy, "-o", out := bench.new_path("webp"), "--duration", 2, *TINY).stderr
    assert "--duration has no effect" in said and "--animate" in said and Image.open(out).n_frames == 1


@pytest.mark.parametrize("extension, options, codecs", [
    ("mov", ["--codec", "prores"], ["prores", "pcm_s16le"]), ("mov", ["--codec", "dnxhr"], ["dnxhd", "pcm_s16le"]),
    ("mkv", ["--bitrate", "500k", "--codec-option", "bf=0", "--audio-codec", "flac"], ["h264", "flac"])])
def test_split_and_join_take_them(bench, busy, extension, options, codecs):
    out = bench.new_path(extension)
    subprocess.run(flyback("split", busy, "-o", out, "--segments", 2, *SMALL, *options).stdout, shell=True, check=True)
    flyback("join", out)
    assert [track["codec_name"] for track in streams(out)] == codecs and len(examine(out).frames) == 60
    assert "--bitrate" in refusal("split", busy, "-o", "a.mp4", "--segments", 2, "--max-size", "1M", status=2)
