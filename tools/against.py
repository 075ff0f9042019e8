#!/usr/bin/python3
"""Each job's processor time over that of another build, from runs that take turns, on one thread."""

import argparse
import tempfile
from dataclasses import dataclass
from pathlib import Path

from yardstick import best_of, make_film, make_noise


@dataclass
class Job:
    name: str
    source: str  # The size of a clip of noise, or "film".
    options: str
    frames: int = 120
    output: str = ""  # A file's name. Without one, nothing is written.


JOBS = [Job("A 240-line game on arcade-20, at 1440p", "320x240", "--monitor arcade-20 --size 1440p"),
        Job("The same at 4k", "320x240", "--monitor arcade-20 --size 4k", 60),
        Job("The same on studio-20", "320x240", "--monitor studio-20 --size 4k", 60),
        Job("640x480 with --fill, at 4k", "640x480", "--fill --size 4k", 60),
        Job("640x480 to 1440x1080", "640x480", "", 300),
        Job("The same on AVX2", "640x480", "--simd avx2", 300),
        Job("1600x1200@85 to 1920x1440", "1600x1200", "--mode 1600x1200@85 --size 1920x1440", 60),
        Job("A 720p film to Y4M", "film", "", 60, "out.y4m"),
        Job("The same to numbered PNGs", "film", "", 20, "out%03d.png")]


def command(program: str, job: Job, source: str, folder: Path) -> list[str]:
    output = ["-o", str(folder / job.output), "--overwrite"] if job.output else ["--format", "null"]
    return [program, "render", source, "--threads", "1", "--frames", str(job.frames), *output, *job.options.split()]


def has_avx2() -> bool:
    cpu_info = Path("/proc/cpuinfo")
    return cpu_info.exists() and "avx2" in cpu_info.read_text().split()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program")
    parser.add_argument("earlier")
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--only", default="", help="the jobs with this in their names")
    arguments = parser.parse_args()
    for job in JOBS:
        if arguments.only not in job.name or ("avx2" in job.options and not has_avx2()):
            continue
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            source = (make_film(folder / "film.mp4", "1280:720") if job.source == "film"
                      else make_noise(folder / "noise.y4m", job.source, job.frames))
            ours, theirs = best_of([command(program, job, source, folder)
                                    for program in (arguments.program, arguments.earlier)], arguments.rounds)
        print(f"{job.name}: {ours.processor_s / theirs.processor_s:.2f}, "
              f"at {1e3 * ours.processor_s / job.frames:.1f} ms a frame", flush=True)


if __name__ == "__main__":
    main()
