"""The OBS filter, in libobs on a software renderer. tests/hosts/obs_host.cc has the commands."""

import os
import subprocess

import numpy as np
import pytest

from art import saved, tile_art
from harness import FLYBACK, PRESETS, flyback
from obs_studio import CANVAS, Studio, film_frame

SMALL = "320x240"


@pytest.fixture
def studio(desktop, bench):
    with Studio(desktop, bench) as ours:
        yield ours
    assert ours.process.returncode == 0, ours.log()


def error_of(canvas, expected, left=0):
    height, width = expected.shape[:2]
    return np.abs(canvas[:height, left:left + width].astype(int) - expected).mean()


def rendered(bench, frame, *options):
    return bench.picture(saved(bench, frame), "--size", SMALL, *options)


def greys(*codes):
    return np.array([np.full((48, 64, 3), code) for code in codes])


def middle(canvases, left=0):
    return canvases[:, 20:28, left + 28:left + 36].mean(axis=(1, 2, 3))


@pytest.mark.parametrize("kind, frame, settings, options", [
    ("custom", film_frame(640, 480), {"monitor": "office-15"}, ["--monitor", "office-15"]),
    ("sent", film_frame(854, 480), {"fill": True}, ["--fill"]),
    ("drawn", tile_art(256, 224).repeat(3, axis=0).repeat(3, axis=1), {"monitor": "arcade-20"},
     ["--monitor", "arcade-20"]),
    ("sent", tile_art(255, 223),
     {"look.curvature": 100, "link.kind": "svideo", "set": "controls.contrast=60 fit=cover"},
     ["--set", "look.curvature=100", "--link", "svideo", "--set", "controls.contrast=60", "--fit", "cover"])],
    ids=["window", "camera", "enlarged art", "keys"])
def test_the_picture_is_what_render_makes(studio, bench, kind, frame, settings, options):
    studio.add_source("source", [frame], kind)
    studio.add_filter("crt", "source", size=SMALL, **settings)
    canvas = studio.turns(8)[-1]
    assert studio.ask("size source") == SMALL and "flyback:" not in studio.log()
    assert error_of(canvas, rendered(bench, frame, *options)) < 1.5


def test_what_is_transparent_is_black_and_the_size_is_renders(studio, bench):
    frame = film_frame(160, 90)
    studio.add_source("source", [np.dstack([frame, np.broadcast_to(255 * (np.arange(160) < 80), (90, 160))])])
    studio.add_filter("crt", "source", monitor="ideal", size=SMALL)
    frame[:, 80:] = 0
    assert error_of(studio.turns(6)[-1], rendered(bench, frame, "--monitor", "ideal")) < 1.5
    for settings, size in [({"size": "auto"}, "1440x1080"), ({"fill": True}, "1920x1080"),
                           ({"size": "x180"}, "320x180")]:
        studio.update("crt", **settings)
        studio.ask("turns 4")
        assert studio.ask("size source") == size


def test_it_may_follow_another_filter(studio, bench):
    frame = film_frame(640, 480)
    studio.add_source("source", [frame])
    studio.add_filter("first", "source", monitor="ideal", size="640x480", pixels="off")
    studio.add_filter("second", "source", size=SMALL, pixels="off")
    between = bench.picture(saved(bench, frame), "--monitor", "ideal", "--size", "640x480")
    assert error_of(studio.turns(10)[-1], rendered(bench, between)) < 1.5


def test_the_delay_is_two_frames(studio):
    for name, left in [("filtered", 0), ("plain", 320)]:
        studio.add_source(name, greys(0, 255, 0, 0, 255, 255, 255), left=left)
    studio.add_filter("crt", "filtered", monitor="ideal", size="64x48")
    canvases = studio.turns(20)[4:]
    assert list(middle(canvases)[2:] > 128) == list(middle(canvases, 320)[:-2] > 128)


def test_a_painter_that_is_stuck_holds_up_nothing_and_skips_what_it_missed(studio, bench):
    """A monitor file that is a pipe cannot be read until the test writes to it."""
    os.mkfifo(pipe := bench.new_path("toml"))
    studio.add_source("source", greys(255))
    studio.add_source("other", greys(0, 255), left=320)
    studio.add_filter("crt", "source", monitor="ideal", size="64x48")
    studio.ask("turns 5")
    studio.ask("patience 0")
    studio.update("crt", monitor=str(pipe))
    canvases = studio.turns(10)
    assert middle(canvases).min() > 250 and np.abs(np.diff(middle(canvases, 320))).min() > 250
    studio.replace("source", greys(0))
    studio.ask("turns 2")
    pipe.write_text('base = "ideal"\n')
    studio.ask("patience 1")
    assert list(middle(studio.turns(3)) > 128) == [True, False, False]


def test_changes_show_within_two_frames(studio, bench):
    frame = film_frame(640, 480)
    studio.add_source("source", [frame])
    studio.add_filter("crt", "source", size=SMALL)
    before, options = studio.turns(5)[-1], []
    for settings, more in [({"look.curvature": 100}, ["--set", "look.curvature=100"]), ({"fill": True}, ["--fill"]),
                           ({"lines": "100"}, ["--lines", 100]),
                           ({"pixels": "80x60"}, ["--pixels", "80x60"]),
                           ({"monitor": "amber-12"}, ["--monitor", "amber-12"])]:
        studio.update("crt", **settings)
        options += more
        expected, after = rendered(bench, frame, *options), studio.turns(2)[-1]
        assert error_of(after, expected) < min(1.5, error_of(before, expected) / 2), settings
        before = after


