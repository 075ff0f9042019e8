"""Runs the program as a user would, and reads what it makes with independent tools."""

import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

ROOT = Path(__file__).resolve().parents[2]
FLYBACK = Path(os.environ.get("FLYBACK", ROOT / "build/release/flyback"))
# Real files and published tables, which are not ours to ship.
OUTSIDE = Path(os.environ.get("FLYBACK_TEST_FILES") or "/nonexistent")
MEDIA = OUTSIDE / "media"
SANITIZED = FLYBACK.is_file() and any(mark in FLYBACK.read_bytes() for mark in [b"__asan_init", b"__tsan_init"])
PRESETS = sorted(path.stem for path in (ROOT / "assets/monitors").glob("*.toml"))



def host_environment():
    """For a program of someone else's that loads our code, which may need AddressSanitizer's."""
    environment = {**os.environ, "FREI0R_PATH": str(FLYBACK.parent / "frei0r-1")}
    if SANITIZED:
        find = ["clang++", f"-print-file-name=libclang_rt.asan-{os.uname().machine}.so"]
        environment["LD_PRELOAD"] = subprocess.run(find, capture_output=True, text=True, check=True).stdout.strip()
        environment["ASAN_OPTIONS"] = "detect_leaks=0:quarantine_size_mb=16"  # The hosts' own leaks are many.
    return environment


needs_outside_files = pytest.mark.skipif(not os.environ.get("FLYBACK_TEST_FILES"), reason="FLYBACK_TEST_FILES is not set")


def flyback(*arguments, status=0, **options):
    """Fails unless the program exits with `status`. Output is text, unless text=False."""
    options = {"text": True, "timeout": 300, **options}
    done = subprocess.run([FLYBACK, *map(str, arguments)], capture_output=True, **options)
    assert done.returncode == status, done.stderr
    return done


def ffmpeg(*arguments, **options):
    """Returns standard output."""
    done = subprocess.run(["ffmpeg", "-v", "error", "-nostdin", "-y", *map(str, arguments)],
                          capture_output=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def ffprobe(path, *arguments):
    command = ["ffprobe", "-v", "error", "-of", "json", *arguments, f"file:{path}"]
    return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)


def read_frames(path):
    """Every frame of a video or an image, as [frame, row, column, channel] codes."""
    data = ffmpeg("-i", f"file:{path}", "-map", "0:v:0", "-fps_mode", "passthrough",
                  "-sws_flags", "accurate_rnd+full_chroma_int", "-pix_fmt", "rgb24",
                  "-c:v", "ppm", "-f", "image2pipe", "-")
    _, size, _ = data[:40].split(b"\n", 2)
    width, height = map(int, size.split())
    header = len(b"P6\n" + size + b"\n255\n")
    frames = np.frombuffer(data, np.uint8).reshape(-1, header + 3 * width * height)
    return frames[:, header:].reshape(-1, height, width, 3)


def read_image(path):
    """FFmpeg takes longer to start than Pillow does to read a plain 8-bit RGB PNG."""
    with open(path, "rb") as file:
        header = file.read(26)
        if header[1:4] == b"PNG" and header[24:] == bytes([8, 2]):
            return np.asarray(Image.open(file))
    return read_frames(path)[0]


def write_image(path, codes):
    """As a PPM file, from [row, column] greys or [row, column, channel] codes."""
    codes = np.asarray(codes, np.uint8)
    if codes.ndim == 2:
        codes = np.dstack([codes] * 3)
    Path(path).write_bytes(b"P6\n%d %d\n255\n" % (codes.shape[1], codes.shape[0]) + codes.tobytes())
    return path


def linear(codes):
    """sRGB codes to light (IEC 61966-2-1)."""
    v = np.asarray(codes) / 255
    return np.where(v <= 0.04045, v / 12.92, ((v + 0.055) / 1.055) ** 2.4)


def encoded(light):
    light = np.asarray(light, float)
    return 255 * np.where(light <= 0.0031308, 12.92 * light, 1.055 * light ** (1 / 2.4) - 0.055)


def through_ideal(codes):
    """What the `ideal` monitor is defined to show for these codes."""
    return encoded((np.asarray(codes) / 255) ** 2.25)


class Bench:
    """A folder to work in, with the commands whose results are files."""

    def __init__(self, folder):
        self.folder = folder
        self.count = 0

    def new_path(self, extension):
        self.count += 1
        return self.folder / f"{self.count}.{extension}"

    def text_file(self, text, extension="txt"):
        path = self.new_path(extension)
        path.write_text(text)
        return path

    def script_option(self, script):
        return ["--script", self.text_file(script)] if script else []

    def picture(self, source, *options, script=None):
        out = self.new_path("png")
        flyback("render", source, "-o", out, *options, *self.script_option(script))
        return read_image(out)

    def film(self, source, *options, script=None):
        out = self.new_path("mkv")
        flyback("render", source, "-o", out, "--lossless", *options, *self.script_option(script))
        return read_frames(out)

    def scope(self, source, probes, *options, script=None):
        """Each column by its name, `t_us` among them."""
        lines = flyback("scope", source, "--probe", probes, "-o", "-", *options,
                        *self.script_option(script)).stdout.splitlines()
        columns = np.loadtxt(lines[1:], delimiter=",", ndmin=2).T
        return dict(zip(lines[0].split(","), columns))

    def bus(self, script, *options):
        return flyback("bus", self.text_file(script), *options).stdout.splitlines()
