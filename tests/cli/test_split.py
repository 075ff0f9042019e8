"""`split` and `join` give what one render would."""

import os
import signal
import subprocess
import time

import numpy as np
import pytest

from harness import FLYBACK, ffmpeg, ffprobe, flyback, read_frames

SMALL = ("--size", "96x72", "--threads", "1")


def make_clip(path, rate="24000/1001", filters="null", seconds=5):
    """White every other second, which works the beam limiter."""
    ffmpeg("-f", "lavfi", "-i", f"testsrc2=s=320x240:r={rate}:d={seconds}", "-f", "lavfi", "-i", f"sine=d={seconds}",
           "-vf", f"drawbox=t=fill:c=white:enable='lt(mod(t,2),1)',{filters}", "-fps_mode", "vfr",
           "-preset", "ultrafast", "-g", 20, f"file:{path}")
    return path


@pytest.fixture(scope="module")
def clip(tmp_path_factory):
    return make_clip(tmp_path_factory.mktemp("clip") / "clip.mp4")


def split(source, out, segments, *options, **more):
    commands = flyback("split", source, "-o", out, "--segments", segments, *SMALL, *options, **more).stdout
    assert commands.count("\n") == segments
    return commands.splitlines()


def run_all(commands):
    for command in reversed(commands):
        subprocess.run(["sh", "-c", command], cwd="/", check=True)


def frame_times(path):
    packets = ffprobe(path, "-select_streams", "v", "-show_entries", "packet=pts_time")["packets"]
    return np.sort([float(packet["pts_time"]) for packet in packets])


def sound(path):
    return ffmpeg("-i", f"file:{path}", "-map", "0:a", "-f", "s16le", "-")


def assert_as_whole(source, out, *options, exact=True):
    whole = out.with_name("whole" + out.suffix)
    flyback("render", source, "-o", whole, *SMALL, *options)
    assert frame_times(out) == pytest.approx(frame_times(whole), abs=1e-4)
    difference = np.abs(read_frames(out).astype(int) - read_frames(whole))
    assert difference.max() <= 1 if exact else difference.mean(axis=(1, 2, 3)).max() < 6
    if not str(source).startswith("pattern:"):
        assert sound(out) == sound(whole)


@pytest.mark.parametrize("options", [
    (),
    ("--start", "0.51", "--duration", "3.3"),
    ("--fps", "10", "--frames", "33"),
    ("--start", "1", "--frames", "50"),
])
def test_joined_segments_are_the_whole_render(clip, bench, options):
    out = bench.folder / "out.mkv"
    script = bench.script_option("wait 0.7s\nset controls.contrast=100\nwait 1.7s\nkey degauss")
    options = ("--lossless", "--monitor", "worn-17", "--set", "signal.noise_v=0.02", *script, *options)
    run_all(split(clip, out, 3, *options))
    flyback("join", out)
    assert_as_whole(clip, out, *options)


@pytest.mark.parametrize("extension", ["mp4", "mkv", "webm"])
def test_a_varying_rate_survives_the_usual_encoders(tmp_path, extension):
    source = make_clip(tmp_path / "in.mp4", "30", "select='not(between(mod(n,20),4,14))'", seconds=3)
    out = tmp_path / f"out.{extension}"
    run_all(split(source, out, 4))
    flyback("join", out)
    assert_as_whole(source, out, exact=False)


def test_there_may_be_more_segments_than_frames(tmp_path):
    out, options = tmp_path / "out.mkv", ("--frames", 2, "--lossless")
    run_all(split("pattern:bars", out, 5, *options))
    flyback("join", out)
    assert_as_whole("pattern:bars", out, *options)


def test_any_name_is_quoted_and_made_absolute(tmp_path):
    odd = "a b'c\"$(touch hacked)`id`;*é{}\\n\n%d"
    make_clip(tmp_path / f"{odd}.mp4", seconds=0.5)
    (tmp_path / f"{odd}.toml").write_text('base = "ideal"\n')
    commands = split(f"{odd}.mp4", f"-{odd}.mkv".replace("-", "./-", 1), 2, "--monitor", f"{odd}.toml", cwd=tmp_path)
    (tmp_path / "elsewhere").mkdir()
    for command in commands:
        subprocess.run(["sh", "-c", command], cwd=tmp_path / "elsewhere", check=True)
    flyback("join", tmp_path / f"-{odd}.mkv")
    assert len(read_frames(tmp_path / f"-{odd}.mkv")) == 12
    assert not list(tmp_path.rglob("hacked"))


