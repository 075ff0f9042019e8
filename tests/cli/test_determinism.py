"""The same bytes for any number of threads and on every run; within a code on any SIMD target."""

import numpy as np
import pytest

from harness import PRESETS, ROOT, flyback

DEMO = ROOT / "assets/demo.mp4"


@pytest.mark.parametrize("monitor", PRESETS)
def test_threads_change_no_byte(bench, monitor):
    script = bench.script_option("set signal.noise_v=0.01\nset signal.jitter_ns=30\nkey menu\nwait 3f\nkey degauss")
    files = [bench.new_path("mkv") for _ in range(3)]
    for out, threads in zip(files, (1, 2, 5)):
        flyback("render", DEMO, "-o", out, "--lossless", "--frames", 3, "--size", "500x375", "--monitor", monitor, "--threads", threads, *script)
    assert len({file.read_bytes() for file in files}) == 1


@pytest.mark.parametrize("options", [("--monitor", name) for name in PRESETS] + [
    ("--mode", "1600x1200@85", "--preamp", "tda4886"), ("--zoom", "9@0.1,0.9"), ("--set", "signal.noise_v=0.05")])
def test_simd_targets_are_within_a_code(bench, options):
    pictures = [bench.picture(DEMO, "--size", "1101x826", "--simd", target, *options) for target in flyback("list", "simd").stdout.split()]
    assert np.ptp(pictures, axis=0).max() <= 1
