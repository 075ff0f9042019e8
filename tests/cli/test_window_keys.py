"""The player's keys, pressed in a real window."""

import numpy as np
import pytest

from clips import SOUND_RATE, card, encode_all, numbered, recipe, rendered
from desktop import SCREEN, wait_for
from harness import ffmpeg, flyback, read_image, write_image

IDEAL = ["--monitor", "ideal"]
TONE = ["-f", "lavfi", "-i", f"aevalsrc=0.5*sin(2*PI*1000*t)|0:s={SOUND_RATE}:d=120"]


@pytest.fixture(scope="module")
def clips(tmp_path_factory):
    """In slow.mkv a frame lasts a second, so its number is the time."""
    return encode_all(tmp_path_factory.mktemp("clips"), {
        "slow.mkv": recipe(numbered(120), "-g", 10, "-c:a", "pcm_s16le", rate=1, beside=[TONE]),
        "short.mkv": recipe(numbered(4)[1:], rate=10),
        "é 100%.png": recipe(numbered(201)[200:]),
        "dark.mkv": recipe(np.zeros((60, 48, 64, 3), np.uint8), rate=1)})


def test_pause_step_and_seek(play, clips):
    player = play(clips / "slow.mkv", "--start", 10, *IDEAL)
    player.wait_for_number(lambda number: number >= 10)
    # However long the keys took, a minute back is the start.
    player.press("space", "Down")
    player.wait_for_number(lambda number: number == 0)
    for keys, frame in [(["period"] * 6, 6), (["comma"] * 2, 4), (["period"], 5), (["Right"] * 2, 15),
                        (["Left"], 10), (["Up"], 70)]:
        player.press(*keys)
        player.wait_for_number(lambda number: number == frame)
    player.press("period", "p")
    assert player.wait_for_number(lambda number: number > 71) < 100
    player.press("Up")
    player.wait_for_exit()
    assert player.said == []


def test_volume_and_mute(play, clips):
    player = play(clips / "slow.mkv", "--mute", *IDEAL)

    def wait_to_hear(peak):
        wait_for(lambda: len(sound := player.sound()) > 4800
                 and np.abs(sound[-4800:]).max() == pytest.approx(peak, abs=0.003), f"a level of {peak}")

    assert player.window
    wait_for(player.sound_file.exists)
    wait_to_hear(0)
    assert not player.sound().any()
    for keys, peak in [(["m"], 0.5), (["9"] * 4, 0.5 * 0.8**3), (["0"] * 2, 0.5 * 0.9**3), (["space"], 0),
                       (["space"], 0.5 * 0.9**3), (["m"], 0)]:
        player.press(*keys)
        wait_to_hear(peak)


def test_next_previous_loop_and_drop(play, clips, tmp_path):
    still = clips / "é 100%.png"
    player = play(still, tmp_path / "gone.mp4", clips / "slow.mkv", *IDEAL)
    player.wait_for_number(lambda number: number == 200)
    assert player.title() == "é 100%.png - flyback"
    player.press("greater")
    wait_for(lambda: player.title().startswith("slow.mkv"))
    player.press("less")
    player.wait_for_number(lambda number: number == 200)
    player.press("L")
    player.drop(clips / "short.mkv")
    for frame in [3, 1, 3, 1]:
        player.wait_for_number(lambda number: number == frame)
    player.press("L")
    wait_for(lambda: player.title().startswith("slow.mkv"))
    player.drop(still)
    player.wait_for_number(lambda number: number == 200)
    player.press("q")
    player.wait_for_exit(status=1)
    assert len(player.said) == 1 and "gone.mp4: no such file" in player.said[0]


def test_loop_and_fullscreen_from_the_command_line_and_the_power_key(play, clips):
    player = play(clips / "short.mkv", "--loop", "--fullscreen", *IDEAL)
    player.wait_to_see(lambda picture: picture.shape[1::-1] == SCREEN)
    for frame in [3, 1, 3]:
        player.wait_for_number(lambda number: number == frame)
    player.press("P")
    player.wait_to_see(lambda picture: picture.max() < 10, "the dark")