def test_join_names_each_segment_that_is_not_whole(clip, tmp_path):
    out, parts = tmp_path / "out.mp4", tmp_path / "out.mp4.parts"
    stale = split(clip, out, 4, "--duration", 1, "--seed", 5)
    commands = split(clip, out, 4, "--duration", 1)
    run_all([stale[0], *commands[1:]])
    (parts / "2.mp4").unlink()
    os.truncate(parts / "4.mp4", (parts / "4.mp4").stat().st_size - 10)

    complaint = flyback("join", out, status=1).stderr
    assert "another split" in complaint and "missing" in complaint and "truncated" in complaint
    assert [command in complaint for command in commands] == [True, True, False, True]
    assert not out.exists()
    run_all([commands[0], commands[1], commands[3] + " --threads 2"])
    flyback("join", out)
    assert len(read_frames(out)) == 24
    assert "--overwrite" in flyback("join", out, status=1).stderr


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGTERM])
def test_gnu_parallel_runs_a_killed_job_again(clip, tmp_path, how):
    out, parts = tmp_path / "out.mkv", tmp_path / "out.mkv.parts"
    commands = "\n".join(split(clip, out, 3, "--lossless")) + "\n"
    (tmp_path / "jobs").write_text(commands)
    parallel = ["parallel", "--will-cite", "-j2", "--joblog", tmp_path / "log", "-a", tmp_path / "jobs"]
    environment = {**os.environ, "HOME": str(tmp_path)}
    running = subprocess.Popen(parallel, env=environment, stdin=subprocess.DEVNULL)
    while not (unfinished := list(parts.glob(".flyback-*.part"))):
        assert running.poll() is None
        time.sleep(0.002)
    os.kill(int(unfinished[0].name.split("-")[1]), how)
    assert running.wait() == 1

    assert "1 of 3 segments" in flyback("join", out, status=1).stderr
    subprocess.run([*parallel, "--resume-failed"], env=environment, stdin=subprocess.DEVNULL, check=True)
    flyback("join", out)
    assert_as_whole(clip, out, "--lossless")


def test_the_bare_name_is_used_if_it_means_this_program(tmp_path):
    options = ("pattern:bars", tmp_path / "out.mp4", 1, "--frames", 1)
    assert split(*options, env={**os.environ, "PATH": str(FLYBACK.parent)})[0].startswith("flyback render ")
    assert split(*options, env={**os.environ, "PATH": "/nowhere"})[0].startswith("/")


@pytest.mark.parametrize("arguments, status, message", [
    (("pattern:bars", "-o", "a.gif", "--frames", 9), 2, ".mp4, .mkv"),
    (("-", "-o", "a.mp4"), 2, "standard input"),
    (("pattern:bars", "-o", "a.mp4"), 2, "--duration"),
    (("absent.mp4", "-o", "a.mp4"), 1, "absent.mp4"),
    (("pattern:bars", "-o", "a.mp4", "--frames", 9, "--script", "absent.txt"), 1, "absent.txt"),
])
def test_split_refuses_what_no_segment_could_do(tmp_path, arguments, status, message):
    done = flyback("split", *arguments, "--segments", 2, cwd=tmp_path, status=status)
    assert message in done.stderr and done.stdout == "" and not list(tmp_path.iterdir())


def edit_input(folder):
    """One letter of a tag changes, and neither the size nor the time."""
    path = folder / "in.mp4"
    before = path.stat()
    path.write_bytes(path.read_bytes().replace(b"VideoHandler", b"VideoHandlex"))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


@pytest.mark.parametrize("edit, cause", [
    (lambda folder: (folder / "m.toml").write_text('base = "office-15"\n'), "the monitor file"),
    (lambda folder: (folder / "s.txt").write_text("set controls.contrast=20\n"), "the script"),
    (lambda folder: (folder / "t.srt").write_text("1\n00:00:00,000 --> 00:00:01,000\nBye\n"), "the subtitle file"),
    (edit_input, "the input")])
def test_join_refuses_a_segment_from_before_an_edit(tmp_path, edit, cause):
    make_clip(tmp_path / "in.mp4", seconds=0.5)
    (tmp_path / "m.toml").write_text('base = "ideal"\n')
    (tmp_path / "s.txt").write_text("set controls.contrast=70\n")
    (tmp_path / "t.srt").write_text("1\n00:00:00,000 --> 00:00:01,000\nHello\n")
    commands = split("in.mp4", "out.mkv", 2, "--monitor", "m.toml", "--script", "s.txt", "--sub", "t.srt", cwd=tmp_path)
    run_all(commands[:1])
    edit(tmp_path)
    run_all(commands[1:])
    complaint = flyback("join", tmp_path / "out.mkv", status=1).stderr
    assert f"another version of {cause}" in complaint and [command in complaint for command in commands] == [True, False]
    run_all(commands[:1])
    with open(tmp_path / "m.toml", "a") as monitor:
        monitor.write("# A comment changes no pixel.\n")
    assert flyback("join", tmp_path / "out.mkv").stderr == ""


@pytest.mark.parametrize("first, second", [
    (("--seed", 1, "--zoom", 2), ("--seed", 2, "--zoom", 1)),
    (("--set", "gun.gamma=2", "--set", "gun.gamma=2.5"), ("--set", "gun.gamma=2.5", "--set", "gun.gamma=2"))])
def test_join_keeps_each_value_with_its_option(tmp_path, first, second):
    out = tmp_path / "out.mkv"
    stale = split("pattern:bars", out, 2, "--frames", 2, *first)
    run_all([stale[0], split("pattern:bars", out, 2, "--frames", 2, *second)[1]])
    assert "another split" in flyback("join", out, status=1).stderr


def test_join_refuses_segments_of_two_versions(tmp_path):
    out, receipt = tmp_path / "out.mkv", tmp_path / "out.mkv.parts/2.mkv.toml"
    run_all(split("pattern:bars", out, 2, "--frames", 2))
    version = flyback("--version").stdout.strip()
    receipt.write_text(receipt.read_text().replace(version, "flyback 99.0.0"))
    complaint = flyback("join", out, status=1).stderr
    assert "made by flyback 99.0.0" in complaint and version in complaint
