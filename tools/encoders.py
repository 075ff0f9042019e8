#!/usr/bin/python3
"""Time against quality for the video encoders' settings, on a tube's picture. Their defaults come from this."""

import argparse
import re
import subprocess
import tempfile
from pathlib import Path

from yardstick import make_film, run

FRAMES = 30
VPX = "--codec-option deadline={} --codec-option cpu-used={} --crf {}"
SETTINGS = [("mp4", ""), *[("mp4", f"--codec-option preset={name}") for name in ("veryfast", "medium")],
            ("webm", ""), ("webm", VPX.format("good", 5, 22)),
            *[("webm", VPX.format("realtime", speed, 22)) for speed in (5, 8)]]


def psnr_db(film: Path, exact: Path) -> float:
    by_number = "[0]settb=1,setpts=N[a];[1]settb=1,setpts=N[b];[a][b]psnr"
    log = subprocess.run(["ffmpeg", "-nostdin", "-i", str(film), "-i", str(exact), "-lavfi", by_number,
                          "-f", "null", "-"], capture_output=True, text=True, check=True).stderr
    return float(re.findall(r"average:([\d.]+)", log)[-1])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program")
    program = parser.parse_args().program
    with tempfile.TemporaryDirectory() as name:
        render = [program, "render", make_film(Path(name, "film.mp4")), "--frames", str(FRAMES), "--threads", "1",
                  "--overwrite", "-o"]
        run([*render, str(exact := Path(name, "exact.y4m"))])
        for extension, options in SETTINGS:
            cost = run([*render, str(out := Path(name, f"out.{extension}")), *options.split()])
            print(f".{extension} {options or 'by default'}: {1e3 * cost.processor_s / FRAMES:.0f} ms and "
                  f"{out.stat().st_size / FRAMES / 1e3:.0f} kB a frame, {psnr_db(out, exact):.1f} dB", flush=True)


if __name__ == "__main__":
    main()