def test_the_grid_is_looked_for_again_when_asked(studio, bench):
    art = tile_art(256, 224).repeat(3, axis=0).repeat(3, axis=1)
    studio.add_source("source", [film_frame(768, 672)])
    studio.add_filter("crt", "source", size=SMALL)
    studio.ask("turns 4")
    studio.replace("source", [art])
    assert error_of(studio.turns(4)[-1], rendered(bench, art)) > 5
    studio.ask("press crt search_again")
    assert error_of(studio.turns(2)[-1], rendered(bench, art)) < 1.5


def test_several_run_at_once_and_sources_come_and_go(studio, bench):
    first, second = film_frame(640, 480), tile_art(256, 224)
    for name, left, monitor in [("a", 0, "office-15"), ("b", 320, "arcade-20")]:
        studio.add_source(name, [first], left=left)
        studio.add_filter(f"on-{name}", name, monitor=monitor, size=SMALL)
    on_a = rendered(bench, first, "--monitor", "office-15")
    studio.ask("turns 5")

    studio.replace("b", [second])
    canvas = studio.turns(3)[-1]
    assert error_of(canvas, on_a) < 1.5 and error_of(canvas, rendered(bench, second, "--monitor", "arcade-20"),
                                                     320) < 1.5

    # What it showed before it was hidden must not come back.
    studio.ask("hide b")
    studio.replace("b", [np.zeros_like(second)])
    assert studio.turns(6)[-1][:, 320:].max() == 0
    studio.ask("show b")
    canvases = studio.turns(4)
    assert canvases[:, 80:160, 440:520].max() < 40 and canvases[-1][:, 320:].max() > 0

    studio.replace("b", np.zeros((0, 0, 0, 3)))
    assert studio.turns(2)[-1][:, 320:].max() == 0 and studio.ask("size b") == "0x0"
    studio.ask("remove b")
    studio.ask("remove on-b")
    assert error_of(studio.turns(2)[-1], on_a) < 1.5 and canvas.shape[:2] == CANVAS[::-1]


def test_the_controls_come_from_the_table_of_keys(studio):
    studio.add_source("source", greys(0))
    studio.add_filter("crt", "source")
    controls = studio.properties("crt")
    assert sorted(controls["monitor"].split()) == PRESETS and {"size", "fill", "lines", "pixels",
                                                               "set"} <= set(controls)
    rows = [row for row in flyback("list", "keys").stdout.splitlines() if row.startswith(("look.", "link.", "tape."))]
    assert len(rows) >= 12
    for row in rows:
        takes = controls[row.split()[0]].strip()
        assert takes and (takes if " to " in takes else takes.replace(" ", ", ")) in row


def test_a_bad_setting_gets_a_message_and_its_default(studio, bench):
    frame = film_frame(320, 240)
    studio.add_source("source", [frame])
    studio.add_filter("crt", "source", monitor="<b>ofice", size=SMALL, pixels="999x999", set="gun.gamma=99",
                      **{"link.kind": "hdmi"})
    assert error_of(studio.turns(6)[-1], rendered(bench, frame)) < 1.5
    for cause in ["ofice", "999x999", "gun.gamma", "link.kind"]:
        assert studio.log().count(cause) == 1 and cause in studio.properties("crt")["warnings"]
    assert "<b>" not in studio.properties("crt")["warnings"]
    studio.update("crt", monitor="ideal", size="big", pixels="off", set="", **{"link.kind": ""})
    studio.ask("turns 4")
    assert studio.ask("size source") == "1440x1080"
    assert "'big'" in studio.properties("crt")["warnings"] and "ofice" not in studio.properties("crt")["warnings"]


def test_lines_that_cannot_show_are_told_of_while_that_is_so(studio):
    studio.add_source("source", [film_frame(640, 480)])
    studio.add_filter("crt", "source", size=SMALL, **{"look.scanlines": 100})
    studio.ask("turns 5")
    assert "lines" in studio.properties("crt")["warnings"]
    studio.update("crt", **{"look.scanlines": 50})
    studio.ask("turns 2")
    assert "warnings" not in studio.properties("crt")


def test_adding_and_removing_a_hundred_times_leaks_nothing(studio):
    """Under AddressSanitizer the host then fails as it ends. Some are removed in the middle of a frame."""
    def allocations_after(times):
        for time in range(times):
            studio.add_filter("crt", "source", monitor="ideal", size="64x48")
            studio.ask(f"patience {int(time % 10 == 4)}")
            studio.ask(f"turns {time % 5}")
            studio.ask("remove crt")
        return int(studio.ask("allocations"))

    studio.add_source("source", greys(0, 255))
    assert allocations_after(5) == allocations_after(100)


def test_it_exports_only_what_obs_calls():
    names = subprocess.run(["nm", "-D", "--defined-only", "--format=just-symbols",
                            FLYBACK.parent / "obs-plugins/flyback.so"],
                           capture_output=True, text=True, check=True).stdout.split()
    assert "obs_module_load" in names and all(name.startswith("obs_module_") for name in names)
