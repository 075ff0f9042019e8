"""HDR10, EXR, and the library's linear light."""

import numpy as np
import pytest

from art import saved
from clips import refusal, streams
from harness import SANITIZED, ffprobe, flyback
from library import Monitor
from light import BT2020_LUMINANCE, exr, hdr, hdr_codes, nits_of
from measures import LIGHT, middle

SMALL = ["--size", "640x480"]


@pytest.mark.parametrize("extension, codec", [("mp4", "hevc"), ("mov", "hevc"), ("mkv", "hevc"), ("webm", "vp9")])
def test_tags_and_mastering_data(bench, extension, codec):
    out = hdr(bench, "pattern:white", "--peak-nits", 600, *SMALL, extension=extension)
    stream = streams(out)[0]
    assert [stream[key] for key in ["codec_name", "pix_fmt", "color_transfer", "color_primaries", "color_space",
                                    "color_range"]] == [codec, "yuv420p10le", "smpte2084", "bt2020", "bt2020nc", "tv"]
    side = {key: value for entry in stream["side_data_list"] for key, value in entry.items()}
    if codec == "hevc":
        in_stream = {key: value for entry in ffprobe(out, "-show_frames")["frames"][0]["side_data_list"]
                     for key, value in entry.items()}
        assert (in_stream["max_content"], in_stream["max_luminance"]) == (600, "6000000/10000")
    top, bottom = map(int, side["max_luminance"].split("/"))
    nits = nits_of(out)
    assert top / bottom == 600 and side["max_content"] == 600 and side["max_average"] >= nits.max(axis=2).mean()
    assert (middle(nits, 300) @ BT2020_LUMINANCE).mean() == pytest.approx(203, rel=0.05)


@pytest.mark.parametrize("monitor", ["multisync-17", "studio-20", "arcade-20", "grille-21", "amber-12", "ideal"])
def test_white_averages_203_nits_and_stays_under_the_peak(bench, monitor):
    nits = middle(nits_of(hdr(bench, "pattern:white", "--monitor", monitor, "--crf", 6)))
    assert (nits @ BT2020_LUMINANCE).mean() == pytest.approx(203, rel=0.04) and nits.max() < 1040
    if monitor == "studio-20":
        rows = (nits @ BT2020_LUMINANCE).mean(axis=1)
        assert np.percentile(rows, 95) >= 1.5 * rows.mean()


@pytest.mark.parametrize("peak", [300, 1000, 4000])
def test_the_peak_is_used_and_kept_to(bench, peak):
    """In VP9, which loses nothing at this quality. An encoder that does lose rings past the peak at sharp edges."""
    out = hdr(bench, "pattern:white", "--zoom", 60, "--exposure", 0, "--peak-nits", peak, "--pix-fmt", "yuv444p10le",
              "--crf", 0, *SMALL, extension="webm")
    assert 0.8 * min(peak, 1100) < nits_of(out).max() < 1.05 * peak


def test_a_dark_ramp_has_no_bands(bench):
    ramp = saved(bench, np.broadcast_to(8 + np.arange(640) // 20, (480, 640)))
    luma = hdr_codes(hdr(bench, ramp, "--monitor", "ideal", *SMALL))[0]
    nits = 203 * ((8 + np.arange(32)) / 255) ** 2.25
    power = (nits / 1e4) ** 0.1593017578125
    expected = 64 + 876 * ((0.8359375 + 18.8515625 * power) / (1 + 18.6875 * power)) ** 78.84375
    steps = luma[100:380].reshape(280, 32, 20)[..., 5:15].mean(axis=(0, 2))
    assert (np.diff(steps) > 2).all() and np.abs(steps - expected).max() < 5


@pytest.mark.parametrize("options", [["-o", "a.png"], ["-o", "a.gif"], ["-o", "a.y4m"], ["-o", "a.exr"]])
def test_a_format_that_cannot_hold_it_is_refused(tmp_path, options):
    message = refusal("render", "pattern:white", "--hdr", *options, status=2, cwd=tmp_path)
    assert all(name in message for name in [".mp4", ".mov", ".mkv", ".webm"]) and not any(tmp_path.iterdir())


def test_other_misuse(bench):
    assert "yuv420p10le" in refusal("render", "pattern:white", "--hdr", "--pix-fmt", "yuv420p", "-o",
                                    bench.new_path("mp4"))
    assert "--peak-nits" in flyback("render", "pattern:white", "--format", "null", "--peak-nits", 500).stderr


def test_exr_has_the_pngs_light_unclipped(bench):
    light, codes = exr(bench, "pattern:white"), bench.picture("pattern:white")
    assert middle(light).mean() == pytest.approx(LIGHT[middle(codes)].mean(), rel=0.01) and light.max() > 1.3
    grey = middle(exr(bench, "pattern:grey"))[..., 1]
    assert middle(light)[..., 1].std() / middle(light)[..., 1].mean() > 0.85 * grey.std() / grey.mean()


def test_exr_keeps_the_phosphors_own_colours(bench):
    """The default monitor's green is at (0.280, 0.605), outside sRGB."""
    field = saved(bench, np.broadcast_to([0, 255, 0], (480, 640, 3)))
    light = middle(exr(bench, field, "--set", "tube.unlit=0", *SMALL), 300).mean(axis=(0, 1), dtype=float)
    xyz = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]]) @ light
    assert light[0] < -0.02 and xyz[:2] / xyz.sum() == pytest.approx([0.280, 0.605], abs=0.002)


def test_exr_on_its_side_and_numbered(bench, tmp_path):
    lying = exr(bench, "pattern:white", "--size", "203x150", "--threads", 1)
    assert (exr(bench, "pattern:white", "--portrait", "--size", "150x203") == np.rot90(lying, -1)).all()
    flyback("render", "pattern:bars", "-o", tmp_path / "f%04d.exr", "--frames", 2, "--size", "64x48")
    assert (tmp_path / "f0002.exr").exists()


@pytest.mark.skipif(SANITIZED, reason="the library cannot be loaded into an interpreter without the sanitizer")
def test_the_library_draws_the_same_light(bench):
    with Monitor("studio-20") as monitor:
        drawn = monitor.flat_light(255, 801, 600)
    assert (drawn[..., 3] == 1).all()
    rendered = exr(bench, "pattern:white", "--monitor", "studio-20", "--size", "801x600")
    assert np.abs(drawn[..., :3] - rendered).max() < 2e-3
