"""The mouse, the tracks, and a window that stays, worked with a real pointer and keys."""

import signal
import subprocess
import time

import numpy as np
import pytest
from Xlib import X

from clips import SOUND_RATE, encode_all, numbered, recipe, refusal, rendered
from desktop import SCREEN, Player, new_desktop, wait_for

IDEAL = ["--monitor", "ideal"]
CHAPTERS = ";FFMETADATA1\n" + "".join(f"[CHAPTER]\nTIMEBASE=1/1\nSTART={start}\nEND={end}\ntitle=Part\n"
                                      for start, end in [(0, 20), (20, 60), (60, 80)])


def tone(level):
    return ["-f", "lavfi", "-i", f"aevalsrc={level}*sin(2*PI*1000*t)|0:s={SOUND_RATE}:d=80"]


@pytest.fixture(scope="module")
def clips(tmp_path_factory):
    """In slow.mkv a frame lasts a second, so its number is the time, and four pixels of the bar."""
    folder = tmp_path_factory.mktemp("clips")
    (folder / "chapters.txt").write_text(CHAPTERS)
    for name, words in [("narrow", "I"), ("wide", "MMMMMMMMMMMM")]:
        (folder / f"{name}.srt").write_text(f"1\n00:00:00,000 --> 00:01:20,000\n{words}\n")
    encode_all(folder, {
        "plain.mkv": recipe(numbered(80), "-g", 10, "-c:a", "pcm_s16le", rate=1, beside=[tone(0.5), tone(0.25)]),
        "short.mkv": recipe(numbered(4)[1:], rate=10),
        "dark.mkv": recipe(np.zeros((80, 240, 320, 3), np.uint8), rate=1,
                           beside=[["-i", folder / "narrow.srt"], ["-i", folder / "wide.srt"]])})
    subprocess.run(["ffmpeg", "-v", "error", "-i", "plain.mkv", "-i", "chapters.txt", "-map", "0", "-map_chapters", "1",
                    "-c", "copy", "slow.mkv"], cwd=folder, check=True)
    return folder


def wait_to_hear(player, peak):
    wait_for(lambda: player.sound_file.exists() and len(sound := player.sound()) > 4800
             and np.abs(sound[-4800:]).max() == pytest.approx(peak, abs=0.003), f"a level of {peak}")


def paused_at_the_start(play, *arguments):
    player = play(*arguments, *IDEAL)
    player.press("space", "Down")
    return player


def test_the_bar_shows_the_place_and_the_chapters_and_then_costs_nothing(play, clips):
    player = paused_at_the_start(play, clips / "slow.mkv")
    player.click(162, 225)
    player.wait_for_number(lambda number: number == 40)

    def shows_the_bar(picture):
        if not (is_shown := picture[232, 300].max() in range(40, 100)):  # A slow seek outlasts it.
            player.point_at(162, 226)
            player.point_at(162, 225)
        return is_shown

    picture = player.wait_to_see(shows_the_bar)
    bar = picture[232]
    assert np.flatnonzero(np.abs(bar - 230).max(axis=1) < 2).max() == 161
    assert np.flatnonzero(bar[:, 0] > bar[:, 2] + 200).tolist() == [79, 80, 239, 240]
    player.wait_for_picture(rendered(clips / "slow.mkv", "--start", 40, "--frames", 1, size=(320, 240))[0])
    wait_for(lambda: player.processor_share() < 0.05, "an idle player")
    player.drag((10, 239), (100, 239), (282, 100))
    player.wait_for_number(lambda number: number == 70)
    for key, frame in [("Next", 60), ("Next", 20), ("Prior", 60)]:
        player.press(key)
        player.wait_for_number(lambda number: number == frame)


def test_a_click_on_the_bar_leaves_a_film_playing(play, clips):
    player = play(clips / "slow.mkv", *IDEAL)
    player.wait_for_number(lambda number: number > 0)
    player.click(242, 230)
    player.wait_for_number(lambda number: number in (61, 62))


def test_a_click_counts_when_a_busy_player_learns_of_it_together_with_the_focus(play, clips, desktop):
    player = paused_at_the_start(play, clips / "slow.mkv")
    player.process.send_signal(signal.SIGSTOP)
    for window in (desktop.root, player.window):
        window.set_input_focus(X.RevertToParent, X.CurrentTime)
    desktop.server.sync()
    player.click(162, 225)
    player.process.send_signal(signal.SIGCONT)
    player.wait_for_number(lambda number: number == 40)


