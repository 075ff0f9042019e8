"""No command replaces a file that it reads, or one of its own outputs, under any name."""

import os
import shlex
import subprocess

import pytest

from clips import TINY, card, encode, refusal, streams
from harness import FLYBACK, ffmpeg, flyback
from shims import with_shim

SUITE = """options = "--size 32x24"
[[case]]
name = "a"
input = "in.png"
script = "s.txt"
options = "--monitor m.toml --sub t.srt"
[[case]]
name = "b"
input = "other.png"
"""
# Each reads FILE, and is told to write to {}.
CLASHES = [
    ("in.png", "render in.png -o {} --overwrite"),
    ("in.png", "render in.png -o out.png --trace-bus {}"),
    ("in.png", "scope in.png --probe clamp -o - --trace-bus {}"),
    ("in.png", "scope in.png --probe clamp -o {}"),
    ("in.png", "bus s.txt --input in.png --trace-bus {}"),
    ("in.png", "bench in.png --trace-bus {}"),
    ("in.png", "compare other.png in.png --diff {}"),
    ("in.png", "play other.png in.png --stats {}"),
    ("in.png", "check suite.toml --junit {}"),
    ("other.png", "check suite.toml --only a --html {}"),
    ("m.toml", "render in.png -o out.png --monitor m.toml --trace-bus {}"),
    ("m.toml", "render in.png -o {} --format y4m --overwrite --monitor m.toml"),
    ("m.toml", "show --monitor m.toml --trace-bus {}"),
    ("m.toml", "play in.png --monitor m.toml --stats {}"),
    ("m.toml", "check suite.toml --html {}"),
    ("m.toml", "split in.png --frames 2 --segments 2 --monitor m.toml --format mkv --overwrite -o {}"),
    ("s.txt", "bus s.txt --trace-bus {}"),
    ("s.txt", "render in.png --script s.txt -o {} --format y4m --overwrite"),
    ("s.txt", "check suite.toml --junit {}"),
    ("t.srt", "render in.png -o out.png --sub t.srt --trace-bus {}"),
    ("t.srt", "play in.png --sub t.srt --trace-bus {}"),
    ("suite.toml", "check suite.toml --junit {}"),
    ("golden/a.png", "check suite.toml --update --html {}"),
    ("earlier.json", "bench --against earlier.json --trace-bus {}"),
    ("config/flyback/office-15.toml", "play in.png --stats {}"),
]


@pytest.fixture(scope="module")
def picture(tmp_path_factory):
    return encode(tmp_path_factory.mktemp("picture") / "card.png", [card()]).read_bytes()


