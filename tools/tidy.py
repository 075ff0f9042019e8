#!/usr/bin/python3
"""Runs clang-tidy on every source. Most of its time goes on headers, so each target is one unit.

It reads them with libc++, as macOS and Emscripten have it, which also checks the syntax there.
"""

import json
import os
import re
import shlex
import subprocess
import sys
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# Of the sources that the release build leaves out.
FUZZ_FLAGS = (f"-I{ROOT}", "-std=c++20", "-stdlib=libc++")
EXAMPLE_FLAGS = (f"-I{ROOT}/embed/include", "-std=c99")

Job = tuple[Path, tuple[str, ...]]


def flags_of(words: list[str]) -> tuple[str, ...]:
    """Without those that only GCC has. One Highway target is enough to read the kernels by."""
    kept = [word for word in words if word.startswith(("-I", "-D", "-std"))]
    kept += [f"-isystem{path}" for flag, path in zip(words, words[1:]) if flag == "-isystem"]
    return (*kept, "-DHWY_COMPILE_ONLY_STATIC", "-stdlib=libc++")


def members_of(source: Path, build: Path) -> list[Path]:
    """The project's own files that are compiled as this one, which may be a unit that CMake made."""
    if source.parent.name == "Unity":
        return [Path(name) for name in re.findall(r'#include "(.*)"', source.read_text())]
    return [] if source.is_relative_to(build) else [source]


def units_of(build: Path) -> list[Job]:
    groups: dict[tuple[str, tuple[str, ...]], list[Path]] = defaultdict(list)
    for entry in json.loads((build / "compile_commands.json").read_text()):
        source, words = Path(entry["file"]), shlex.split(entry["command"])
        target = words[words.index("-o") + 1].split(".dir/")[0].rpartition("/")[2]
        for member in members_of(source, build):
            groups[target + "_main" * (member.name == "main.cc"), flags_of(words)].append(member)
    (build / "tidy").mkdir(exist_ok=True)
    jobs = []
    for (target, flags), sources in sorted(groups.items(), key=lambda group: -len(group[1])):
        unit = build / "tidy" / f"{target}.cc"
        unit.write_text("".join(f'#include "{source}"  // NOLINT\n' for source in sources))
        jobs.append((unit, flags))
    return jobs


def check(job: Job) -> str:
    done = subprocess.run(["clang-tidy", "--quiet", f"--config-file={ROOT / '.clang-tidy'}",
                           str(job[0]), "--", *job[1]], capture_output=True, text=True, check=False)
    return "" if done.returncode == 0 else done.stdout or done.stderr


def main() -> int:
    jobs = units_of(Path(sys.argv[1]).resolve())
    jobs += [(source, FUZZ_FLAGS) for source in ROOT.glob("tests/fuzz/*.cc")]
    jobs += [(source, EXAMPLE_FLAGS) for source in ROOT.glob("docs/examples/*.c")]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        complaints = [text for text in pool.map(check, jobs) if text]
    print("".join(complaints), end="", file=sys.stderr)
    print(f"clang-tidy: {len(jobs)} units, {len(complaints)} with findings")
    return 1 if complaints else 0


if __name__ == "__main__":
    sys.exit(main())
