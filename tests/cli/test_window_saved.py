"""The monitor's own controls from the keyboard, and the file that keeps them."""

import shutil
import signal
import tomllib

import numpy as np
import pytest

from clips import rendered
from desktop import PATIENCE_S
from harness import ROOT, flyback


@pytest.fixture
def saved(tmp_path):
    return tmp_path / "config/flyback/multisync-17.toml"


@pytest.fixture(scope="module")
def preset():
    return tomllib.loads(flyback("show").stdout)["controls"]


def started(play, *options):
    player = play("pattern:grey", *options)
    return player, player.wait_to_see(lambda picture: picture[120, 160].max() > 30)


def has_blue_panel(rows):
    return (rows[..., 2] > rows[..., 0] + 50).mean() > 0.05


def test_contrast_and_brightness_keys_show_a_bar(play, saved, preset):
    player, plain = started(play)
    middle, settings = np.s_[100:140, 140:180], []
    for keys, control, change in [("1" * 8 + "22", "contrast", -12), ("4" * 8 + "333", "brightness", 10)]:
        settings += ["--set", f"controls.{control}={preset[control] + change}"]
        expected = rendered("pattern:grey", *settings, size=(320, 240), monitor="multisync-17")[0]
        assert change * (expected - plain)[middle].mean() > 30
        player.press(*keys)
        player.wait_to_see(lambda picture: abs((picture - expected)[middle].mean()) < 1
                           and has_blue_panel(picture[170:210]), control)
        plain = expected.astype(int)
    player.quit()
    controls = tomllib.loads(saved.read_text())["controls"]
    assert controls == {**preset, "contrast": preset["contrast"] - 12, "brightness": preset["brightness"] + 10}


def test_the_menu_is_saved_and_render_gives_what_the_window_showed(play, saved, preset):
    player, plain = started(play)
    player.press("Tab")
    player.wait_to_see(lambda picture: has_blue_panel(picture[80:160]), "the menu")
    # Contrast, then horizontal size.
    player.press("Return", *["Left"] * 3, "Escape", "Down", "Return", *["Left"] * 9, "Escape", "Escape")
    expected = rendered("pattern:grey", "--set", f"controls.contrast={preset['contrast'] - 6}",
                        "--set", f"controls.hsize={preset['hsize'] - 9}", size=(320, 240), monitor="multisync-17")[0]
    assert np.abs(expected - plain).max() > 30
    player.wait_to_see(lambda picture: np.array_equal(picture, expected), "the adjusted picture")
    player.process.terminate()
    player.wait_for_exit()

    assert tomllib.loads(saved.read_text())["format"] == 1 and list(saved.parent.iterdir()) == [saved]
    assert np.array_equal(rendered("pattern:grey", size=(320, 240), monitor=saved)[0], expected)
    assert np.array_equal(rendered("pattern:grey", size=(320, 240), monitor="multisync-17")[0], plain)
    play("pattern:grey").wait_to_see(lambda picture: np.array_equal(picture, expected), "the saved picture")


def test_set_beats_the_file_but_is_not_saved_and_no_config_ignores_it(play, saved, preset):
    saved.parent.mkdir(parents=True)
    saved.write_text("format = 1\n[controls]\ncontrast = 30\nred = 10\n")
    inode = saved.stat().st_ino
    player, picture = started(play, "--set", "controls.contrast=90")
    expected = rendered("pattern:grey", "--set", "controls.contrast=90", size=(320, 240), monitor=saved)[0]
    player.wait_to_see(lambda picture: np.array_equal(picture, expected))
    player.press("4")
    player.quit()
    text = saved.read_text()
    assert tomllib.loads(text)["controls"] == {**preset, "contrast": 30, "red": 10,
                                               "brightness": preset["brightness"] + 2}
    assert saved.stat().st_ino != inode  # Replaced whole, and not written over.

    player, picture = started(play, "--no-config")
    red, _, blue = picture[110:130, 150:170].mean(axis=(0, 1))
    assert red > expected[110:130, 150:170, 0].mean() / expected[110:130, 150:170, 2].mean() * blue + 5
    player.press("4")
    player.quit()
    assert saved.read_text() == text


@pytest.mark.parametrize("text, when", [("[controls\ncontrast = 3", "before"), ("", "before"),
                                        ("format = 2\n", "meanwhile")])
def test_a_damaged_file_is_reported_and_kept(play, saved, text, when):
    saved.parent.mkdir(parents=True)
    if when == "before":
        saved.write_text(text)
    player, _ = started(play)
    saved.write_text(text)
    player.press("1")
    player.quit()
    assert len(player.said) == 1 and str(saved) in player.said[0]
    assert saved.read_text() == text


def test_nothing_is_saved_unless_it_was_adjusted(play, saved, bench):
    player, _ = started(play, *bench.script_option("set controls.contrast=60\n"))
    player.quit()
    player, _ = started(play)
    player.press("Tab", "Tab")
    player.quit()
    assert not saved.parent.exists()


def test_adjustments_that_the_first_release_saved_are_used(play, saved):
    stored = ROOT / "tests/data/release-0.1/adjustments.toml"
    saved.parent.mkdir(parents=True)
    shutil.copy(stored, saved)
    expected, plain = (rendered("pattern:grey", size=(320, 240), monitor=monitor)[0].astype(int) for monitor in (stored, "multisync-17"))
    assert np.abs(expected - plain).mean() > 3
    player = play("pattern:grey")
    player.wait_to_see(lambda picture: (picture == expected).all())
    player.quit()
    assert player.said == [] and saved.read_bytes() == stored.read_bytes()


@pytest.mark.parametrize("name, monitor", [("mine.toml", None), ("multisync-17.toml", None), ("multisync-17.toml", "multisync-17")])
def test_a_monitor_file_in_our_own_folder_is_never_rewritten(play, saved, name, monitor):
    saved.parent.mkdir(parents=True)
    text = "# Mine.\n[controls]\ncontrast = 40\n"
    (mine := saved.with_name(name)).write_text(text)
    for contrast in [38, 36]:
        player, _ = started(play, "--monitor", monitor or mine)
        player.press("1")
        player.quit()
        (ours,) = set(saved.parent.iterdir()) - {mine}
        assert mine.read_text() == text and tomllib.loads(ours.read_text())["controls"]["contrast"] == contrast


def test_settings_are_saved_when_the_terminal_closes(play, saved, preset):
    player, _ = started(play)
    player.process.stderr.close()
    player.press("1")
    player.wait_to_see(lambda picture: has_blue_panel(picture[170:210]))
    player.drop(saved.with_name("missing.mp4"))
    player.process.send_signal(signal.SIGHUP)
    assert player.process.wait(PATIENCE_S) == 0
    assert tomllib.loads(saved.read_text())["controls"]["contrast"] == preset["contrast"] - 2
