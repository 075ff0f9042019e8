"""`flyback bench` reports every figure, and they agree with each other. No speed is tested."""

import json

import pytest

from harness import ROOT, flyback


@pytest.fixture(scope="module")
def report():
    return json.loads(flyback("bench", "--json", "--size", "960x720", "--threads", 2).stdout)


def test_the_figures_are_all_there_and_agree(report):
    assert sum(stage["share_percent"] for stage in report["stages"].values()) == pytest.approx(100)
    assert list(report["simd"]) == flyback("list", "simd").stdout.split()
    assert list(report["threads"]) == ["1", "2"] and report["threads"]["1"]["speedup"] == 1
    full_hd = report["sizes"]["1440x1080"]
    assert full_hd["mpx_per_s"] == pytest.approx(full_hd["fps"] * 1.44 * 1.08) and full_hd["swscale_ratio"] > 0
    assert {"dac", "preamp", "slew", "fir", "gun", "phosphor", "sweep", "beam", "face"} <= set(report["kernels"])
    assert {chip: row["chip_mhz"] for chip, row in report["preamp"].items()} == {"TDA4886": 140, "TDA4887PS": 160, "TDA9206": 130}
    assert all(row["ratio"] == pytest.approx(row["mpx_per_s"] / row["chip_mhz"]) for row in report["preamp"].values())
    vga = report["real_time"]["640x480@60"]
    assert report["monitor"] == "multisync-17" and vga["times_real_time"] == pytest.approx(vga["fps"] / 59.94, rel=1e-4)


def test_a_file_is_timed_against_an_earlier_run(report, bench):
    earlier = bench.text_file(json.dumps(report), "json")
    now = json.loads(flyback("bench", ROOT / "assets/demo.mp4", "--json", "--size", "960x720", "--threads", 1, "--against", earlier,
                             "--link", "composite").stdout)
    assert set(now["stages"]) - set(report["stages"]) == {"decode", "encoder", "channel", "decoder"}
    change = now["sizes"]["960x720"]["fps"] / report["sizes"]["960x720"]["fps"] - 1
    assert now["change_percent"]["sizes"]["960x720"]["fps"] == pytest.approx(100 * change)


def test_another_file_is_no_earlier_run(bench):
    assert "bench --json" in flyback("bench", "--against", bench.text_file("[]", "json"), status=1).stderr


def test_the_sweep_gives_each_look_its_cost_and_its_path_and_then_the_worst():
    *cases, worst = flyback("bench", "--sweep", "--monitor", "studio-20", "--size", "960x720").stdout.splitlines()
    assert len(cases) == 1 + 4 * 2 and all("studio-20 at 960x720" in case and "; light in " in case for case in cases)
    assert f"at {max(float(case.split()[0]) for case in cases):.2f} times the cost of multisync-17" in worst
