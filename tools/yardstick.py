#!/usr/bin/python3
"""The monitor's cost in yardsticks: its processor time over that of FFmpeg's bicubic resize."""

import argparse
import os
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

FASTEST = "--mode 1600x1200@85 --set preamp.chip="
CASES = [("640x480", "1440x1080", ""), ("640x480", "2880x2160", ""), ("1024x768", "1920x1440", ""),
         *[("640x480", "1440x1080", f"--monitor {preset}") for preset in ("office-15", "vga-14", "worn-17")],
         *[("1600x1200", "1920x1440", FASTEST + chip) for chip in ("tda4887", "tda4886", "tda9206")],
         ("1920x1080", "2560x1440", "--mode 1920x1080@60")]
FRAMES = 300
FILM_FRAMES = 120


@dataclass
class Cost:
    processor_s: float
    wall_s: float
    peak_mb: float


def run(command: list[str]) -> Cost:
    started = time.monotonic()
    _, status, usage = os.wait4(os.spawnvp(os.P_NOWAIT, command[0], command), 0)
    if status != 0:
        raise SystemExit(f"failed: {' '.join(command)}")
    return Cost(usage.ru_utime + usage.ru_stime, time.monotonic() - started, usage.ru_maxrss / 1024)


def best_of(commands: list[list[str]], rounds: int) -> list[Cost]:
    """The commands take turns, so that a busy moment slows them all."""
    runs = [[run(command) for command in commands] for _ in range(rounds)]
    return [Cost(min(cost.processor_s for cost in costs), min(cost.wall_s for cost in costs),
                 max(cost.peak_mb for cost in costs)) for costs in zip(*runs)]


def make_noise(path: Path, size: str, frames: int, rate: int = 30) -> str:
    subprocess.run(["ffmpeg", "-v", "error", "-f", "lavfi", "-i", f"testsrc2=s={size}:r={rate}",
                    "-vf", "noise=alls=40:allf=t", "-frames:v", str(frames), "-y", str(path)],
                   check=True)
    return str(path)


def resize(clip: str, size: str) -> list[str]:
    return ["ffmpeg", "-v", "error", "-nostdin", "-threads", "1", "-filter_threads", "1", "-i", clip,
            "-vf", f"scale={size.replace('x', ':')}:flags=bicubic,format=bgra", "-f", "null", "-"]


def make_film(path: Path, size: str = "1920:1080") -> str:
    """The demo, enlarged, with a little grain, and tilted so that it is not pixel art."""
    demo = Path(__file__).resolve().parent.parent / "assets/demo.mp4"
    subprocess.run(["ffmpeg", "-v", "error", "-ss", "6", "-i", str(demo), "-an", "-frames:v", str(FILM_FRAMES),
                    "-vf", f"scale={size},setsar=1,rotate=0.05,noise=alls=4:allf=t", "-preset", "veryfast", "-y", str(path)],
                   check=True)
    return str(path)


def to_mp4(program: str, film: str, folder: str, simd: str) -> list[list[str]]:
    """`render` as it comes, and FFmpeg with the size and the encoder's settings that that has."""
    return [[program, "render", film, "-o", f"{folder}/ours.mp4", "--overwrite", "--simd", simd],
            ["ffmpeg", "-v", "error", "-nostdin", "-i", film, "-vf", "scale=1440:1080:flags=bicubic",
             "-c:v", "libx264", "-crf", "17", "-preset", "faster", "-y", f"{folder}/theirs.mp4"]]


def ratio_lines(plain: list[str], rounds: int) -> list[str]:
    """What each option costs over the default monitor, on as many pixels."""
    options = [["--fill"], ["--portrait", "--size", "1080x1440"], ["--monitor", "studio-20"], ["--hdr"]]
    base, *others = best_of([plain, *([*plain, *option] for option in options)], rounds)
    return [f"{' '.join(option)}: {cost.processor_s / base.processor_s:.2f} times the default"
            for option, cost in zip(options, others)]


def television_lines(game: list[str], rounds: int) -> list[str]:
    options = ["--link rgb", "--link composite", "--tape sp", "--tape ep --set tape.generations=10"]
    costs = best_of([[*game, "--monitor", "tv-20", *option.split()] for option in options], rounds)
    return [f"a game on tv-20 {option}: {cost.processor_s / costs[0].processor_s:.2f} times RGB, {cost.peak_mb:.0f} MB"
            for option, cost in zip(options[1:], costs[1:])]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program")
    parser.add_argument("--simd", default="auto")
    parser.add_argument("--rounds", type=int, default=5)
    arguments = parser.parse_args()

    def render(clip: str, size: str, threads: int = 1) -> list[str]:
        return [arguments.program, "render", clip, "--format", "null", "--size", size,
                "--threads", str(threads), "--simd", arguments.simd]

    with tempfile.TemporaryDirectory() as folder:
        clips = {size: make_noise(Path(folder, f"{size}.y4m"), size, FRAMES)
                 for size in {source for source, _, _ in CASES}}
        costs = []
        for source, size, options in CASES:
            ours, theirs = best_of([render(clips[source], size) + options.split(), resize(clips[source], size)],
                                   arguments.rounds)
            costs.append(ours)
            print(f"{source} to {size} {options}".strip() + f": {ours.processor_s / theirs.processor_s:.2f} "
                  f"yardsticks, {1e3 * ours.processor_s / FRAMES:.1f} ms a frame, {ours.peak_mb:.0f} MB", flush=True)
        print(f"four times the pixels: {costs[1].processor_s / costs[0].processor_s:.2f} "
              "times the time")
        one, two = best_of([render(clips["640x480"], "1440x1080", n) for n in (1, 2)],
                           arguments.rounds)
        print(f"two threads over one: {one.wall_s / two.wall_s:.2f} times")
        print(*ratio_lines(render(clips["640x480"], "1440x1080"), arguments.rounds), sep="\n")
        game = make_noise(Path(folder, "game.y4m"), "320x240", FRAMES)
        print(*television_lines(render(game, "1440x1080"), arguments.rounds), sep="\n")
        film = make_film(Path(folder, "film.mp4"))
        ours, theirs = best_of(to_mp4(arguments.program, film, folder, arguments.simd), min(arguments.rounds, 3))
        print(f"a 1080p film to an .mp4, on all threads: {ours.wall_s / theirs.wall_s:.2f} times the wall time "
              f"of FFmpeg's resize into the same encoder, {FILM_FRAMES / ours.wall_s:.0f} frames a second")
        still = make_noise(Path(folder, "still.png"), "640x480", 1)
        ours, theirs = best_of([render(still, "1440x1080"), resize(still, "1440x1080")],
                               arguments.rounds)
        print(f"start to first picture: {ours.wall_s / theirs.wall_s:.2f} times FFmpeg's, "
              f"{1e3 * ours.wall_s:.0f} ms")


if __name__ == "__main__":
    main()
