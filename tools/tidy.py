#!/usr/bin/python3
"""Runs clang-tidy on every source of a build, in parallel, without the flags that only GCC has."""

import json
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def flags_of(command: str) -> tuple[str, ...]:
    words = shlex.split(command)
    kept = [word for word in words if word.startswith(("-I", "-D", "-std"))]
    kept += [f"-isystem{path}" for flag, path in zip(words, words[1:]) if flag == "-isystem"]
    # One Highway target is enough to read the kernels by.
    return (*kept, "-DHWY_COMPILE_ONLY_STATIC")


def check(source: Path, flags: tuple[str, ...]) -> str:
    done = subprocess.run(["clang-tidy", "--quiet", f"--config-file={ROOT / '.clang-tidy'}",
                           str(source), "--", *flags], capture_output=True, text=True, check=False)
    return "" if done.returncode == 0 else done.stdout or done.stderr


def main() -> int:
    entries = json.loads((Path(sys.argv[1]) / "compile_commands.json").read_text())
    jobs = [(Path(entry["file"]), flags_of(entry["command"])) for entry in entries
            if not Path(entry["file"]).is_relative_to(ROOT / "build")]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        complaints = [text for text in pool.map(lambda job: check(*job), jobs) if text]
    print("".join(complaints), end="", file=sys.stderr)
    print(f"clang-tidy: {len(jobs)} files, {len(complaints)} with findings")
    return 1 if complaints else 0


if __name__ == "__main__":
    sys.exit(main())
