#!/usr/bin/python3
"""Fails if a folder includes from one below it, or a library that it should know nothing of."""

import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# Each may include from those before it.
LAYERS = ["kernels/", "pipeline/base/", "pipeline/subsample/", "pipeline/signal/", "pipeline/television/",
          "pipeline/chips/", "pipeline/firmware/",
          "pipeline/tube/", "pipeline/board/", "pipeline/passes/", "pipeline/", "pipeline/front/", "io/", "embed/",
          "bench/", "player/"]
LIBRARY_HOMES = {"hwy/": "kernels/", "libav": "io/", "libswresample": "io/", "toml++": "io/", "cairo": "io/",
                 "ass/": "io/", "gif_lib": "io/", "lcms2": "io/", "libheif": "io/", "uchardet": "io/", "webp/": "io/",
                 "xcb/": "io/", "obs": "embed/obs/", "SDL": "player/", "imgui": "player/", "CLI/": "player/"}


def layer_of(path: str) -> int:
    return LAYERS.index(max((layer for layer in LAYERS if path.startswith(layer)), key=len))


def faults_in(file: Path) -> list[str]:
    name = file.relative_to(ROOT).as_posix()
    faults = []
    for quote, header in re.findall(r'^#include (["<])([^">]+)', file.read_text(), re.MULTILINE):
        if quote == '"':
            allowed = layer_of(header) <= layer_of(name)
        else:
            allowed = all(name.startswith(home) for library, home in LIBRARY_HOMES.items()
                          if header.startswith(library))
        if not allowed:
            faults.append(f"{name} may not include {header}")
    return faults


def main() -> int:
    files = {file for layer in LAYERS for pattern in ("*.h", "*.cc")
             for file in (ROOT / layer).rglob(pattern)}
    faults = [fault for file in sorted(files) for fault in faults_in(file)]
    for fault in faults:
        print(fault, file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
