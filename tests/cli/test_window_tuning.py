"""Finding a look and keeping it: the panel, a monitor file that is edited, and the export."""

import shlex
import subprocess
import tomllib

import numpy as np
import pytest

from art import tile_art
from clips import SOUND_RATE, encode_all, examine, numbered, recipe, shown
from desktop import wait_for
from harness import ffmpeg, flyback, read_image
from panel import (BESIDE_THE_PANEL, FIELDS_X, PAPER, PICTURE, RESET_X, SIZE, SLIDER_END_X, WIDGETS_X, is_open,
                   opened, shows_a_refusal)


@pytest.fixture(scope="module")
def clips(tmp_path_factory):
    letterbox = np.zeros((1, 480, 640, 3), np.uint8)
    letterbox[:, 60:420] = 150
    steady = ["-f", "lavfi", "-i", f"aevalsrc=0.25|0.25:s={SOUND_RATE}:d=60"]
    folder = tmp_path_factory.mktemp("clips")
    (folder / "it's a film.srt").write_text("1\n00:00:00,000 --> 00:00:09,000\nHello\n")
    return encode_all(folder, {
        "it's a film.mkv": recipe(numbered(6), rate=10, beside=[["-f", "lavfi", "-i", "sine=d=0.6"]]),
        "long.mkv": recipe(numbered(250).repeat(6, axis=0), "-c:a", "pcm_s16le", beside=[steady]),
        "letterbox.png": recipe(letterbox),
        "full.png": recipe(np.full((1, 480, 640, 3), 150, np.uint8)),
        "art.png": recipe([tile_art(256, 224).repeat(4, axis=0).repeat(4, axis=1)])})


def expected(source, *options, monitor="multisync-17", size=(640, 480)):
    return shown(source, *options, monitor=monitor, size=size)[0][0]


def wait_beside_the_panel(player, source, *options):
    wanted = expected(source, *options, size=PICTURE)
    player.wait_to_see(lambda picture: np.abs(picture[BESIDE_THE_PANEL] - wanted).max() <= 1, "the expected picture")


def test_a_slider_shows_at_once_beside_the_panel_and_is_undone_typed_and_reset(play, tmp_path):
    player, panel = opened(play, "pattern:grey")
    panel.slide("curvature", (560, 100), (300, 100), (SLIDER_END_X + 30, 100))
    player.point_at(SIZE[0] - 2, 2)
    wait_beside_the_panel(player, "pattern:grey", "--set", "look.curvature=100")
    wait_for(lambda: player.processor_share() < 0.05, "an idle player")
    player.press("s")
    wait_for((tmp_path / "flyback-shot0001.png").exists)
    assert np.array_equal(read_image(tmp_path / "flyback-shot0001.png"),
                          expected("pattern:grey", "--set", "look.curvature=100", size=PICTURE))

    player.point_at(480, panel.rows["glow"])
    player.wait_to_see(lambda picture: (picture[BESIDE_THE_PANEL] == PAPER).all(axis=2).sum() > 5000, "the help")
    panel.click("glow", FIELDS_X)
    panel.type("800", "Return")
    player.wait_to_see(shows_a_refusal, "the range")
    player.desktop.xdotool("keydown", "ctrl")
    try:
        panel.click("glow")
    finally:
        player.desktop.xdotool("keyup", "ctrl")
    panel.type("80", "Return", "ctrl+z", "ctrl+z", "ctrl+shift+z", "ctrl+shift+z")
    panel.click("curvature", RESET_X)
    player.point_at(SIZE[0] - 2, 2)
    wait_beside_the_panel(player, "pattern:grey", "--set", "look.glow=80")
    player.click(520, 45)  # Reset all.
    panel.turn_to("close")
    player.wait_for_picture(expected("pattern:grey", size=SIZE))


