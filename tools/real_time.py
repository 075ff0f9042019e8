#!/usr/bin/python3
"""Whether two cores keep up with a new picture in every field, in a render and in the window."""

import argparse
import json
import os
import subprocess
import tempfile
import time
from pathlib import Path

from yardstick import make_noise, run

FRAMES = 180


def frames_per_s(commands: list[list[str]], rounds: int) -> float:
    """Of them all together, run at once. What a run of one frame takes is left out."""
    def wall_s(frames: int) -> float:
        started = time.monotonic()
        for process in [subprocess.Popen([*command, "--frames", str(frames)]) for command in commands]:
            if process.wait() != 0:
                raise SystemExit(f"failed: {process.args!r}")
        return time.monotonic() - started
    whole_s, start_s = (min(wall_s(frames) for _ in range(rounds)) for frames in (FRAMES, 1))
    return len(commands) * (FRAMES - 1) / (whole_s - start_s)


def share_shown(program: str, clip: str, options: list[str], folder: str) -> float:
    """SDL's dummy driver has no screen, and copies each texture once more on the processor."""
    stats = Path(folder, "stats.json")
    stats.unlink(missing_ok=True)
    subprocess.run([program, "play", clip, *options, "--threads", "2", "--no-config", "--stats", str(stats)],
                   check=True, env={**os.environ, "SDL_VIDEODRIVER": "dummy", "SDL_AUDIODRIVER": "dummy"})
    counts = json.loads(stats.read_text())
    return float(counts["frames_shown"] / (counts["frames_shown"] + counts["frames_dropped"]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program")
    parser.add_argument("--rounds", type=int, default=2)
    arguments = parser.parse_args()
    program, rounds = arguments.program, arguments.rounds
    listed = subprocess.run([program, "list", "monitors"], capture_output=True, text=True, check=True).stdout

    def render(clip: str, options: list[str], threads: int) -> list[str]:
        return [program, "render", clip, "--format", "null", "--threads", str(threads), *options]

    with tempfile.TemporaryDirectory() as folder:
        game = make_noise(Path(folder, "game.y4m"), "320x240", FRAMES, 60)
        cases = [(game, 60, f"--monitor {line.split()[0]} --size 4k") for line in listed.splitlines()]
        cases.append((make_noise(Path(folder, "fast.y4m"), "1600x1200", FRAMES, 85), 85, "--mode 1600x1200@85"))
        for clip, field_hz, options in cases:
            speed = frames_per_s([render(clip, options.split(), 2)], rounds) / field_hz
            print(f"{options}: {speed:.2f} times real time; the window shows "
                  f"{share_shown(program, clip, options.split(), folder):.0%} of the frames", flush=True)
        clip = make_noise(Path(folder, "vga.y4m"), "640x480", FRAMES)
        threads, processes = (frames_per_s(commands, 2 * rounds)
                              for commands in ([render(clip, [], 2)], 2 * [render(clip, [], 1)]))
        print(f"two threads do {threads / processes:.2f} of what two processes do, "
              f"in {run(render(clip, [], 2)).peak_mb:.0f} MB")


if __name__ == "__main__":
    main()
