"""The player's clock, its sound, and what it does when it has nothing to do."""

import os
import signal
import subprocess
import threading
import time

import numpy as np
import pytest
from Xlib.error import XError

from clips import SOUND_RATE, card, check_card, encode_all, number_in, numbered, recipe, refusal
from desktop import wait_for
from harness import ffmpeg, flyback

IDEAL = ["--monitor", "ideal"]
PCM = ["-c:a", "pcm_s16le"]


def steady_sound(seconds):
    """A constant level, in which any gap shows."""
    return ["-f", "lavfi", "-i", f"aevalsrc=0.25|0.25:s={SOUND_RATE}:d={seconds}"]


@pytest.fixture(scope="module")
def clips(tmp_path_factory):
    return encode_all(tmp_path_factory.mktemp("clips"), {
        "five.mp4": recipe([card()] * 150, "-pix_fmt", "yuv420p", rate=30, beside=[steady_sound(5)]),
        "two.mkv": recipe(numbered(120), *PCM, rate=60, beside=[steady_sound(2)]),
        "late.mkv": recipe(numbered(8)[7:], *PCM, "-vf", "setpts=PTS+20/TB", "-fps_mode", "passthrough",
                           beside=[steady_sound(21)]),
        "song.flac": recipe([card()], "-c:v", "png", "-disposition:v", "attached_pic", beside=[steady_sound(60)]),
        "live.nut": recipe(numbered(250), *PCM, "-c:v", "rawvideo", "-pix_fmt", "gray", beside=[steady_sound(10)]),
        "live.y4m": recipe(numbered(250), "-pix_fmt", "gray")})


def at_least_once(attempts, check):
    """Other work on the machine can hold any player up, but it cannot make a wrong one right."""
    for _ in range(attempts - 1):
        try:
            return check()
        except (AssertionError, XError) as failure:
            print(failure)
    return check()


def heard_s(sound):
    """From the first sound to the last, and how much of that was silence."""
    loud = np.flatnonzero(sound > 0.1)
    return (loud[-1] + 1 - loud[0]) / SOUND_RATE, (loud[-1] + 1 - loud[0] - len(loud)) / SOUND_RATE


def test_a_film_plays_to_its_end_with_all_of_its_sound(play, clips):
    """Its timing is tested against a fake clock, in tests/player/player_test.cc."""
    player = play(clips / "five.mp4", *IDEAL)
    check_card(player.wait_to_see(lambda picture: picture[-1, -1].min() > 100))
    stats = player.wait_for_exit()
    assert stats["frames_shown"] + stats["frames_dropped"] == 150 and player.said == []
    lasted_s, silent_s = heard_s(player.sound())
    assert lasted_s - silent_s == pytest.approx(5, abs=0.03) and stats["seconds"] >= 4.9


def test_a_slow_monitor_drops_frames_and_keeps_the_sound(play, clips):
    def check():
        player = play(clips / "two.mkv", "--simd", "reference", "--size", "800x600")
        stats = player.wait_for_exit()
        assert stats["frames_dropped"] > 10 and stats["frames_shown"] + stats["frames_dropped"] == 120
        assert heard_s(player.sound()) == pytest.approx((2, 0), abs=0.03)

    at_least_once(8, check)


def test_a_slow_decoder_skips_pictures_and_keeps_the_sound(play, tmp_path):
    ffmpeg("-f", "lavfi", "-i", "color=white:2400x1800", "-frames:v", 1, tmp_path / "large.png")
    ffmpeg("-loop", 1, "-framerate", 100, "-t", 2.5, "-i", tmp_path / "large.png", *steady_sound(2.5),
           "-c:v", "copy", *PCM, tmp_path / "large.mkv")

    def check():
        player = play(tmp_path / "large.mkv", *IDEAL, "--threads", 1)
        stats = player.wait_for_exit()
        assert stats["frames_dropped"] > 100 and stats["frames_shown"] >= 3
        assert heard_s(player.sound()) == pytest.approx((2.5, 0), abs=0.03)

    at_least_once(8, check)


def test_no_audio_device_means_a_silent_film(play, clips):
    player = play(clips / "two.mkv", "--start", 1, "--duration", 0.5, *IDEAL,
                  environment={"SDL_AUDIODRIVER": "alsa", "ALSA_CONFIG_PATH": "/dev/null"})
    stats = player.wait_for_exit()
    assert 1 <= stats["frames_shown"] <= 30 and stats["seconds"] >= 0.5
    assert len(player.said) == 1 and "warning: there is no audio device" in player.said[0]


