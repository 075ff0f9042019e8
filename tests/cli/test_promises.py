"""What flyback 0.1 offered is still there, and what it stored still opens.

Everything in tests/data/release-0.1 was written by that release, or was accepted by it.
"""

import json
import re
import shutil
import subprocess
import tomllib

import pytest

from harness import FLYBACK, ROOT, flyback, read_frames

RELEASE = ROOT / "tests/data/release-0.1"


def names(kind):
    rows = [line.split() for line in (RELEASE / "names.txt").read_text().splitlines()]
    return [pytest.param(row[1], set(row[2:]), id=row[1]) for row in rows if row[0] == kind]


@pytest.fixture
def stored(tmp_path):
    return shutil.copytree(RELEASE, tmp_path / "stored")


@pytest.mark.parametrize("command, flags", names("flags"))
def test_every_command_has_its_flags(command, flags):
    entries = re.findall(r"^  (-\S+)", flyback(command, "--help").stdout, re.M)
    assert flags <= set(",".join(entries).split(","))


@pytest.mark.parametrize("topic, listed", names("list"))
def test_every_monitor_mode_pattern_probe_and_key_is_there(topic, listed):
    assert listed <= {line.split()[0] for line in flyback("list", topic).stdout.splitlines()}


@pytest.mark.parametrize("library, functions", names("symbols"))
def test_every_c_function_is_there(library, functions):
    table = subprocess.run(["nm", "-D", "--defined-only", FLYBACK.parent / library], capture_output=True, text=True,
                           check=True).stdout
    assert functions <= set(table.split())


def holds(whole, part):
    return all(holds(whole[key], value) if isinstance(value, dict) else whole[key] == value
               for key, value in part.items() if key != "base")


@pytest.mark.parametrize("name", ["mine.toml", "adjustments.toml", "../monitor-format-1.toml"])
def test_a_monitor_file_opens_whole(name):
    done = flyback("show", "--monitor", RELEASE / name)
    assert done.stderr == "" and holds(tomllib.loads(done.stdout), tomllib.loads((RELEASE / name).read_text()))


def test_a_script_gets_the_same_answers():
    assert flyback("bus", RELEASE / "script.txt").stdout == (RELEASE / "script-answers.txt").read_text()


def test_a_suite_passes_with_its_goldens():
    assert flyback("check", RELEASE / "suite.toml").stderr.startswith("3 passed")


def test_a_benchmark_can_be_compared_with():
    earlier = json.loads((RELEASE / "bench.json").read_text())
    report = json.loads(flyback("bench", "--json", "--size", "320x240", "--against", RELEASE / "bench.json").stdout)
    for section in ("stages", "sizes", "kernels", "preamp"):
        assert set(report["change_percent"][section]) == set(earlier[section])


def test_segments_can_be_joined(stored):
    assert "flyback 0.1" in flyback("join", stored / "out.mkv").stderr
    assert read_frames(stored / "out.mkv").shape == (4, 24, 32, 3)