def test_click_double_click_and_wheel(play, clips):
    player = play(clips / "slow.mkv", *IDEAL)
    wait_to_hear(player, 0.5)
    player.click(100, 100, times=4, button=5)
    wait_to_hear(player, 0.5 * 0.8**3)
    player.click(100, 100, button=4)
    wait_to_hear(player, 0.5 * 0.85**3)
    player.click(100, 100)
    wait_to_hear(player, 0)
    player.click(200, 100)
    wait_to_hear(player, 0.5 * 0.85**3)
    player.click(100, 150, times=2)
    player.wait_to_see(lambda picture: picture.shape[1::-1] == SCREEN, "full screen")
    before = player.wait_for_number(lambda number: number > 0)
    player.wait_for_number(lambda number: number > before)


def test_the_keys_for_the_tracks(play, clips):
    player = play(clips / "slow.mkv", *IDEAL)
    for level in (0.5, 0.25, 0.5):
        wait_to_hear(player, level)
        player.press("numbersign")

    player = play(clips / "dark.mkv", "--sub", 0, *IDEAL)
    for widths in (range(1, 20), range(80, 320), [0], range(1, 20)):
        player.wait_to_see(lambda picture: (picture[180:].max(axis=(0, 2)) > 100).sum() in widths, "the subtitles")
        player.press("j")


def test_keep_open_stays_on_the_last_frame_and_plays_again(play, clips):
    player = play(clips / "short.mkv", "--keep-open", *IDEAL)
    player.wait_for_number(lambda number: number == 3)
    wait_for(lambda: player.processor_share() < 0.05, "an idle player")
    player.press("comma")
    player.wait_for_number(lambda number: number == 2)
    player.press("space")
    player.wait_for_number(lambda number: number == 3)
    wait_for(lambda: player.processor_share() < 0.05, "an idle player")
    player.drop(clips / "slow.mkv")
    player.wait_for_number(lambda number: number == 4)
    player.quit()


def test_an_empty_window_asks_for_a_file(play, clips):
    assert "--keep-open" in refusal("play", status=2)
    player = play("--keep-open", *IDEAL)
    player.wait_to_see(lambda picture: (picture[100:140].min(axis=2) > 150).sum() > 100, "the invitation")
    assert player.title() == "flyback"
    player.press("e", "Right", "greater", "period", "v", "j", "numbersign", "plus", "Prior")
    player.drop(clips / "short.mkv")
    player.wait_for_picture(rendered(clips / "short.mkv", size=(320, 240))[-1])
    player.quit()
    assert player.said == []


def test_only_a_key_that_steps_a_value_repeats(play, clips, desktop, tmp_path):
    player = paused_at_the_start(play, clips / "slow.mkv")
    for key, held_until in [("s", lambda: time.sleep(1.5)),
                            ("period", lambda: player.wait_for_number(lambda number: number > 5))]:
        desktop.xdotool("keydown", key)
        try:
            held_until()
        finally:
            desktop.xdotool("keyup", key)
    player.quit()
    assert [path.name for path in tmp_path.glob("*.png")] == ["flyback-shot0001.png"]


@pytest.mark.parametrize("locale", ["C.UTF-8", "C"])
def test_letter_keys_work_under_a_russian_layout(clips, tmp_path, locale):
    s_key, period_key, q_key = 39, 60, 24  # X's codes for those places.
    with new_desktop(tmp_path) as russian:
        russian.xdotool("key", "shift")  # The test keyboard brings its own layout, at its first key.
        subprocess.run(["setxkbmap", "-display", russian.name, "ru"], check=True)
        player = Player(russian, tmp_path, [clips / "slow.mkv", *IDEAL], {"LC_ALL": locale})
        with player.process:
            try:
                player.press("space", "Down", period_key, period_key, s_key)
                player.wait_for_number(lambda number: number == 2)
                player.press(q_key)
                player.wait_for_exit()
            finally:
                player.process.kill()
    assert len(list(tmp_path.glob("*.png"))) == 1


def test_the_first_window_fits_the_desktop_with_its_title_bar(tmp_path):
    with new_desktop(tmp_path, title_bars="yes") as framed:
        player = Player(framed, tmp_path, ["pattern:grey", *IDEAL], {}, size=None)
        with player.process:
            try:
                height, width = player.wait_to_see(lambda picture: picture.mean() > 50).shape[:2]
                left, right, top, bottom = framed.property_of(player.window, "_NET_FRAME_EXTENTS")
                corner = framed.root.translate_coords(player.window, 0, 0)
            finally:
                player.process.kill()
    assert top > 10 and top + height + bottom == SCREEN[1] and corner.y == top
    assert width == pytest.approx(height * 4 / 3, abs=1) and left <= corner.x <= SCREEN[0] - width - right