def test_save_as_writes_what_differs_and_asks_before_it_replaces(play, tmp_path):
    player, panel = opened(play, "pattern:grey", "--set", "gun.gamma=2.1")
    panel.slide("glow", (300, 100))
    panel.choose_monitor(2)
    player.press("2")
    (tmp_path / "quiet.toml").write_text("mine")
    player.click(600, 564)
    panel.type("quiet", "Return")
    player.wait_to_see(shows_a_refusal, "the question")
    assert (tmp_path / "quiet.toml").read_text() == "mine"
    player.click(430, 564)
    wait_for(lambda: (tmp_path / "quiet.toml").read_text() != "mine")
    assert tomllib.loads((tmp_path / "quiet.toml").read_text()) == {
        "format": 1, "base": "arcade-20", "look": {"glow": 0}, "controls": {"contrast": 82}, "gun": {"gamma": 2.1}}


def test_the_framing_rows_and_esc_in_a_list(play, clips):
    art = clips / "art.png"
    player, panel = opened(play, art)
    panel.scroll_past_the_monitors()
    panel.click("mode")
    player.press("Escape")
    panel.choose("pixels", 1)
    panel.choose("fit", 1)
    player.point_at(SIZE[0] - 2, 2)
    wait_beside_the_panel(player, art, "--pixels", "off", "--fit", "cover")
    panel.choose("crop", 2)
    panel.type("512:768", "Return")
    panel.click("fill")
    panel.choose("lines", 1)
    player.point_at(SIZE[0] - 2, 2)
    wait_beside_the_panel(player, art, "--pixels", "off", "--crop", "512:768", "--lines", 200, "--fill")
    player.press("Escape")
    player.wait_to_see(lambda picture: not is_open(picture), "the panel to close")


def test_dragging_a_slider_does_not_drop_the_sound(play, clips):
    player, panel = opened(play, clips / "long.mkv", "--monitor", "arcade-20", "--set", "tube.bezel=false")
    wait_for(lambda: player.sound().any())
    panel.slide("curvature", *[(WIDGETS_X + 4 * step % 80, panel.rows["curvature"]) for step in range(120)])
    sound = player.sound()
    heard = sound[np.flatnonzero(sound)[0]:]
    assert len(heard) > SOUND_RATE / 2 and heard.min() > 0.24


def test_an_edit_shows_and_a_broken_one_keeps_the_monitor(play, tmp_path):
    file = tmp_path / "mine.toml"
    file.write_text("[controls]\ncontrast = 70\n")
    player = play("pattern:grey", "--monitor", file, size="640x480")
    player.wait_for_picture(expected("pattern:grey", monitor=file))
    player.press("1", "4")
    (tmp_path / "new").write_text("[controls]\ncontrast = 30\n[look]\nglow = 90\n")
    (tmp_path / "new").rename(file)
    edited = expected("pattern:grey", "--set", "controls.brightness=52", monitor=file)
    player.wait_for_picture(edited)

    def shows_error(picture):
        return (picture[:100, :, 0] > picture[:100, :, 2] + 90).sum() > 100

    good = file.read_text()
    for broken in ("[controls]\ncontrast = 300\n", ""):
        file.write_text(broken)
        player.wait_to_see(lambda picture: shows_error(picture) and np.array_equal(picture[200:], edited[200:]))
        file.write_text(good)
        player.wait_for_picture(edited)
    player.quit()
    assert len(player.said) == 2 and "mine.toml:2" in player.said[0] and "is empty" in player.said[1]


def test_an_edit_beats_older_adjustments_and_each_is_told(play, tmp_path):
    file = tmp_path / "mine.toml"
    file.write_text("[controls]\ncontrast = 70\n")

    def shows(*controls, then=()):
        player = play("pattern:grey", "--monitor", file, size="640x480")
        player.wait_for_picture(expected("pattern:grey", *(f"--set=controls.{each}" for each in controls)))
        player.press(*then, "q")
        player.wait_for_exit()
        return player.said

    assert shows("contrast=70", then="14") == []
    said, = shows("contrast=68", "brightness=52")
    assert "adjustments" in said and "--no-config" in said
    file.write_text("[controls]\ncontrast = 40\n")
    said, = shows("contrast=40", "brightness=52")
    assert "newer" in said and "controls.contrast" in said


