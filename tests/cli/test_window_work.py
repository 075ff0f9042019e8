"""A first sitting by mouse: open a file, export it, and find the monitor again the next time."""

import shlex
import subprocess
import tomllib

import numpy as np
import pytest

from clips import SOUND_RATE, encode_all, examine, launch, numbered, recipe, refusal, rendered
from desktop import Player, wait_for
from harness import read_image
from panel import ACCENT, PICTURE, SIZE, Panel, is_open

IDEAL = ["--monitor", "ideal"]
# Of the bar in a window of SIZE.
BUTTONS_Y = 550
BUTTONS_X = {"pause": 14, "faster": 395, "export": 590}


@pytest.fixture(scope="module")
def clips(tmp_path_factory):
    folder = tmp_path_factory.mktemp("clips")
    (folder / "more").mkdir()
    tone = ["-f", "lavfi", "-i", f"aevalsrc=0.5*sin(2*PI*1000*t)|0:s={SOUND_RATE}:d=120"]
    return encode_all(folder, {
        "slow.mkv": recipe(numbered(120), "-g", 10, "-c:a", "pcm_s16le", rate=1, beside=[tone]),
        "more/a still.png": recipe(numbered(8)[7:])})


def test_flyback_alone_asks_for_a_file_on_the_last_monitor_with_its_look(play, desktop, clips, tmp_path, monkeypatch):
    assert "--help" in refusal(status=2)
    player = play("pattern:grey", size="%dx%d" % SIZE)
    player.press("t")
    panel = Panel(player)
    panel.find_tune_rows()
    panel.slide("curvature", (300, 100))
    player.press("c", "c")
    player.quit()
    saved = {path.stem: tomllib.loads(path.read_text())["look"]["curvature"]
             for path in tmp_path.glob("config/flyback/*")}
    assert saved == {"multisync-17": 0, "arcade-20": 0}

    monkeypatch.setattr("desktop.launch", lambda *_, **options: launch(**{**options, "cwd": clips}))
    player = Player(desktop, tmp_path, [], {})
    with player.process:
        try:
            empty = player.wait_to_see(lambda picture: tuple(picture[340, 300]) == ACCENT, "the invitation")
            player.click(400, 340)
            player.wait_to_see(is_open, "the list of files")
            player.click(600, 66)  # The folder, and then the one file in it.
            player.click(660, 66)
            wanted = rendered(clips / "more/a still.png", "--set", "look.curvature=0", monitor="arcade-20",
                              size=empty.shape[1::-1])[0]
            player.wait_for_picture(wanted)
        finally:
            player.process.kill()


def test_a_last_monitor_that_is_gone_is_told(play, tmp_path):
    (mine := tmp_path / "mine.toml").write_text("format = 1\n")
    play("pattern:grey", "--monitor", "mine.toml", "--duration", 0.05).wait_for_exit()
    mine.unlink()
    player = play("--keep-open")
    player.quit()
    assert len(player.said) == 1 and str(mine) in player.said[0] and "multisync-17" in player.said[0]


def test_a_typed_path_opens_and_a_still_is_exported_as_a_picture(play, clips, tmp_path):
    player = play("pattern:grey", *IDEAL, stdout=subprocess.PIPE)
    player.press("ctrl+o")
    Panel(player).type("nowhere", "Return")
    Panel(player).type(str(clips / "more/a still.png"), "Return")
    player.wait_for_number(lambda number: number == 7)
    player.press("e")
    assert "--pixels" not in player.process.stdout.readline().decode()
    wait_for((tmp_path / "a still-crt.png").exists, "the export")
    wanted = rendered(clips / "more/a still.png", size=(320, 240))[0]
    assert np.array_equal(read_image(tmp_path / "a still-crt.png"), wanted)


def test_an_export_outlasts_the_film(play, clips, tmp_path):
    player = play(clips / "slow.mkv", "--duration", 50, *IDEAL, size="160x120", stdout=subprocess.DEVNULL)
    player.press("e", "Up")
    player.wait_for_exit()
    assert player.said == ["flyback: Exported slow-crt.mp4"] and len(examine(tmp_path / "slow-crt.mp4").frames) == 50


def test_the_buttons_and_an_export_with_every_choice(play, clips, tmp_path):
    (tmp_path / "a folder").mkdir()
    player = play(clips / "slow.mkv", *IDEAL, size="%dx%d" % SIZE, stdout=subprocess.PIPE)
    player.wait_to_see(np.any)
    player.click(BUTTONS_X["pause"], BUTTONS_Y)
    player.press("Down", "Right")
    player.click(BUTTONS_X["export"], BUTTONS_Y)
    panel = Panel(player)
    panel.find_export_rows()
    fifth = rendered(clips / "slow.mkv", "--start", 5, "--frames", 1, size=PICTURE)[0]
    player.wait_for_picture(fifth, np.s_[200:400, :PICTURE[0]])
    panel.choose("format", 4)
    panel.choose("size", 7)
    panel.type("96x72", "Return")
    panel.click("from", 625)
    panel.choose("largest", 1)
    panel.click("folder", 625)
    player.click(450, 66)
    panel.click_main_button()
    panel.find_export_rows()
    panel.click("to")
    panel.type("0:08")
    panel.click_main_button()
    words = shlex.split(player.process.stdout.readline().decode())
    assert words[words.index("--max-size") + 1] == "5M"
    wait_for((tmp_path / "a folder/slow-crt.gif").exists, "the export")
    assert [words[words.index(flag) + 1] for flag in ("--size", "--start", "--duration")] == ["96x72", "5", "3"]
    assert len(examine(tmp_path / "a folder/slow-crt.gif").frames) == 3


def test_at_another_speed_the_sound_keeps_its_pitch(play, clips):
    player = play(clips / "slow.mkv", *IDEAL, size="%dx%d" % SIZE)
    player.wait_to_see(np.any)
    player.click(BUTTONS_X["faster"], BUTTONS_Y, times=2)
    player.press(*["bracketright"] * 3)
    start = player.wait_for_number(lambda number: number > 1)
    heard_before = len(player.sound())
    end = player.wait_for_number(lambda number: number >= start + 6)
    sound = player.sound()[heard_before:]
    assert np.count_nonzero(sound) / SOUND_RATE < (end - start) / 2
    assert np.abs(np.fft.rfft(sound[-SOUND_RATE // 2:])).argmax() * 2 == pytest.approx(1000, abs=4)


def test_the_window_grows_for_the_panel_and_gives_the_room_back(play):
    player = play("pattern:grey", "--portrait", *IDEAL, size=None)
    alone = player.wait_to_see(lambda picture: picture.mean() > 50)
    player.press("t")
    player.wait_to_see(lambda picture: is_open(picture) and np.array_equal(picture[:, :alone.shape[1]], alone), "both")
    player.press("t")
    player.wait_for_picture(alone)
