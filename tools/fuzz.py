#!/usr/bin/python3
"""Runs each libFuzzer target for a bounded time, starting from the project's own files."""

import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def texts_of(pattern: str) -> list[str]:
    return [path.read_text() for path in sorted(ROOT.glob(pattern))]


def seeds() -> dict[str, list[str]]:
    keys = re.findall(r'\{"(\w+\.\w+)", ', (ROOT / "pipeline/base/key_table.cc").read_text())
    return {
        "assignment": [f"{key}=1" for key in keys] + ["tube.mask=slot\npreamp.chip=tda9206"],
        "bus": ["\x01\x11\x02\x3f", "\x02\x13\x00\x80\x12\x1a\x02"],
        "modeline": ["640x480@60", "200x100i@90", '"a" 5 64 70 80 99 64 65 66 99 -hsync interlace'],
        "monitor_file": texts_of("assets/monitors/*.toml") + texts_of("tests/data/*.toml"),
        "script": texts_of("docs/examples/*.txt")
        + ["key menu\nwait 1f\npin lim 2.0\nset gun.gamma=2\nmode 320x200@70\ni2c w3@0x44 1 2+"],
        "suite": texts_of("tests/golden.toml"),
    }


def fuzz(build: Path, name: str, examples: list[str], seconds: str) -> bool:
    corpus = build / "corpus" / name
    corpus.mkdir(parents=True, exist_ok=True)
    for number, example in enumerate(examples):
        (corpus / f"seed-{number}").write_text(example)
    done = subprocess.run([build / f"fuzz_{name}", corpus, f"-max_total_time={seconds}", "-timeout=20",
                           "-max_len=2000", f"-artifact_prefix={build}/{name}-"],
                          capture_output=True, text=True, errors="replace", check=False)
    lines = [line for line in done.stderr.splitlines() if not re.match(r"#\d+\t", line)]
    print(f"{name}: " + "\n".join(lines[-1:] if done.returncode == 0 else lines[-60:]), flush=True)
    return done.returncode == 0


def main() -> int:
    build, seconds = Path(sys.argv[1]), sys.argv[2]
    chosen = [(name, examples) for name, examples in seeds().items() if name in (sys.argv[3:] or [name])]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        clean = list(pool.map(lambda target: fuzz(build, target[0], target[1], seconds), chosen))
    return 0 if all(clean) else 1


if __name__ == "__main__":
    sys.exit(main())
