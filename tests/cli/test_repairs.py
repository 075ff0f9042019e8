"""Runs the commands of docs/repairs.md as they are written, and checks each fault and its cure."""

import re
import shlex

import numpy as np
import pytest

from harness import ROOT, flyback, read_image

PAGE = (ROOT / "docs/repairs.md").read_text()


@pytest.fixture
def follow(tmp_path):
    """Gives the faulty picture, the cured one, and the trace's columns."""
    def run(heading):
        (tmp_path / "docs").symlink_to(ROOT / "docs")
        section = PAGE.split(f"## {heading}")[1].split("\n## ")[0]
        *renders, scope = (shlex.split(command) for command in re.findall(r"^flyback (.*)", section, re.M))
        for words in [*renders, scope]:
            flyback(*words, cwd=tmp_path)
        head, *rows = flyback(*scope[:-1], "-", cwd=tmp_path).stdout.splitlines()
        trace = dict(zip(head.split(","), np.loadtxt(rows, delimiter=",").T))
        return *(read_image(tmp_path / words[-1]).astype(float) for words in renders), trace
    return run


def test_retrace_lines(follow):
    faulty, cured, trace = follow("Retrace lines")
    assert np.ptp(faulty[90:270, 50:56].mean(axis=(1, 2))) > 4 > 2 > np.ptp(cured[90:270, 50:56].mean(axis=(1, 2)))
    assert np.median(faulty[90:270, 50:56]) == pytest.approx(np.median(cured[90:270, 50:56]), abs=2)
    assert trace["beam.r"][trace["clbl"] > 1.4].min() > 1


def test_a_clamp_on_the_picture(follow):
    faulty, cured, trace = follow("A clamp on the picture")
    assert faulty[180, 200:300].mean() < 40 and cured[180, 200:300].mean() > 80
    assert trace["input.g"][trace["clamp"] > 0].mean() > 0.4


def test_a_failed_auto_size(follow):
    faulty, cured, trace = follow("A failed auto size")
    widths = [np.ptp(np.flatnonzero((picture[..., 1] > 110).any(axis=0))) for picture in (faulty, cured)]
    assert widths[0] < 0.9 * widths[1] and widths[1] > 430
    assert trace["input.g"][150:290].std() == 0 and trace["preamp.g"][150:290].std() > 0.02


def test_noisy_sync_on_green(follow):
    faulty, cured, trace = follow("Noisy sync on green")
    tints = [(picture[40:320, 60:420, 1] - picture[40:320, 60:420, 0]).mean() for picture in (faulty, cured)]
    assert tints[0] > 10 and abs(tints[1]) < 3
    assert trace["hsync"][trace["clbl"] > 3].all()


def test_one_sided_focus(follow):
    faulty, cured, trace = follow("One-sided focus")
    assert np.abs(np.diff(faulty, axis=1)).mean() < 0.95 * np.abs(np.diff(cured, axis=1)).mean()
    at_top = np.flatnonzero(np.diff(1 * (trace["focus"] == trace["focus"].max())) > 0)[0]
    blanked = np.flatnonzero(np.diff(trace["blank"]) > 0)[0]
    assert trace["t_us"][blanked - at_top] == pytest.approx(0.45, abs=0.01)