def test_a_seek_that_fails_leaves_the_film_playing(play, clips, tmp_path):
    (link := tmp_path / "link.mkv").symlink_to(clips / "slow.mkv")
    player = play(link, "--start", 1, *IDEAL)
    frame = player.wait_for_number(lambda number: number > 0)
    link.unlink()
    player.press("Up")
    assert player.wait_for_number(lambda number: number > frame) < 60
    player.quit()
    assert len(player.said) == 1 and "link.mkv: no such file" in player.said[0]


def test_the_picture_is_drawn_at_the_windows_own_size(play, desktop, tmp_path):
    player = play("pattern:crosshatch")

    def wait_for_size(size):
        expected = rendered("pattern:crosshatch", size=size, monitor="multisync-17")[0]
        player.wait_to_see(lambda seen: seen.shape == expected.shape and np.abs(seen - expected).max() <= 1, size)
        return expected

    wait_for_size((320, 240))
    player.press("f")
    wait_for_size(SCREEN)
    player.press("Escape")
    wait_for(lambda: player.screenshot().shape == (240, 320, 3))
    desktop.xdotool("windowsize", player.window.id, 333, 201)
    expected = wait_for_size((333, 201))
    player.press("s", "s")
    wait_for((tmp_path / "flyback-shot0002.png").exists)
    assert np.abs(read_image(tmp_path / "flyback-shot0001.png").astype(int) - expected).max() <= 1


def test_overlays(play, tmp_path):
    greys = np.repeat([[0], [255], [60], [60]], 3, axis=1)
    player = play(write_image(tmp_path / "card.ppm", card(corners=greys)), *IDEAL, "--size", "640x480",
                  "--set", "tube.mask=grille")
    plain = player.wait_to_see(lambda picture: picture[100, 400:500].max() > 100)

    def showing(key, condition):
        player.press(key)
        picture = player.wait_to_see(condition, key)
        player.press(key)
        player.wait_to_see(lambda seen: np.array_equal(seen, plain), f"{key} to go")
        return picture

    split = showing("b", lambda picture: (picture[300:460, 20:300] == 60).all())
    assert np.array_equal(split[:, 330:], plain[:, 330:]) and not (plain[300:460, 20:300] == 60).all()

    def is_yellow(picture):
        return (picture[..., 0] > 200) & (picture[..., 2] < 130) & (picture[..., 1] > 180)

    showing("h", lambda picture: is_yellow(picture[:, 110:220]).any(axis=1).sum() > 100)

    def trace_rise(panel):
        """From the left half of the picture to the right, in pixels."""
        heights = [np.argmax(panel[:, x, 2] - panel[:, x, 0]) for x in (220, 480)]
        return heights[0] - heights[1] if (panel[:, [220, 480], 2].max(axis=0) > 100).all() else None

    player.point_at(400, 100)
    showing("o", lambda picture: (trace_rise(picture[320:]) or 0) > 40)
    player.point_at(400, 400)
    showing("o", lambda picture: trace_rise(picture[30:160]) == 0)

    player.point_at(480, 240)
    close_up = rendered(tmp_path / "card.ppm", "--set", "tube.mask=grille", "--zoom", "24@0.75,0.5", size=(213, 160))[0]
    below = np.s_[260:400]

    def shows_the_close_up(picture):
        """Above and below the edge in it, and but for where its stripes fall."""
        return all(np.abs(np.percentile(picture[12:172, 415:628][rows, 5:-5], [10, 50, 90])
                          - np.percentile(close_up[rows, 5:-5], [10, 50, 90])).max() < 12 for rows in (np.s_[5:60], np.s_[100:155]))

    loupe = showing("z", shows_the_close_up)
    assert np.array_equal(loupe[below], plain[below])

    player.press("b")
    player.drag((322, 100), (200, 300), (100, 300))
    player.wait_to_see(lambda picture: (picture[300:400, 20:90] == 60).all()
                       and np.array_equal(picture[300:400, 110:], plain[300:400, 110:]), "the divider to move")


