"""Pixel art, and the ways that people enlarge it."""

import numpy as np

from harness import ffmpeg, write_image


def tile_art(width, height, seed=0):
    """Tiles of 8x8, each in four of a palette's colours, under a plain sky."""
    random = np.random.default_rng(seed)
    palette = random.integers(30, 240, (24, 3))
    tiles = [palette[random.choice(24, 4)][random.integers(0, 4, (8, 4)).repeat(2, axis=1)] for _ in range(12)]
    tiles = [np.where(random.random((8, 8, 1)) < 0.2, np.roll(tile, 1, axis=1), tile) for tile in tiles]
    chosen = random.integers(0, 12, (height // 8 + 1, width // 8 + 1))
    art = np.vstack([np.hstack([tiles[index] for index in row]) for row in chosen])[:height, :width]
    art[height // 8:height // 4] = 90, 140, 250
    return art.astype(np.uint8)


def disc(width, height, radius):
    """White on grey."""
    rows, columns = np.mgrid[:height, :width]
    inside = np.hypot(rows + 0.5 - height / 2, columns + 0.5 - width / 2) < radius
    return np.where(inside, 255, 60).astype(np.uint8)


def saved(bench, codes):
    return write_image(bench.new_path("ppm"), codes)


def captured(bench, art, filters, *options, extension="mp4"):
    """Two frames of it, through FFmpeg's filters and H.264."""
    path = bench.new_path(extension)
    ffmpeg("-loop", 1, "-i", saved(bench, art), "-frames:v", 2, "-vf",
           f"format=gbrp,{filters},setsar=1,scale=out_color_matrix=bt709,format=yuv420p", "-colorspace", "bt709",
           "-crf", 18, "-preset", "veryfast", *options, path)
    return path