@pytest.mark.parametrize("how", ["is unplugged", "hangs"])
def test_the_film_goes_on_when_the_audio_device_fails(play, clips, tmp_path, how):
    """The device is a pipe, whose reader leaves or stops reading."""
    device = tmp_path / "device"
    os.mkfifo(device)
    player = play(clips / "five.mp4", *IDEAL, environment={"SDL_DISKAUDIOFILE": str(device)})
    with open(device, "rb") as reader:
        reader.read(8 * SOUND_RATE // 4)
        if how == "is unplugged":
            reader.close()
        stats = player.wait_for_exit()
    assert stats["frames_shown"] + stats["frames_dropped"] == 150
    assert len(player.said) == 1 and "the audio device has stopped" in player.said[0]


@pytest.mark.parametrize("ending", ["q", "SIGTERM", "next file"])
@pytest.mark.parametrize("pipe", ["-", "fifo"])
def test_a_silent_pipe_does_not_block_the_window(play, clips, tmp_path, pipe, ending):
    os.mkfifo(tmp_path / "fifo")
    player = play(clips / "two.mkv", pipe, "pattern:grey", "--duration", 0.2 if ending != "next file" else 30, *IDEAL,
                  stdin=subprocess.PIPE)
    # The notice that it is waiting is the only thing that darkens a white stripe's top.
    player.wait_to_see(lambda picture: picture[-1, 20].min() > 200 and picture[9, 9].max() < 100, "the notice")
    if ending == "next file":
        player.press("greater")
        wait_for(lambda: player.title().startswith("pattern:grey"), "the next file")
    player.process.send_signal(signal.SIGTERM) if ending == "SIGTERM" else player.press("q")
    player.wait_for_exit()


def test_a_still_stays_for_its_duration(play):
    stats = play("pattern:bars", "--duration", 0.4).wait_for_exit()
    assert stats["seconds"] >= 0.4 and stats["frames_shown"] == 1


def test_the_sound_starts_long_before_the_first_picture(play, clips):
    player = play(clips / "late.mkv", *IDEAL)
    player.wait_for_number(lambda number: number == 7)
    wait_for(lambda: player.sound_file.exists() and player.sound().any(), "the sound")


@pytest.mark.parametrize("source, options, keys", [
    ("five.mp4", ["--loop", "--monitor", "green-12"], ["space"]),
    ("song.flac", [], []),
    ("pattern:bars", [*IDEAL, "--mode", "12.273 640 656 714 780 480 486 492 525 interlace"], [])])
def test_a_paused_player_or_a_still_is_nearly_idle(play, clips, source, options, keys):
    player = play(source if ":" in source else clips / source, "--size", "720x540", *options)
    player.wait_to_see(np.any)
    for key in keys:
        player.press(key)
    wait_for(lambda: player.processor_share() < 0.05, "the player to go idle")


def test_noise_keeps_a_still_alive(play):
    player = play("pattern:grey", *IDEAL, "--set", "signal.noise_v=0.05")
    picture = player.wait_to_see(np.any)
    for _ in range(5):
        picture = player.wait_to_see(lambda seen, last=picture: not np.array_equal(seen, last))


@pytest.mark.parametrize("name", ["live.y4m", "live.nut"])
def test_a_live_source_that_stalls_leaves_no_delay(play, clips, name):
    """The source runs at 25 frames a second, but from 1 s to 2 s nothing gets through."""
    data = (clips / name).read_bytes()

    def check():
        player = play("-", *IDEAL, stdin=subprocess.PIPE, bufsize=0)
        started_s, done = time.monotonic(), threading.Event()

        def send():
            sent = 0
            while not done.wait(0.02):
                now_s = time.monotonic() - started_s
                if not 1 < now_s < 2:
                    sent += player.process.stdin.write(data[sent:int(len(data) * now_s / 10)])

        def delay_s():
            return time.monotonic() - started_s - number_in(player.screenshot()) / 25

        sender = threading.Thread(target=send)
        sender.start()
        try:
            player.wait_for_number(lambda number: number > 0)
            first_delay_s = delay_s()
            assert first_delay_s < 0.8  # Or the stall would pass unnoticed.
            player.wait_for_number(lambda number: number > 50)
            wait_for(lambda: delay_s() < first_delay_s + 0.3 or time.monotonic() - started_s > 9)
            assert time.monotonic() - started_s < 9
        finally:
            done.set()
            sender.join()
        player.quit()  # While the pipe is open and silent.

    at_least_once(8, check)


def test_with_no_display_play_points_to_render(clips):
    hidden = {name: value for name, value in os.environ.items()
              if name not in ("DISPLAY", "WAYLAND_DISPLAY", "SDL_VIDEODRIVER", "XDG_RUNTIME_DIR")}
    assert "flyback render" in refusal(clips / "two.mkv", env=hidden)


def test_inputs_that_cannot_be_played(tmp_path):
    (tmp_path / "empty.mp4").touch()
    assert "empty.mp4: is empty" in refusal("play", tmp_path / "empty.mp4")
    lines = flyback("play", tmp_path / "empty.mp4", tmp_path / "gone.mp4", status=1).stderr.splitlines()
    assert "gone.mp4: no such file" in lines[1] and "none of the 2 inputs" in lines[2]
