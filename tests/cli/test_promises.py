"""What each release offered is still there, and what it stored still opens.

Everything in tests/data/release-VERSION was written by that release, or was accepted by it. 0.1 is commit c42edb1,
and 0.2 is f04751c.
"""

import json
import os
import re
import shutil
import subprocess
import tomllib

import pytest

from harness import FLYBACK, ROOT, flyback, read_frames

DATA = ROOT / "tests/data"
VERSIONS = ["0.1", "0.2"]


def names(kind):
    found = {}
    for version in VERSIONS:
        for row in map(str.split, (DATA / f"release-{version}/names.txt").read_text().splitlines()):
            if row[0] == kind:
                found.setdefault(row[1], set()).update(row[2:])
    return [pytest.param(name, words, id=name) for name, words in found.items()]


@pytest.fixture(params=VERSIONS)
def release(request):
    return DATA / f"release-{request.param}"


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
def test_a_monitor_file_opens_whole(release, name):
    done = flyback("show", "--monitor", release / name)
    assert done.stderr == "" and holds(tomllib.loads(done.stdout), tomllib.loads((release / name).read_text()))


def test_a_script_gets_the_same_answers(release):
    assert flyback("bus", release / "script.txt").stdout == (release / "script-answers.txt").read_text()


def test_a_suite_passes_with_its_goldens(release):
    assert flyback("check", release / "suite.toml").stderr.startswith("3 passed")


def test_a_benchmark_can_be_compared_with(release):
    earlier = json.loads((release / "bench.json").read_text())
    report = json.loads(flyback("bench", "--json", "--size", "320x240", "--against", release / "bench.json").stdout)
    for section in ("stages", "sizes", "kernels", "preamp"):
        assert set(report["change_percent"][section]) == set(earlier[section])


def test_segments_can_be_joined(release, tmp_path):
    stored = shutil.copytree(release, tmp_path / "stored")
    said = flyback("join", stored / "out.mkv").stderr
    assert "flyback 0.1" in said or release.name != "release-0.1"
    assert read_frames(stored / "out.mkv").shape == (4, 24, 32, 3)


@pytest.mark.parametrize("version", VERSIONS)
def test_saved_adjustments_are_still_the_players_own(tmp_path, version):
    saved = tmp_path / "flyback/multisync-17.toml"
    saved.parent.mkdir()
    shutil.copy(DATA / f"release-{version}/adjustments.toml", saved)
    before = tomllib.loads(saved.read_text())["controls"]
    assert before["contrast"] != 80
    flyback("play", "pattern:grey", "--duration", 0.05, "--size", "64x48", "--trace-bus", tmp_path / "saved.txt",
            env={**os.environ, "XDG_CONFIG_HOME": str(tmp_path), "SDL_VIDEODRIVER": "dummy"})
    flyback("play", "pattern:grey", "--duration", 0.05, "--size", "64x48", "--trace-bus", tmp_path / "named.txt",
            "--monitor", saved, "--no-config", env={**os.environ, "SDL_VIDEODRIVER": "dummy"})
    assert (tmp_path / "saved.txt").read_text() == (tmp_path / "named.txt").read_text()
