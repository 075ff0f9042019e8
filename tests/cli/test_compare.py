"""`flyback compare`, against NumPy's and FFmpeg's figures."""

import json
import re
import subprocess

import numpy as np
import pytest

from harness import ffmpeg, flyback, read_image, write_image


def noise(shape, seed=1):
    return np.random.default_rng(seed).integers(20, 236, shape).astype(np.uint8)


def write_film(path, frames, *options):
    height, width = frames.shape[1:3]
    ffmpeg("-f", "rawvideo", "-pix_fmt", "rgb24", "-s", f"{width}x{height}", "-i", "pipe:0",
           "-c:v", "ffv1", *options, path, input=frames.tobytes())
    return path


def figures(a, b, *options, status):
    return json.loads(flyback("compare", a, b, "--json", *options, status=status).stdout)


@pytest.fixture
def pair(tmp_path):
    """Two pictures that differ by 3 in one sample and by 9 in another."""
    a = noise((48, 64, 3))
    b = a.copy()
    b[5, 7, 0] += 3
    b[40, 60, 2] -= 9
    return write_image(tmp_path / "a.ppm", a), write_image(tmp_path / "b.ppm", b)


def test_one_picture_in_two_formats_is_alike(pair, tmp_path):
    ffmpeg("-i", pair[0], tmp_path / "a.png")
    found = figures(pair[0], tmp_path / "a.png", status=0)
    assert (found["alike"], found["max_difference"], found["ssim"], found["psnr_db"]) == (True, 0, 1, None)


@pytest.mark.parametrize("tolerance, over", [(0, 2), (2, 2), (3, 1), (8, 1), (9, 0)])
def test_samples_over_the_tolerance_are_counted(pair, tolerance, over):
    found = figures(*pair, "--tolerance", tolerance, status=int(over > 0))
    assert (found["max_difference"], found["samples_over_tolerance"]) == (9, over)
    assert found["psnr_db"] == pytest.approx(10 * np.log10(255**2 * 48 * 64 * 3 / (9 + 81)))


def test_text_gives_every_figure(pair):
    text = flyback("compare", *pair, status=1).stdout
    assert re.search(r"largest difference +9\n.* 2 of 9216 .*\nPSNR +68.23 dB\nSSIM +0.99\d+\nworst frame +0", text)


def test_ssim_agrees_with_ffmpeg(tmp_path):
    a, b = tmp_path / "a.png", tmp_path / "b.png"
    # FFmpeg's first constant is a 64th of the paper's, which would tell in dark windows.
    ffmpeg("-f", "lavfi", "-i", "testsrc2=s=160x120,format=rgb24,colorlevels=romin=.3:gomin=.3:bomin=.3",
           "-frames:v", 1, a)
    ffmpeg("-i", a, "-vf", "gblur=sigma=1.5", "-pix_fmt", "rgb24", b)
    log = subprocess.run(["ffmpeg", "-nostdin", "-i", a, "-i", b, "-lavfi", "ssim", "-f", "null", "-"],
                         capture_output=True, text=True, check=True).stderr
    expected = float(re.search(r"All:([\d.]+)", log)[1])
    assert expected < 0.95
    assert figures(a, b, status=1)["ssim"] == pytest.approx(expected, abs=1e-4)


def test_ssim_of_two_flat_greys_follows_the_formula(tmp_path):
    a, b = (write_image(tmp_path / f"{code}.ppm", np.full((3, 5), code)) for code in (10, 30))
    c1 = (0.01 * 255) ** 2
    assert figures(a, b, status=1)["ssim"] == pytest.approx((2 * 10 * 30 + c1) / (100 + 900 + c1))


@pytest.mark.parametrize("options", [[], ["-vf", "setfield=tff", "-field_order", "tt"]])
def test_the_worst_frame_of_a_video_is_named(tmp_path, options):
    a = noise((6, 32, 32, 3))
    b = a.copy()
    b[1] += 1
    b[4, 3, 3, 1] += 7
    found = figures(write_film(tmp_path / "a.mkv", a, *options), write_film(tmp_path / "b.mkv", b, *options), status=1)
    assert (found["frames"], found["worst_frame"], found["max_difference"]) == ([6, 6], 4, 7)
    assert found["samples_over_tolerance"] == 32 * 32 * 3 + 1


def test_another_frame_count_or_size_is_a_difference(tmp_path):
    a = noise((4, 32, 32, 3))
    whole = write_film(tmp_path / "a.mkv", a)
    short = write_film(tmp_path / "b.mkv", a[:3])
    narrow = write_film(tmp_path / "c.mkv", a[:, :, :30].copy())
    assert "frame counts differ: 4 and 3" in flyback("compare", whole, short, "--tolerance", 255, status=1).stdout
    done = flyback("compare", whole, narrow, "--tolerance", 255, "--diff", tmp_path / "d.png", status=1)
    assert "sizes differ: 32x32 and 30x32" in done.stdout
    assert read_image(tmp_path / "d.png").shape[1] == 96


def test_the_diff_shows_expected_actual_and_heat(pair, tmp_path):
    flyback("compare", *pair, "--diff", tmp_path / "diff.png", status=1)
    expected, actual, heat = np.split(read_image(tmp_path / "diff.png")[:48], 3, axis=1)
    assert (expected == read_image(pair[0])).all() and (actual == read_image(pair[1])).all()
    assert np.argwhere(heat.any(axis=2)).tolist() == [[5, 7], [40, 60]]
    assert heat[40, 60].sum() > heat[5, 7].sum()


def test_trouble_is_status_2(pair, tmp_path):
    (tmp_path / "notes.png").write_text("not a picture")
    for other in (tmp_path / "absent.png", tmp_path / "notes.png", "pattern:white"):
        assert str(other) in flyback("compare", pair[0], other, status=2).stderr
    assert "0 to 255" in flyback("compare", *pair, "--tolerance", "-1", status=2).stderr


def test_the_diff_never_replaces_an_input(pair, tmp_path):
    png = tmp_path / "a.png"
    ffmpeg("-i", pair[0], png)
    before = png.read_bytes()
    flyback("compare", png, pair[1], "--diff", png, status=2)
    assert png.read_bytes() == before
