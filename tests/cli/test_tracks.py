"""A film goes out whole: every sound track, subtitles, chapters and tags."""

import subprocess

import numpy as np
import pytest

from clips import TINY, beep, encode, examine, numbered
from harness import ffmpeg, ffprobe, flyback
from test_subtitles import pgs

METADATA = """;FFMETADATA1
title=A title; with "quotes"
artist=Somebody
[CHAPTER]
TIMEBASE=1/10
START=0
END=15
title=One
[CHAPTER]
TIMEBASE=1/10
START=15
END=40
title=Two
""".replace("title; ", "title\\; ")
CUES = "1\n00:00:00,200 --> 00:00:00,800\nEarly\n\n2\n00:00:01,000 --> 00:00:02,500\nMiddle\n\n" \
       "3\n00:00:03,000 --> 00:00:03,800\nLate\n"


@pytest.fixture
def film(bench):
    """Each sound track beeps at its own time, and the second is the default."""
    path = encode(bench.new_path("mkv"), numbered(40), "-c:a", "flac", rate=10, beside=[beep(2, 4), beep(2.5, 4, 2)])
    ffmpeg("-i", path, "-i", bench.text_file(CUES, "srt"), "-i", bench.text_file(METADATA), "-map", 0, "-map", 1,
           "-map_metadata", 2, "-c", "copy", "-metadata:s:a:0", "language=eng", "-metadata:s:a:1", "language=deu",
           "-metadata:s:s:0", "language=fra", "-disposition:a:0", 0, "-disposition:a:1", "default",
           path := bench.new_path("mkv"))
    return path


def contents(path):
    found = ffprobe(path, "-show_streams", "-show_chapters", "-show_format")
    tracks = {kind: [stream for stream in found["streams"] if stream["codec_type"] == kind]
              for kind in ["audio", "subtitle"]}
    tags = {key.lower(): value for key, value in found["format"].get("tags", {}).items()}
    cues = ffmpeg("-copyts", "-i", path, "-f", "srt", "-").decode() if tracks["subtitle"] else ""
    return {"sound": [(track["tags"]["language"], track["disposition"]["default"]) for track in tracks["audio"]],
            "subtitles": [track["tags"]["language"] for track in tracks["subtitle"]],
            "cues": [line[6:12] + line[23:] for line in cues.splitlines() if "-->" in line],
            "chapters": [(chapter["tags"]["title"], round(float(chapter["start_time"]), 1),
                          round(float(chapter["end_time"]), 1)) for chapter in found["chapters"]],
            "tags": (tags.get("title"), tags.get("artist"))}


def beep_s(bench, path, track):
    ffmpeg("-copyts", "-i", path, "-map", "0:v", "-map", f"0:a:{track}", "-c:v", "ffv1", "-c:a", "pcm_s16le",
           "-avoid_negative_ts", "make_non_negative", alone := bench.new_path("nut"))
    return examine(alone).beep_after_frame_s(0)


@pytest.mark.parametrize("extension", ["mkv", "mp4", "mov", "webm"])
def test_everything_is_kept(bench, film, extension):
    assert flyback("render", film, "-o", out := bench.new_path(extension), *TINY).stderr == ""
    expected = contents(film)
    if extension == "mov":  # QuickTime has codes of its own for languages.
        expected["sound"][1] = ("ger", 1)
    assert expected["cues"] and contents(out) == expected
    assert [beep_s(bench, out, track) for track in [0, 1]] == pytest.approx([2, 2.5], abs=0.03)


@pytest.mark.parametrize("extension", ["mkv", "mp4"])
@pytest.mark.parametrize("end", [["--duration", 2], ["--frames", 20]])
def test_an_excerpt_shifts_and_cuts_it_all(bench, film, extension, end):
    flyback("render", film, "-o", out := bench.new_path(extension), "--start", 1.2, *end, *TINY)
    found = contents(out)
    assert found["chapters"] == [("One", 0, 0.3), ("Two", 0.3, 2)]
    assert found["cues"] == ["00,00001,300", "01,80002,000"]
    assert [beep_s(bench, out, track) for track in [0, 1]] == pytest.approx([0.8, 1.3], abs=0.03)
    assert float(ffprobe(out, "-show_format")["format"]["duration"]) == pytest.approx(2, abs=0.05)


def test_one_track_can_be_picked_and_one_drawn_in(bench, film):
    flyback("render", film, "-o", out := bench.new_path("mkv"), "--audio-track", 0, "--sub", 0, *TINY)
    assert contents(out)["sound"] == [("eng", 1)] and contents(out)["subtitles"] == []


