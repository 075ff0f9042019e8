"""Linear light from `render`, read with FFmpeg's decoders and the standards' formulae."""

import numpy as np

from clips import streams
from harness import ffmpeg, flyback

BT2020_LUMINANCE = np.array([0.2627, 0.6780, 0.0593])


def exr(bench, source, *options):
    flyback("render", source, "-o", out := bench.new_path("exr"), *options)
    stream = streams(out)[0]
    # In the decoder's own format, since FFmpeg 9 clips half floats as it widens them.
    kind = {"gbrpf32le": "<f4", "gbrpf16le": "<f2"}[stream["pix_fmt"]]
    planes = np.frombuffer(ffmpeg("-i", out, "-f", "rawvideo", "-"), kind).astype(np.float32)
    green, blue, red = planes.reshape(3, stream["height"], stream["width"])
    return np.dstack([red, green, blue])


def hdr_codes(path):
    """Y, Cb and Cr of the first frame."""
    stream = streams(path)[0]
    data = ffmpeg("-i", path, "-frames:v", 1, "-f", "rawvideo", "-pix_fmt", "yuv444p10le", "-")
    return np.frombuffer(data, "<u2").reshape(3, stream["height"], stream["width"]).astype(float)


def nits_of(path):
    """BT.2020's red, green and blue, by ITU-R BT.2100."""
    luma, blue, red = (hdr_codes(path) - np.array([64, 512, 512])[:, None, None]) / [[[876]], [[896]], [[896]]]
    red, blue = luma + 1.4746 * red, luma + 1.8814 * blue
    signal = np.dstack([red, (luma - 0.2627 * red - 0.0593 * blue) / 0.678, blue])
    root = np.clip(signal, 0, 1) ** (1 / 78.84375)
    return 1e4 * (np.maximum(root - 0.8359375, 0) / (18.8515625 - 18.6875 * root)) ** (1 / 0.1593017578125)


def hdr(bench, source, *options, extension="mkv"):
    flyback("render", source, "-o", out := bench.new_path(extension), "--hdr", *options)
    return out