def test_an_auto_size_that_would_crop_lasts_for_one_file(play, clips, tmp_path):
    player = play(clips / "letterbox.png", clips / "full.png", size="640x480")
    player.wait_to_see(lambda picture: picture[240, 320].max() > 100 and picture[65, 320].max() < 60)
    player.press("a")
    player.wait_to_see(lambda picture: picture[65, 320].max() > 100, "the enlarged picture")
    player.press("greater")
    player.wait_for_picture(expected(clips / "full.png"))
    player.press("less", "a")
    player.wait_to_see(lambda picture: picture[65, 320].max() > 100 and picture[15:40, 15:250].max() > 240)
    player.quit()
    assert not (tmp_path / "config").exists()


def test_a_cropping_size_that_was_saved_is_pointed_out(play, tmp_path):
    saved = tmp_path / "config/flyback/multisync-17.toml"
    saved.parent.mkdir(parents=True)
    saved.write_text('format = 1\n[modes."640x480@60"]\nvsize = 100\n')
    player = play("pattern:grey", "--duration", 0.1)
    player.wait_for_exit()
    assert len(player.said) == 1 and "controls.vsize" in player.said[0] and str(saved) in player.said[0]


def hashes(path):
    return ffmpeg("-i", path, "-map", 0, "-f", "streamhash", "-")


def test_an_export_is_what_the_window_showed_and_what_its_command_gives(play, clips, tmp_path):
    film, taken, exported = clips / "it's a film.mkv", tmp_path / "it's a film-crt.mp4", "it's a film-crt-2.mp4"
    taken.write_text("mine")
    given = ["--set", "look.mask=80", "--audio-delay", 0.1, "--mode", "640x480@60"]
    player = play(film, "--keep-open", *given, stdout=subprocess.PIPE)
    modes = [line.split()[0] for line in flyback("list", "modes").stdout.splitlines()]
    player.press("r", "1", "plus", "e")
    command = player.process.stdout.readline().decode()
    wait_for((tmp_path / exported).exists, "the export")
    player.quit()
    assert player.process.stdout.read() == b"" and taken.read_text() == "mine"
    assert player.said == [f"flyback: Exported {exported}"]

    flyback("render", film, "-o", tmp_path / "by hand.mp4", "--size", "320x240", *given, "--audio-delay", 0.2,
            "--mode", modes[modes.index("640x480@60") + 1], "--set", "controls.contrast=78",
            "--sub", film.with_suffix(".srt"))
    assert hashes(tmp_path / exported) == hashes(tmp_path / "by hand.mp4")
    first = (tmp_path / exported).read_bytes()
    (tmp_path / exported).unlink()
    assert shlex.split(command)[1] == "render"
    subprocess.run(command, shell=True, cwd=tmp_path, check=True)
    assert (tmp_path / exported).read_bytes() == first


@pytest.mark.parametrize("key", ["e", "q"])
def test_an_export_that_is_stopped_at_once_leaves_a_playable_file(play, clips, tmp_path, key):
    player = play(clips / "long.mkv", stdout=subprocess.DEVNULL)
    player.press("e", key)
    wait_for((tmp_path / "long-crt.mp4").exists, "the export")
    player.quit() if key == "e" else player.wait_for_exit()
    assert 0 < len(examine(tmp_path / "long-crt.mp4").frames) < 1500
    assert len(player.said) == 1 and "Stopped long-crt.mp4" in player.said[0]


def test_an_export_that_fails_says_why(play, clips, tmp_path):
    film = tmp_path / "film.mkv"
    film.write_bytes((clips / "long.mkv").read_bytes())
    player = play(film, stdout=subprocess.DEVNULL)
    assert player.window
    film.unlink()
    player.press("e")
    player.quit()
    assert len(player.said) == 1 and "not exported" in player.said[0] and "film.mkv" in player.said[0]
