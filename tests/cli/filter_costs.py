"""What a frame costs in the RetroArch and OBS filters, beside what it costs in the library. `./dev bench` runs this."""

import os
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np

from art import tile_art
from desktop import new_desktop
from harness import FLYBACK, Bench
from library import Monitor, image_of
from obs_studio import Studio

ROUNDS, TURNS = 7, 10
BGRA = 0


def one_round(studio, monitor, frames, picture):
    """Milliseconds a frame: of the filter's threads, of OBS's graphics thread, and of the library at the same pace."""
    before, started_s = np.array(studio.ask("seconds").split(), float), time.monotonic()
    studio.ask(f"turns {TURNS}")
    in_obs, ended_s = np.array(studio.ask("seconds").split(), float) - before, time.monotonic()
    before = time.process_time()
    for turn in range(TURNS):
        time_s = started_s + (turn + 1) * (ended_s - started_s) / TURNS
        monitor.show_into(image_of(frames[turn % len(frames)], BGRA), time_s, image_of(picture, BGRA))
    return 1e3 * np.array([*in_obs, time.process_time() - before]) / TURNS


def main():
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])  # So that the OBS filter has one thread, as the rest have.
    times = subprocess.run([FLYBACK.parent / "tests/hosts/retroarch_loader", FLYBACK.parent / "retroarch/flyback.so",
                            "time", "100"],
                           capture_output=True, check=True).stdout
    ours, librarys = map(float, times.split())
    print(f"RetroArch filter: {ours:.2f} ms a frame, {ours / librarys:.2f} of the library's")

    frames = np.array([np.dstack([tile_art(256, 224, seed), np.full((224, 256), 255, np.uint8)]) for seed in range(3)])
    picture = np.empty((1080, 1440, 4), np.uint8)
    with tempfile.TemporaryDirectory() as folder, new_desktop(Path(folder)) as desktop, \
            Studio(desktop, Bench(Path(folder)), canvas=(32, 32)) as studio, Monitor("arcade-20") as monitor:
        studio.add_source("source", frames)
        studio.add_filter("crt", "source", monitor="arcade-20")
        rounds = [one_round(studio, monitor, frames, picture) for _ in range(ROUNDS)]
    ratio = statistics.median(each[0] / each[2] for each in rounds)
    ours, graphics, _ = np.median(rounds, axis=0)
    print(f"OBS filter: {ours:.2f} ms a frame, {ratio:.2f} of the library's; "
          f"OBS's graphics thread, with a software renderer, {graphics:.2f} ms")


if __name__ == "__main__":
    main()
