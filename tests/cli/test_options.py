"""An option that is accepted acts, or says that it cannot."""

import tomllib

import pytest

from clips import TINY, refusal
from harness import flyback


def transfers(path):
    return [line for line in path.read_text().splitlines() if line.startswith("i2c")]


@pytest.mark.parametrize("command", [
    ["show"], ["bench", "--size", "64x48", "--threads", 1],
    ["render", "pattern:white", "--size", "64x48", "--frames", 2, "--segment", "0-end", "-o", "part.mkv"]])
def test_every_command_traces_the_same_power_up(tmp_path, command):
    (tmp_path / "wait.txt").write_text("wait 1f\n")
    flyback("bus", "wait.txt", "--trace-bus", "expected.txt", cwd=tmp_path)
    flyback(*command, "--trace-bus", "trace.txt", cwd=tmp_path)
    expected = transfers(tmp_path / "expected.txt")
    assert len(expected) > 20 and transfers(tmp_path / "trace.txt")[:20] == expected[:20]


def test_show_gives_the_monitor_as_a_script_leaves_it(bench):
    plain = tomllib.loads(flyback("show").stdout)
    after = tomllib.loads(flyback("show", *bench.script_option("set gun.gamma=2\nwait 1f")).stdout)
    assert after == {**plain, "gun": {**plain["gun"], "gamma": 2}}


@pytest.mark.parametrize("command, option", [
    ("show --zoom 2", "--zoom"), ("show --cold", "--cold"), ("bus - --size 64x48", "--size"),
    ("scope pattern:grey --probe clamp -o - --size 64x48", "--size"),
    ("render pattern:grey --format null -o x.mp4", "--output"),
    ("render pattern:grey -o x.png --crf 20", "--crf"),
    ("render pattern:grey -o x.png --no-audio --audio-track 0", "--audio-track")])
def test_an_option_with_nothing_to_act_on_is_named(tmp_path, command, option):
    lines = flyback(*command.split(), cwd=tmp_path, input="").stderr.splitlines()
    assert len(lines) == 1 and option in lines[0] and "no effect" in lines[0]


def test_a_misspelt_option_gets_a_suggestion():
    assert "did you mean '--monitor'" in refusal("show", "--moniter", "ideal", status=2)


def test_a_switch_that_is_turned_off_stays_off_in_a_segment(tmp_path):
    command = flyback("split", "pattern:grey", "-o", tmp_path / "a.mkv", "--frames", 1, "--segments", 1,
                      "--cold=false", *TINY).stdout
    assert "--cold=false" in command.split()
