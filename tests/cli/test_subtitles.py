"""Subtitles that are drawn in: text in any encoding, and pictures."""

import struct

import numpy as np
import pytest

from clips import encode, lit_box, refusal, rendered, shown
from harness import ffmpeg

VGA = (640, 480)
TEXTS = {
    "cp1251": "Поезд отправляется через пять минут. Мы успеем, если пойдём через площадь.",
    "koi8_r": "Поезд отправляется через пять минут. Мы успеем, если пойдём через площадь.",
    "cp1253": "Το τρένο φεύγει σε πέντε λεπτά. Θα προλάβουμε αν περάσουμε από την πλατεία.",
    "cp1252": "Déjà vu, à Noël – “très” tôt.",
    "cp1250": "Pociąg odjeżdża za pięć minut. Zdążymy, jeśli pójdziemy przez główną ścieżkę, właśnie tędy.",
    "shift_jis": "電車は五分後に出発します。広場を通れば間に合います。傘と切符を持ってきてください。",
    "gbk": "火车五分钟后出发。如果我们穿过广场就来得及。请带上雨伞和车票。",
    "utf_16_le": "Поезд, train", "utf_32": "Поезд, train"}


def srt(bench, text, encoding="utf-8", newline="\n"):
    (path := bench.new_path("srt")).write_bytes(
        f"1\n00:00:00,000 --> 00:00:02,000\n{text}\n".replace("\n", newline).encode(encoding))
    return path


def drawn(subtitles, *options):
    return shown("pattern:black", "--sub", subtitles, *options, size=VGA)


@pytest.mark.parametrize("encoding", TEXTS)
def test_an_encoding_is_detected(bench, encoding):
    clean, nothing = drawn(srt(bench, TEXTS[encoding]))
    frames, said = drawn(srt(bench, TEXTS[encoding], encoding, "\r\n"))
    assert clean.max() > 200 and nothing == "" and (frames == clean).all()
    assert said == "" if "utf" in encoding else "--sub-encoding" in said and said.count("\n") == 1


def test_a_weak_guess_says_so_and_can_be_overruled(bench):
    path = srt(bench, "Да", "cp866")
    assert "weak guess" in drawn(path)[1]
    frames, said = drawn(path, "--sub-encoding", "cp866")
    assert said == "" and (frames == drawn(srt(bench, "Да"))[0]).all()
    command = ["render", "pattern:black", "--format", "null", "--sub", path, "--sub-encoding"]
    assert "--sub-encoding" in refusal(*command, "klingon", status=2)
    assert "not in the encoding" in refusal(*command, "utf-8")


def test_text_is_where_ffmpegs_own_filter_puts_it(bench):
    path = srt(bench, "Two <i>lines</i>\nof <font color='#ffff00'>words</font>")
    ffmpeg("-f", "lavfi", "-i", f"color=black:s=640x480,format=gbrp,subtitles={path}", "-frames:v", 1,
           theirs := bench.new_path("png"))
    assert np.abs(drawn(path)[0] - rendered(theirs, size=VGA).astype(int)).max() <= 3


@pytest.mark.parametrize("size", [(176, 132), (512, 224)])
def test_text_over_a_small_picture_keeps_its_size_and_shape(bench, size):
    path = srt(bench, "Some words to read")
    ours = rendered(black(bench, size), "--sub", path, size=VGA)[0]
    assert np.abs(lit_box(ours) - lit_box(drawn(path)[0][0])).max() <= 6


def pgs(bench, screen, box):
    """A white rectangle from 0.2 s to 0.6 s, as Blu-ray's segments."""
    left, top, width, height = box

    def segment(time_s, kind, body=b""):
        return b"PG" + struct.pack(">IIBH", round(9e4 * time_s), 0, kind, len(body)) + body

    def composition(time_s, number, objects):
        return segment(time_s, 0x16, struct.pack(">HHBHBBBB", *screen, 0x10, number, 0x80 * objects, 0, 0, objects)
                       + struct.pack(">HBBHH", 0, 0, 0, left, top) * objects)

    runs = struct.pack(">BHBH", 0, 0xc000 | width, 1, 0) * height
    picture = struct.pack(">HBB", 0, 0, 0xc0) + (len(runs) + 4).to_bytes(3, "big") + struct.pack(">HH", width, height)
    (path := bench.new_path("sup")).write_bytes(
        composition(0.2, 0, 1) + segment(0.2, 0x14, bytes([0, 0, 1, 235, 128, 128, 255]))
        + segment(0.2, 0x15, picture + runs) + segment(0.2, 0x80) + composition(0.6, 1, 0) + segment(0.6, 0x80))
    return path


def black(bench, size):
    return encode(bench.new_path("mkv"), np.zeros((10, size[1], size[0], 3), np.uint8), "-pix_fmt", "yuv420p", rate=10)


@pytest.mark.parametrize("codec", [None, "copy", "dvdsub"])
def test_a_picture_subtitle_is_at_its_place_and_time(bench, codec):
    film, subtitles = black(bench, VGA), pgs(bench, VGA, (100, 400, 300, 40))
    if codec:
        ffmpeg("-copyts", "-i", film, "-fix_sub_duration", "-i", subtitles, "-c:v", "copy", "-c:s", codec,
               film := bench.new_path("mkv"))
    frames = rendered(film, "--sub", 0 if codec else subtitles, size=VGA)
    assert [number for number, frame in enumerate(frames) if frame.max() > 100] == [2, 3, 4, 5]
    assert list(lit_box(frames[3])) == [100, 400, 400, 440]
    assert (rendered(film, "--sub", 0 if codec else subtitles, "--start", 0.4, size=VGA)[0] == frames[4]).all()


@pytest.mark.parametrize("size, box", [((1280, 720), [100, 360, 300, 380]), ((1920, 800), [100, 407, 300, 427])])
def test_it_follows_a_film_that_was_scaled_or_cropped(bench, size, box):
    frames = rendered(black(bench, size), "--sub", pgs(bench, (1920, 1080), (300, 900, 600, 60)), size=VGA)
    assert np.abs(lit_box(frames[3]) - box).max() <= 1


def test_a_dvds_index_finds_its_pictures(bench):
    index = bench.new_path("idx")
    ffmpeg("-copyts", "-fix_sub_duration", "-i", pgs(bench, VGA, (100, 400, 300, 40)), "-c:s", "dvdsub", "-f", "vob",
           index.with_suffix(".sub"))
    index.write_text("# VobSub index file, v7 (do not modify this line!)\nsize: 640x480\npalette: "
                     + ", ".join(["ffffff"] * 16) + "\nid: en, index: 0\ntimestamp: 00:00:00:200, filepos: 000000000\n")
    assert list(lit_box(rendered(black(bench, VGA), "--sub", index, size=VGA)[3])) == [100, 400, 400, 440]
    index.with_suffix(".sub").unlink()
    assert ".sub" in refusal("render", "pattern:black", "--format", "null", "--sub", index)