def test_cycling_monitors_and_modes(play, bench):
    own = bench.text_file('format = 1\nbase = "ideal"\n[controls]\nred = 0\n', "toml")
    player = play("pattern:burst", "--monitor", own)

    def wait_to_match(monitor, *options):
        expected = rendered("pattern:burst", *options, size=(320, 240), monitor=monitor)[0]
        player.wait_to_see(lambda seen: np.abs(seen - expected)[60:].max() <= 1, monitor)

    wait_to_match(own)
    player.press("c")
    wait_to_match("multisync-17")
    player.press("C")
    wait_to_match(own)
    modes = [line.split()[0] for line in flyback("list", "modes").stdout.splitlines()]
    player.press("R", "R", "r")
    wait_to_match(own, "--mode", modes[modes.index("640x480@60") - 1])


def test_subtitles_come_and_go(play, clips, bench):
    subtitles = bench.text_file("1\n00:00:00,000 --> 00:01:00,000\nWords\n", "srt")
    player = play(clips / "dark.mkv", "--sub", subtitles, *IDEAL)
    for shown in [True, False, True]:
        player.wait_to_see(lambda picture: (picture[180:].max() > 100) == shown)
        player.press("v")


@pytest.mark.parametrize("kind, at_first", [("beside", True), ("default", True), ("other", False), ("none", False)])
def test_the_usual_subtitles_show_unasked(play, clips, bench, kind, at_first):
    subtitles, film = bench.text_file("1\n00:00:00,000 --> 00:01:00,000\nWords\n", "srt"), bench.new_path("mkv")
    inside = ["-i", subtitles, "-disposition:s:0", "default" if kind == "default" else 0]
    ffmpeg("-i", clips / "dark.mkv", *inside * (kind in ["default", "other"]), "-c", "copy", film)
    if kind == "beside":
        subtitles.rename(film.with_suffix(".en.srt"))
    player = play(film, *IDEAL)
    player.wait_to_see(lambda picture: (picture[180:].max() > 100) == at_first)
    player.press("v")
    notice = player.wait_to_see(lambda picture: picture[:30].max() > 150
                                and (picture[180:].max() > 100) == (kind == "other"), "the notice")
    # "No subtitles" begins with a capital and a small letter, where "Subtitles" has no gap.
    lit = (notice[8:20, 8:34].max(axis=(0, 2)) > 110).astype(int)
    assert ("000" in "".join(map(str, lit)).strip("0")) == (kind == "none")


def test_fill_follows_the_window(play, bench):
    player = play("pattern:crosshatch", "--fill", "--no-config")
    for width, height in [(320, 240), (300, 500), (640, 300)]:
        player.desktop.xdotool("windowsize", player.window.id, width, height)
        wanted = bench.picture("pattern:crosshatch", "--fill", "--size", f"{width}x{height}")
        player.wait_to_see(lambda picture: picture.shape == wanted.shape and np.abs(picture - wanted).max() <= 2)


def test_a_folder_plays_in_natural_order(play, tmp_path):
    (tmp_path / "in").mkdir()
    for number in [10, 9, 1]:
        write_image(tmp_path / f"in/shot {number}.ppm", numbered(11)[number])
    player = play(tmp_path / "in", *IDEAL)
    for number in [1, 9, 10]:
        player.wait_for_number(lambda seen: seen == number)
        player.press("greater")


def test_the_bus_trace_goes_on_with_the_next_monitor(play, tmp_path):
    player = play("pattern:grey", "--trace-bus", "trace.txt")
    first = player.wait_to_see(np.any)
    player.press("c")
    player.wait_to_see(lambda picture: picture[120, 160, 2] < first[120, 160, 2] - 40, "the amber monitor")
    player.quit()
    before, after = (tmp_path / "trace.txt").read_text().split("amber-12")
    assert "@0x44" in before and "@0x6e" not in before and "@0x6e" in after  # A TDA4887PS, then a TDA9206.
