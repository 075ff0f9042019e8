"""The RetroArch filter, in the packaged RetroArch: with a real game, and with a core that shows what it is given."""

import re
import shutil
import struct
import subprocess
from pathlib import Path

import numpy as np
import pytest

from art import saved, tile_art
from clips import encode
from desktop import SCREEN
from harness import FLYBACK, PRESETS, ROOT, SANITIZED, flyback, host_environment, read_image

FILTERS = FLYBACK.parent / "retroarch"
HOSTS = FLYBACK.parent / "tests/hosts"
SIZE = "%dx%d" % SCREEN
# No devices, no network, nothing saved and nothing drawn over the game. None of it bears on how the game is scaled.
TEST_RIG = dict(video_driver="gl", audio_driver="null", input_driver="null", input_joypad_driver="null",
                menu_driver="rgui",
                video_vsync="false", video_font_enable="false", menu_enable_widgets="false",
                config_save_on_exit="false",
                history_list_enable="false", network_cmd_enable="false", network_remote_enable="false",
                network_on_demand_thumbnails="false", netplay_public_announce="false", netplay_nat_traversal="false",
                cheevos_enable="false", discord_allow="false", gamemode_enable="false",
                suspend_screensaver_enable="false",
                pause_nonactive="false", video_gpu_screenshot="true")
MANUAL = re.search(r"^```ini\n(video_.*?)^```", (ROOT / "docs/retroarch.md").read_text(), re.M | re.S)[1]


@pytest.fixture
def retroarch(desktop, bench):
    def run(core, content, frames, filt, **changes):
        """The screen after so many frames, and what the filter said."""
        config, shot = bench.new_path("cfg"), bench.new_path("png")
        lines = {**TEST_RIG, "video_filter": filt, **changes}
        config.write_text("".join(f'{name} = "{value}"\n' for name, value in lines.items()) + MANUAL)
        done = subprocess.run(["retroarch", "-c", config, "-L", core, content, f"--max-frames={frames}",
                               "--max-frames-ss",
                               f"--max-frames-ss-path={shot}"], capture_output=True, text=True, timeout=300,
                              cwd=bench.folder,
                              env={**host_environment(), **desktop.environment, "LIBGL_ALWAYS_SOFTWARE": "1"})
        assert done.returncode == 0, done.stderr
        return read_image(shot).astype(int), [line for line in done.stderr.splitlines() if line.startswith("flyback:")]
    return run


def filt_like(bench, name, **changes):
    """A copy of one of ours, edited as the manual says."""
    shutil.copy(FILTERS / "flyback.so", bench.folder)
    text = (FILTERS / f"flyback-{name}.filt").read_text()
    for setting, value in {"size": SIZE, **changes}.items():
        text, count = re.subn(rf'^flyback_{setting} = ".*"', f'flyback_{setting} = "{value}"', text, flags=re.M)
        assert count == 1
    return bench.text_file(text, "filt")


def content_of(bench, frames, pixel_bytes=4):
    data = struct.pack("<I", pixel_bytes)
    for frame in frames:
        red, green, blue = np.moveaxis(frame.astype(np.uint32), 2, 0)
        words = (red << 16 | green << 8 | blue) if pixel_bytes == 4 else (red >> 3 << 11 | green >> 2 << 5 | blue >> 3)
        data += struct.pack("<II", frame.shape[1], frame.shape[0]) + words.astype(f"<u{pixel_bytes}").tobytes()
    (path := bench.new_path("frames")).write_bytes(data)
    return HOSTS / "libretroarch_core.so", path, len(frames)


def test_the_packaged_game_is_shown_pixel_for_pixel(retroarch, bench):
    game = next(Path("/usr/lib").glob("*/libretro/nestopia_libretro.so")), "/usr/share/nes/efp.nes", 20
    plain, _ = retroarch(*game, "", video_gpu_screenshot="false")
    screen, said = retroarch(*game, filt_like(bench, "arcade-20"))
    assert plain.shape[1] == 256 and plain.std() > 20 and said == []
    assert np.abs(screen - bench.picture(saved(bench, plain), "--monitor", "arcade-20", "--size", SIZE)).mean() < 1.5


@pytest.mark.parametrize("pixel_bytes", [2, 4])
def test_the_frame_on_which_the_size_changes_is_shown_at_once(retroarch, bench, pixel_bytes):
    # Of colours that 16 bits can hold.
    before, after = (255 * (tile_art(width, 224, seed=width) > 128).astype(np.uint8) for width in (256, 512))
    screen, said = retroarch(*content_of(bench, [before] * 3 + [after], pixel_bytes),
                             filt_like(bench, "studio-20", threads=2))
    assert said == []
    assert np.abs(screen - bench.picture(saved(bench, after), "--monitor", "studio-20", "--size", SIZE)).mean() < 1.5


def test_a_console_on_composite_is_what_render_makes_of_the_film(retroarch, bench):
    frames = np.array([np.roll(tile_art(256, 240), 2 * n, axis=1) for n in range(4)])
    screen, _ = retroarch(*content_of(bench, frames), filt_like(bench, "nes-composite"))
    film = bench.film(encode(bench.new_path("mkv"), frames, "-c:v", "ffv1", rate=60), "--monitor", "tv-20",
                      "--console", "nes", "--size", SIZE)
    assert np.abs(screen - film[-1]).mean() < 1.5


def test_a_bad_setting_gets_a_message_and_its_default(retroarch, bench):
    art = tile_art(256, 224)
    filt = filt_like(bench, "ideal", monitor="ofice-15", threads="many",
                     set="gun.gamma=99 look.curvature=90 pixels=999x999")
    screen, said = retroarch(*content_of(bench, [art] * 3), filt)
    assert [sum(cause in line for line in said)
            for cause in ["office-15", "threads", "gun.gamma", "999x999"]] == [1] * 4
    assert np.abs(screen - bench.picture(saved(bench, art), "--set", "look.curvature=90", "--size", SIZE)).mean() < 1.5
    screen, said = retroarch(*content_of(bench, [art]), filt_like(bench, "ideal", size="99999x1"))
    assert len(said) == 1 and "size" in said[0] and screen.std() > 20


def test_there_is_a_file_for_each_preset_and_console():
    def settings(name):
        return dict(re.findall(r'^flyback_(\w+) = "(.*)"', (FILTERS / f"flyback-{name}.filt").read_text(), re.M))

    assert [settings(preset)["monitor"] for preset in PRESETS] == PRESETS
    consoles = re.search(r"^link\.console .*none((?:, \w+)+)", flyback("list", "keys").stdout, re.M)[1].split(", ")[1:]
    assert [settings(f"{console}-composite")["set"] for console in consoles] == [f"link.console={console}"
                                                                                 for console in consoles]


def test_adding_and_removing_a_hundred_times_leaks_nothing():
    """It is AddressSanitizer that finds leaks. Without it, this still shows that the filter can be unloaded."""
    done = subprocess.run([HOSTS / "retroarch_loader", FILTERS / "flyback.so", "cycle", "100" if SANITIZED else "10"],
                          capture_output=True, text=True, timeout=600)
    assert done.returncode == 0 and "absent" in done.stderr, done.stderr
