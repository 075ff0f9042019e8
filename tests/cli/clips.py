"""Small clips whose right answer is known, and measurements of what comes out."""

import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from harness import FLYBACK, ffmpeg, ffprobe, flyback, through_ideal

TINY = ["--monitor", "ideal", "--size", "64x48"]
# The corners of the test card, in reading order. None clips in any matrix or range.
CORNERS = np.array([[200, 40, 40], [40, 200, 60], [50, 60, 210], [150, 150, 150]])
SOUND_RATE = 48000


def card(width=128, height=96, corners=CORNERS):
    rows, columns = np.mgrid[:height, :width]
    return np.asarray(corners, np.uint8)[2 * (rows >= height / 2) + (columns >= width / 2)]


def recipe(frames, *options, rate=25, layout="rgb24", beside=()):
    """From [frame, row, column, channel] codes. `beside` lists FFmpeg's further inputs."""
    return np.asarray(frames), options, rate, layout, beside


def encode_all(folder, recipes):
    """Makes each named clip, in one run of FFmpeg, which takes longer to start than to work."""
    inputs, outputs = [], []
    with tempfile.TemporaryDirectory() as scratch:
        for name, (frames, options, rate, layout, beside) in recipes.items():
            raw = Path(scratch, str(len(inputs)))
            raw.write_bytes(frames.tobytes())
            for source in [["-f", "rawvideo", "-pix_fmt", layout, "-r", rate,
                            "-s", f"{frames.shape[2]}x{frames.shape[1]}", "-i", raw], *beside]:
                outputs += ["-map", len(inputs)]
                inputs.append(source)
            outputs += ["-sws_flags", "accurate_rnd+full_chroma_int", *options, f"file:{folder / name}"]
        ffmpeg(*sum(inputs, []), *outputs)
    return folder


def encode(path, *how, **keywords):
    return encode_all(path.parent, {path.name: recipe(*how, **keywords)}) / path.name


def numbered(count, width=64, height=48):
    """Frames that each show their own number, as eight stripes of black or white."""
    bits = (np.arange(count)[:, None] >> (np.arange(width) * 8 // width)) & 1
    return np.broadcast_to(255 * bits[:, None, :, None], (count, height, width, 3)).astype(np.uint8)


def number_in(frame):
    height, width = frame.shape[:2]
    stripes = frame[height // 2, (2 * np.arange(8) + 1) * width // 16, 1]
    return int(np.sum((stripes > 128) << np.arange(8)))


def numbers_in(frames):
    return [number_in(frame) for frame in frames]


def beep(at_s, lasts_s, channels=1, hertz=1000):
    """FFmpeg's input for silence with one beep of 0.1 s."""
    wave = f"0.5*sin(2*PI*{hertz}*t)*between(t,{at_s},{at_s + 0.1})"
    return ["-f", "lavfi", "-i", f"aevalsrc='{'|'.join([wave] * channels)}':s={SOUND_RATE}:d={lasts_s}"]


@dataclass
class Film:
    frames: np.ndarray
    times_s: np.ndarray
    sound: np.ndarray  # The first channel.
    sound_from_s: float

    @property
    def sound_s(self):
        return len(self.sound) / SOUND_RATE

    def beep_after_frame_s(self, number):
        onset_s = np.flatnonzero(np.abs(self.sound) > 0.2)[0] / SOUND_RATE
        return self.sound_from_s + onset_s - self.times_s[number]


def examine(path):
    """Pictures, sound and the file's own times for them, as FFmpeg decodes them."""
    with tempfile.TemporaryDirectory() as scratch:
        ffmpeg("-copyts", "-i", f"file:{path}", "-map", "0:v:0", "-map", "0:a:0?", "-fps_mode", "passthrough",
               "-enc_time_base:v", "1/1000000", "-c:v", "rawvideo", "-pix_fmt", "rgb24",
               "-sws_flags", "accurate_rnd+full_chroma_int", "-af", "pan=mono|c0=c0", "-ar", SOUND_RATE,
               "-c:a", "pcm_f32le", "-f", "tee",
               "[f=framecrc]list|[f=data:select=v]pictures|[f=data:select=a:onfail=ignore]sound", cwd=scratch)
        files = {file.name: file.read_bytes() for file in Path(scratch).iterdir()}
    lines = files["list"].decode().splitlines()
    width, height = next(map(int, line.split()[-1].split("x")) for line in lines if "#dimensions" in line)
    packets = [line.split(",") for line in lines if not line.startswith("#")]
    return Film(np.frombuffer(files["pictures"], np.uint8).reshape(-1, height, width, 3),
                np.array([int(packet[2]) for packet in packets if packet[0] == "0"]) / 1e6,
                np.frombuffer(files.get("sound", b""), np.float32),
                next((int(packet[2]) / SOUND_RATE for packet in packets if packet[0] == "1"), np.nan))


def streams(path):
    return ffprobe(path, "-show_streams")["streams"]


def shown(source, *options, size=(64, 48), monitor="ideal", **run):
    """Every frame that `render` makes, by way of raw RGB in a pipe, which needs no second tool.

    Returns the frames and what was said on standard error.
    """
    done = flyback("render", source, "-o", "-", "--format", "mov", "--codec", "rawvideo", "--lossless",
                   "--pix-fmt", "rgb24", "--no-audio", "--monitor", monitor, "--size", "%dx%d" % size,
                   *options, text=False, **run)
    payload, at = b"", 0
    while at < len(done.stdout):
        length = int.from_bytes(done.stdout[at:at + 4], "big")
        if done.stdout[at + 4:at + 8] == b"mdat":
            # Any subtitles follow the pictures.
            payload += done.stdout[at + 8:at + length - (length - 8) % (3 * size[0] * size[1])]
        at += length
    return np.frombuffer(payload, np.uint8).reshape(-1, size[1], size[0], 3), done.stderr.decode()


def rendered(source, *options, **run):
    """The same, of an input that gives no cause for a warning."""
    frames, said = shown(source, *options, **run)
    assert said == ""
    return frames


def lit_box(picture):
    """Left, top, right and bottom of what is not black."""
    lit = picture.max(axis=2) > 75
    columns, rows = np.flatnonzero(lit.any(axis=0)), np.flatnonzero(lit.any(axis=1))
    return np.array([columns[0], rows[0], columns[-1] + 1, rows[-1] + 1])


def check_card(picture, corners=CORNERS, aspect=4 / 3, codes=4):
    """`ideal` shows these corners, in a centred box of this shape that is as large as fits."""
    height, width = picture.shape[:2]
    box = np.array([min(width, height * aspect), min(height, width / aspect)])
    start = (np.array([width, height]) - box) / 2
    assert np.abs(lit_box(picture) - [*start, *(start + box)]).max() <= 1
    places = (start + box * np.array([[1, 1], [3, 1], [1, 3], [3, 3]]) / 4).astype(int)
    seen = picture[places[:, 1], places[:, 0]]
    assert np.abs(seen - through_ideal(corners)).max() <= codes, seen


def launch(*arguments, **options):
    return subprocess.Popen([FLYBACK, *map(str, arguments)], **{"stderr": subprocess.PIPE, **options})


def refusal(*arguments, status=1, **options):
    """The one line that the program says."""
    lines = flyback(*arguments, status=status, **options).stderr.splitlines()
    assert len(lines) == 1, lines
    return lines[0]
