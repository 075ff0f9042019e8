"""Drives tests/hosts/obs_host.cc."""

import json
import os
import subprocess

import numpy as np

from harness import FLYBACK

CANVAS = (640, 240)


def film_frame(width, height):
    """Smooth colours, which differ from top to bottom and from side to side."""
    y, x = np.mgrid[:height, :width] / np.array([height, width])[:, None, None]
    return np.dstack([255 * x, 255 * y, 128 + 120 * np.sin(40 * x * y)]).astype(np.uint8)


class Studio:
    def __init__(self, desktop, bench, canvas=CANVAS):
        self.bench, self.canvas, self.log_path = bench, canvas, bench.new_path("log")
        with self.log_path.open("w") as log:
            self.process = subprocess.Popen(
                [FLYBACK.parent / "tests/hosts/obs_host", FLYBACK.parent / "obs-plugins/flyback.so", *map(str, canvas)],
                stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=log, text=True,
                env={**os.environ, **desktop.environment, "LIBGL_ALWAYS_SOFTWARE": "1"})

    def __enter__(self):
        return self

    def __exit__(self, *_):
        try:
            self.process.communicate(timeout=120)
        finally:
            self.process.kill()

    def log(self):
        return self.log_path.read_text()

    def ask(self, command):
        print(command, file=self.process.stdin, flush=True)
        answer = self.process.stdout.readline()
        assert answer and answer != "unknown command\n", self.log()
        return answer.rstrip("\n")

    def reel_of(self, frames):
        frames = np.asarray(frames, np.uint8)
        path = self.bench.new_path("rgba")
        np.pad(frames, [(0, 0)] * 3 + [(0, 4 - frames.shape[3])], constant_values=255).tofile(path)
        return json.dumps({"file": str(path), "width": frames.shape[2], "height": frames.shape[1]})

    def add_source(self, name, frames, kind="drawn", left=0):
        self.ask(f"source {name} {kind} {left} {self.reel_of(frames)}")

    def replace(self, name, frames):
        self.ask(f"update {name} {self.reel_of(frames)}")

    def add_filter(self, name, source, **settings):
        self.ask(f"filter {name} {source} {json.dumps(settings)}")

    def update(self, name, **settings):
        self.ask(f"update {name} {json.dumps(settings)}")

    def properties(self, name):
        return dict(each.split("=", 1) for each in self.ask(f"properties {name}").split("\t") if each)

    def turns(self, count):
        """The canvas after each."""
        self.ask(f"turns {count} {self.bench.folder / 'canvas.rgba'}")
        return np.fromfile(self.bench.folder / "canvas.rgba", np.uint8).reshape(count, *self.canvas[::-1], 4)[..., :3]
