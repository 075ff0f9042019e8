#!/usr/bin/python3
"""Makes assets/demo.mp4: a boot screen, then a sunset drive with a scroller, and a tune."""

import subprocess
import tempfile
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Colour = tuple[float, float, float]

ASSETS = Path(__file__).resolve().parent.parent / "assets"
WIDTH, HEIGHT, FPS, SECONDS, RATE = 640, 480, 30, 12, 48000
SCENE_AT_S, BEAT_S, HORIZON = 3.0, 0.5, 290
Y, X = np.indices((HEIGHT, WIDTH)).astype(np.float64)
BOOT_LINES = ["flyback monitor BIOS", "", "Preamplifier  TDA4887PS at 44h ... ok",
              "Deflection    TDA4856   at 46h ... ok", "Autosize      TDA4821P  at 3Ah ... ok", "",
              "Self test passed", "", "C:\\> demo"]
SCROLLER = ("Every pixel is a voltage * Every knob is a register * "
            "Press Tab for the menu, h for the keys *")


def load_font() -> dict[str, Array]:
    rows = [line.split() for line in (ASSETS / "font.txt").read_text().splitlines() if line]
    return {chr(32 + code): np.array([[dot == "#" for dot in row[code % 16] + "."]
                                      for row in rows[code // 16 * 9:][:9]], np.float64)
            for code in range(95)}


FONT = load_font()


def write(frame: Array, text: str, left: int, top: int, scale: int, ink: Colour | Array) -> None:
    if not text:
        return
    dots = np.kron(np.hstack([FONT[letter] for letter in text]), np.ones((scale, scale)))
    down, across = np.nonzero(dots)
    shown = (across + left >= 0) & (across + left < WIDTH)
    colours = np.broadcast_to(ink, (dots.shape[0], 3))
    frame[down[shown] + top, across[shown] + left] = colours[down[shown]]


def blend(position: Array, stops: list[Colour]) -> Array:
    places = np.linspace(0, 1, len(stops))
    return np.stack([np.interp(position, places, channel) for channel in zip(*stops)], axis=-1)


def boot_screen(time_s: float) -> Array:
    frame = np.zeros((HEIGHT, WIDTH, 3))
    typed = int(20 + time_s * 75)
    for row, line in enumerate(BOOT_LINES):
        ink = (1.0, 1.0, 0.33) if row == 0 else (0.75, 0.75, 0.75)
        write(frame, line[:max(typed, 0)], 32, 36 + 24 * row, 2, ink)
        typed -= len(line)
    frame[300:380, 32:608] = blend((X[300:380, 32:608] - 32) // 72 / 7, [
        (1, 1, 1), (1, 1, 0), (0, 1, 1), (0, 1, 0), (1, 0, 1), (1, 0, 0), (0, 0, 1), (.2, .2, .2)])
    frame[392:440, 32:608] = (X[392:440, 32:608, None] - 32) / 575
    return frame


def sunset(time_s: float) -> Array:
    frame = blend(Y / HORIZON, [(.02, .02, .18), (.16, .05, .38), (.62, .12, .48), (1, .5, .3)])
    stars = np.random.default_rng(1).integers(0, (170, WIDTH), (90, 2))
    frame[stars[:, 0], stars[:, 1]] = 0.7 + 0.3 * np.sin(4 * time_s + stars[:, 1:])
    slats = (Y > 205) & ((Y + 12 * time_s) % 14 < (Y - 195) / 14)
    sun = (np.hypot(X - 320, Y - 235) < 92) & ~slats
    frame[sun] = blend((Y - 143) / 150, [(1, 1, .7), (1, .8, .2), (1, .3, .4)])[sun]
    ridge = np.abs(X - 320) / 320 * (48 + 20 * np.sin(X / 23) + 11 * np.sin(X / 9.5))
    frame[Y > HORIZON - ridge] = (.09, .04, .24)

    below = np.maximum(Y - HORIZON, 1)
    rails = np.abs(((X - 320) / below * 2.2 + np.sin(time_s) + .5) % 1 - .5) * below / 2.2
    ties = np.abs((700 / below + 3 * time_s + .5) % 1 - .5) * below ** 2 / 700
    grid = np.clip(1.6 - np.minimum(rails, ties), 0, 1) * np.clip((below - 14) / 60, 0, 1)
    ground = blend(below / 190, [(.5, .12, .45), (.1, .03, .25), (.03, .02, .12)])
    frame[HORIZON:] = (ground + grid[..., None] * (np.array([.2, 1, 1]) - ground))[HORIZON:]

    # The ball lands on the beat.
    bounce = abs(np.sin(np.pi * time_s / BEAT_S))
    across, down = (X - 320 - 220 * np.sin(time_s * .9)) / 30, (Y - 395 + 80 * bounce) / 30
    inside = 1 - across ** 2 - down ** 2
    chequer = (np.floor(2.5 * np.arcsin(np.clip(across, -1, 1)) + 3 * time_s)
               + np.floor(2.5 * np.arcsin(np.clip(down, -1, 1)))) % 2
    ball = blend(chequer, [(1, .1, .1), (1, 1, 1)]) * (.45 + .55 * np.sqrt(abs(inside)))[..., None]
    frame[inside > 0] = ball[inside > 0]

    write(frame, "flyback", 114, 34, 10, (.02, .01, .1))
    write(frame, "flyback", 110, 30, 10, blend(np.linspace(0, 1, 90), [
        (.3, .6, 1), (.8, .95, 1), (1, 1, 1), (1, .7, .3), (1, .3, .5)]))
    frame[440:470] = 0
    write(frame, SCROLLER, WIDTH - int(180 * time_s), 446, 2, (.4, 1, .4))
    return frame


def tune() -> Array:
    time_s = np.arange(SECONDS * RATE) / RATE
    played_s = time_s - SCENE_AT_S
    chords = np.array([[57, 60, 64, 69], [53, 57, 60, 65], [48, 55, 60, 64], [55, 59, 62, 67]])
    chord = chords[(played_s // (4 * BEAT_S)).astype(int) % 4]
    note = chord[np.arange(len(time_s)), (played_s // (BEAT_S / 4)).astype(int) % 4]

    def voice(midi: Array, length_s: float) -> Array:
        phase = 2 * np.pi * 440 * 2 ** ((midi - 69) / 12) * (played_s % length_s)
        fade = 1 - played_s % length_s / length_s
        return np.asarray((np.sin(phase) + np.sin(3 * phase) / 3 + np.sin(5 * phase) / 5) * fade)

    kick = np.sin(70 * (played_s % BEAT_S) ** .45) * np.exp(-18 * (played_s % BEAT_S))
    music = .12 * voice(note + 12, BEAT_S / 4) + .16 * voice(chord[:, 0] - 12, BEAT_S / 2) + .3 * kick
    beep = .12 * np.sin(2 * np.pi * 880 * time_s) * ((time_s > .3) & (time_s < .45))
    return np.asarray(beep + music * (played_s >= 0) * np.clip(SECONDS - time_s, 0, 1))


def main() -> None:
    times = np.arange(SECONDS * FPS) / FPS
    frames = (boot_screen(t) if t < SCENE_AT_S else sunset(t - SCENE_AT_S) for t in times)
    pixels = b"".join(np.clip(255 * frame + .5, 0, 255).astype(np.uint8).tobytes() for frame in frames)
    with tempfile.NamedTemporaryFile() as sound:
        sound.write(tune().astype("<f4").tobytes())
        sound.flush()
        subprocess.run(["ffmpeg", "-v", "error", "-y", "-f", "rawvideo", "-pix_fmt", "rgb24",
                        "-s", f"{WIDTH}x{HEIGHT}", "-r", str(FPS), "-i", "-",
                        "-f", "f32le", "-ar", str(RATE), "-i", sound.name, "-pix_fmt", "yuv420p",
                        "-colorspace", "smpte170m", "-preset", "slow", "-crf", "23", "-b:a", "80k",
                        "-fflags", "+bitexact", "-movflags", "+faststart",
                        str(ASSETS / "demo.mp4")], input=pixels, check=True)


if __name__ == "__main__":
    main()