@pytest.fixture
def folder(tmp_path, picture, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    files = {"in.png": picture, "other.png": picture, "golden/a.png": picture, "m.toml": b'base = "ideal"\n',
             "s.txt": b"wait 1l\n", "t.srt": b"1\n00:00:00,000 --> 00:00:01,000\nHello\n",
             "suite.toml": SUITE.encode(), "earlier.json": b'{"stages": {}}',
             "config/flyback/office-15.toml": b'base = "office-15"\n'}
    for name, data in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(data)
    return tmp_path


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def another_name(folder, name, how):
    other = folder / f"alias{os.path.splitext(name)[1]}"
    if how == "symbolic link":
        other.symlink_to(name)
    elif how == "hard link":
        os.link(folder / name, other)
    else:
        return f"golden/../{name}"
    return other.name


@pytest.mark.parametrize("how", ["path", "symbolic link", "hard link"])
@pytest.mark.parametrize("name, command", CLASHES)
def test_a_file_that_is_read_is_not_written(folder, name, command, how):
    words = command.format(another_name(folder, name, how)).split()
    before = contents(folder)
    said = refusal(*words, status=2 if words[0] == "compare" else 1, timeout=60)
    assert "never overwritten" in said or "cannot be" in said
    assert contents(folder) == before


@pytest.mark.parametrize("command", [
    "render in.png -o new.png --trace-bus ./new.png",
    "render in.png -o new%d.png --frames 3 --trace-bus new2.png",
    "render in.png -o new.png --trace-bus dangling",
    "render in.png -o - --trace-bus -",
    "scope in.png --probe clamp -o new.csv --trace-bus new.csv",
    "check suite.toml --junit new --html new",
    "check suite.toml --update --html golden/b.png",
    "play in.png --stats new --trace-bus new"])
def test_two_outputs_are_not_one_file(folder, command):
    (folder / "dangling").symlink_to("new.png")
    before = contents(folder)
    assert "cannot be" in refusal(*command.split(), timeout=60)
    assert contents(folder) == before


def test_a_numbered_output_does_not_run_into_the_input(folder, picture):
    (folder / "f2.png").write_bytes(picture)
    assert "f2.png is the input" in refusal("render", "f2.png", "-o", "f%d.png", "--frames", 3, "--overwrite")
    assert (folder / "f2.png").read_bytes() == picture and not (folder / "f1.png").exists()


@pytest.mark.parametrize("command", ["render - -o in.png --overwrite < in.png", "render in.png -o - >> in.png",
                                     "bus - --trace-bus s.txt < s.txt", "show --monitor m.toml >> m.toml"])
def test_a_redirected_stream_counts_as_its_file(folder, command):
    before = contents(folder)
    done = subprocess.run(f"{shlex.quote(str(FLYBACK))} {command}", shell=True, capture_output=True, text=True)
    assert done.returncode == 1 and "never overwritten" in done.stderr
    assert contents(folder) == before


def test_update_does_not_replace_a_golden_that_is_also_an_input(folder, picture):
    (folder / "suite.toml").write_text(SUITE + 'golden = "in.png"\n')
    assert "in.png is the input" in flyback("check", "suite.toml", "--update", status=1).stdout
    assert (folder / "in.png").read_bytes() == picture


@pytest.mark.parametrize("out", ["out.png", "out.mkv"])
@pytest.mark.parametrize("shim", [
    "int fsync(int file) { errno = EIO; return -1; }",
    """int fclose(FILE* file) {
         char link[64], name[4096] = {0};
         snprintf(link, sizeof link, "/proc/self/fd/%d", fileno(file));
         const int is_output = readlink(link, name, sizeof name - 1) > 0 && strstr(name, ".part");
         const int result = REAL(fclose)(file);
         if (is_output) errno = EIO;
         return is_output ? EOF : result;
       }"""], ids=["fsync", "fclose"])
def test_a_failure_at_the_very_end_keeps_the_old_file(folder, shim, out):
    environment = with_shim(folder, shim)
    (folder / out).write_text("old")
    before = contents(folder)
    said = refusal("render", "in.png", "-o", out, "--overwrite", *TINY, env=environment)
    assert f"cannot write {out}" in said and "input/output error" in said.lower()
    assert contents(folder) == before


def test_without_libx264_another_encoder_is_used_and_named(folder):
    environment = with_shim(folder, """
        const void* avcodec_find_encoder_by_name(const char* name) {
          return strncmp(name, "libx264", 7) == 0 ? NULL : REAL(avcodec_find_encoder_by_name)(name);
        }""")
    said = flyback("render", "in.png", "-o", "out.mp4", "--frames", 3, "--size", "128x96", env=environment).stderr
    codec = streams(folder / "out.mp4")[0]["codec_name"]
    encoder = {"hevc": "libx265", "h264": "libopenh264", "av1": "av1", "vp9": "libvpx-vp9", "mpeg4": "mpeg4"}[codec]
    assert len(said.splitlines()) == 1 and "libx264" in said and encoder in said
    assert len(ffmpeg("-i", "out.mp4", "-f", "rawvideo", "-pix_fmt", "gray", "-")) == 3 * 128 * 96