def test_mp4_text_is_converted_back(bench, film):
    ffmpeg("-i", film, "-map", 0, "-c:s", "mov_text", mp4 := bench.new_path("mp4"))
    for extension in ["mkv", "mp4"]:
        flyback("render", mp4, "-o", out := bench.new_path(extension), *TINY)
        assert contents(out) == contents(film)


def test_what_cannot_be_held_is_named(bench, film):
    ffmpeg("-copyts", "-i", film, "-i", pgs(bench, (64, 48), (8, 8, 20, 8)), "-map", 0, "-map", 1, "-c", "copy",
           "-attach", bench.text_file("a font"), "-metadata:s:t", "mimetype=text/plain", "-metadata", "mood=sunny",
           fuller := bench.new_path("mkv"))
    assert flyback("render", fuller, "-o", out := bench.new_path("mkv"), *TINY).stderr == ""
    kinds = [stream.get("codec_name", stream["codec_type"]) for stream in ffprobe(out, "-show_streams")["streams"]]
    assert kinds[3:] == ["subrip", "hdmv_pgs_subtitle", "attachment"]
    said = flyback("render", fuller, "-o", bench.new_path("mp4"), *TINY).stderr
    assert said.count("\n") == 1 and all(word in said.lower() for word in ["subtitle track 1", "attached", "mood"])
    said = flyback("render", film, "-o", bench.new_path("gif"), *TINY).stderr
    assert all(word in said for word in ["sound track 0", "sound track 1 (deu", "subtitle track 0", "chapters"])
    said = flyback("render", "-", "-o", bench.new_path("mkv"), *TINY, input=film.read_bytes(), text=False).stderr
    assert b"subtitle track 0" in said


@pytest.mark.parametrize("extension", ["mp4", "gif"])
def test_a_data_track_is_named(bench, extension):
    picture = ["-f", "lavfi", "-i", "testsrc=d=0.3"]
    ffmpeg(*picture, "-timecode", "01:00:00:00", timed := bench.new_path("mov"))
    ffmpeg(*picture, "-f", "data", "-i", bench.text_file("telemetry"), "-map", 0, "-map", 1, "-c:d", "copy",
           logged := bench.new_path("ts"))
    for source, name in [(timed, "the timecode"), (logged, "data track 0")]:
        said = flyback("render", source, "-o", bench.new_path(extension), *TINY).stderr
        assert said.count("\n") == 1 and name in said


def test_an_mp4s_track_of_chapters_is_no_loss(bench):
    ffmpeg("-f", "lavfi", "-i", "testsrc=d=4:r=5", "-i", bench.text_file(METADATA), mp4 := bench.new_path("mp4"))
    assert "data" in [stream["codec_type"] for stream in ffprobe(mp4, "-show_streams")["streams"]]
    assert flyback("render", mp4, "-o", bench.new_path("mkv"), *TINY).stderr == ""


@pytest.mark.parametrize("extension, excerpt", [("mkv", []), ("mp4", ["--start", 1.2, "--duration", 2])])
def test_join_gives_the_same(bench, film, extension, excerpt):
    single, joined = bench.new_path(extension), bench.new_path(extension)
    flyback("render", film, "-o", single, *TINY, *excerpt)
    commands = flyback("split", film, "-o", joined, "--segments", 2, *TINY, *excerpt).stdout
    subprocess.run(commands, shell=True, check=True)
    flyback("join", joined)
    assert contents(joined) == contents(single)
    sound = ["-map", "0:a", "-c", "copy", "-f", "streamhash", "-"]
    assert ffmpeg("-i", joined, *sound) == ffmpeg("-i", single, *sound)


@pytest.mark.parametrize("extension", ["mkv", "mp4", "webm"])
def test_what_an_edit_list_hides_stays_hidden(bench, extension):
    sound = ["-f", "lavfi", "-i", "aevalsrc='0.5*sin(6000*t)*(lt(t,1.25)+between(t,2,2.1))':s=48000:d=3"]
    whole = encode(bench.new_path("mp4"), numbered(30), "-pix_fmt", "yuv420p", "-sc_threshold", 0, rate=10,
                   beside=[sound])
    ffmpeg("-ss", 1.3, "-i", whole, "-c", "copy", cut := bench.new_path("mp4"))
    flyback("render", cut, "-o", out := bench.new_path(extension), *TINY)
    ours = examine(out)
    assert len(ours.frames) == 17 and ours.beep_after_frame_s(0) == pytest.approx(0.7, abs=0.01)
    assert ours.sound_s == pytest.approx(1.7, abs=0.06) and np.abs(ours.sound[:20_000]).max() < 0.05
