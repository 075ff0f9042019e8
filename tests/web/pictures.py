"""Sources for the page, and what the program makes of them."""

import numpy as np
from PIL import Image

from harness import ROOT, ffmpeg, flyback, read_image

SIZE = "480x360"
FIXED = f"?size={SIZE}"
DEMO = ROOT / "assets/demo.mp4"


def frame_of_the_demo(path):
    ffmpeg("-ss", 9.6, "-i", DEMO, "-frames:v", 1, "-s", "640x480", "-pix_fmt", "rgb24", path)
    return path


def png(path, codes):
    Image.fromarray(codes.astype(np.uint8)).save(path)
    return path


def by_the_program(source, *options, size=SIZE):
    path = source.with_name("expected.png")
    flyback("render", source, "-o", path, "--overwrite", *(["--size", size] if size else []), *options)
    return read_image(path).astype(int)
