"""A television as a user meets it: links on any monitor, the sets, scripts, probes and .cvbs files."""

import tomllib

import numpy as np
import pytest

from art import saved, tile_art
from clips import CORNERS, card, encode, refusal
from harness import PRESETS, SANITIZED, flyback, read_image, through_ideal
from library import Monitor
from measures import across, downward, luminance, middle

SMALL = ["--size", "320x240"]
IDEAL = ["--monitor", "ideal", "--link", "composite", *SMALL]
NTSC_FRAME = 910 * 525  # Samples at four times the subcarrier.
PAL_FRAME = 709379
NTSC_SAMPLE_US = 88 / 315 / 4


def quarters(picture):
    """The mean codes in the middle of each, in reading order."""
    height, width = picture.shape[0] // 8, picture.shape[1] // 8
    return np.array([picture[y * height:(y + 1) * height, x * width:(x + 1) * width].mean(axis=(0, 1))
                     for y in (2, 5) for x in (2, 5)])


def moving(bench, count, rate, size=(128, 72)):
    return encode(bench.new_path("mkv"), [np.roll(card(*size), 3 * n, axis=1) for n in range(count)],
                  "-c:v", "ffv1", rate=rate)


def wire(bench, source, *options, script=None):
    out = bench.new_path("cvbs")
    flyback("render", source, "-o", out, *options, *bench.script_option(script))
    return out


def volts(path):
    return np.fromfile(path, "<i2") / 32767


def line_us(bench, source, *options):
    return np.diff(bench.scope(source, "cvbs", "--field", *options)["t_us"]).mean()


@pytest.mark.parametrize("options, kind", [([], "rgb"), (["--console", "nes"], "composite"),
                                           (["--tape", "lp"], "composite"), (["--link", "rf", "--tape", "sp"], "rf")])
def test_a_console_or_a_tape_makes_rgb_composite(options, kind):
    assert tomllib.loads(flyback("show", *options).stdout)["link"]["kind"] == kind


@pytest.mark.parametrize("rate, options, expected_us", [
    (25, [], 64), (50, [], 64), (24, [], 63.556), (30, [], 63.556),
    (25, ["--standard", "ntsc"], 63.556), (30, ["--standard", "pal"], 64)])
def test_the_standard_follows_the_frame_rate(bench, rate, options, expected_us):
    film = moving(bench, 2, rate)
    assert line_us(bench, film, "--link", "composite", *options) == pytest.approx(expected_us, abs=0.01)


@pytest.mark.parametrize("size, options, samples", [
    ((640, 360), [], NTSC_FRAME), ((640, 480), ["--standard", "pal"], PAL_FRAME),
    ((320, 224), ["--console", "megadrive"], 912 * 262), ((320, 240), ["--console", "playstation"], 910 * 263)])
def test_a_game_is_progressive_and_anything_else_interlaced(bench, size, options, samples):
    signal = volts(wire(bench, saved(bench, card(*size)), *options))
    assert abs(len(signal) - samples) <= 1


@pytest.mark.parametrize("standard", ["ntsc", "pal"])
@pytest.mark.parametrize("monitor", PRESETS)
def test_every_monitor_shows_a_composite_picture(bench, monitor, standard):
    out = bench.new_path("png")
    said = flyback("render", "pattern:window", "-o", out, "--monitor", monitor, "--link", "composite",
                   "--standard", standard, *SMALL).stderr
    picture = read_image(out)
    for first, last in (across(picture[:, 30:-30]) * 260 + 30) / 320, (downward(picture[30:-30]) * 180 + 30) / 240:
        assert said == "" and 0.2 < first < 0.29 and first + last == pytest.approx(1, abs=0.02)


@pytest.mark.parametrize("size", [(640, 480), (256, 224)])
def test_a_doubler_scans_each_line_twice(bench, size):
    source = saved(bench, np.full(size[::-1], 255))
    plain, doubled = (bench.scope(source, "input.g", "--field", "--link", "svideo", "--monitor", name)
                      for name in ("arcade-20", "multisync-17"))
    assert (doubled["input.g"] > 0.5).sum() == 2 * (plain["input.g"] > 0.5).sum() == 2 * min(size[1], 240)
    assert 2 * doubled["t_us"][1] == pytest.approx(plain["t_us"][1], rel=1e-3)


@pytest.mark.parametrize("source_size, options", [((640, 480), []), ((256, 224), ["--console", "snes"]),
                                                  ((640, 360), ["--fill", "--size", "320x180"])])
def test_ideal_shows_the_whole_picture(bench, source_size, options):
    picture = bench.picture(saved(bench, card(*source_size)), *IDEAL, *options)
    assert np.abs(quarters(picture) - through_ideal(CORNERS)).max() < 6
    assert luminance(picture)[3:-3, 3:-3].min() > 0.02


def test_a_set_overscans(bench):
    flat = ["--monitor", "tv-20", "--set", "tube.face=flat", "--set", "supply.eht_source_mohm=0", "--size", "640x480"]
    widths = [np.ptp(across(bench.picture("pattern:window", *flat, *more)[:, 60:-60]))
              for more in ([], ["--set", "tube.overscan=0"])]
    assert widths[0] / widths[1] == pytest.approx(1.07, abs=0.005)


@pytest.mark.parametrize("monitor", ["tv-20", "multisync-17", "ideal"])
def test_480i_twitters_and_does_not_jump(bench, monitor):
    codes = np.zeros((480, 640))
    codes[200:280, :320] = 200 * np.hanning(80)[:, None]
    codes[240, 320:] = 200
    fields = luminance(bench.film(saved(bench, codes), "--monitor", monitor, "--link", "svideo", "--frames", 2,
                                  "--size", "640x480", "--set", "tube.unlit=0"))[:, 150:330]
    band = fields[:, :, 100:280].mean(axis=2)
    centres = (band * np.arange(180)).sum(axis=1) / band.sum(axis=1)
    assert abs(centres[0] - centres[1]) < 0.1  # A field out of place would be a row away.
    thin_line = fields[:, :, 400:540].sum(axis=(1, 2))
    assert thin_line[1] < 0.1 * thin_line[0]


def test_a_still_is_never_at_rest(bench):
    frames = bench.film(saved(bench, tile_art(256, 224)), *IDEAL, "--console", "nes", "--frames", 2, "--start", 5)
    assert np.abs(frames[0].astype(int) - frames[1]).max() > 10


@pytest.mark.parametrize("before, change", [
    ([], "link.kind=composite"), ([], "link.console=megadrive"), (["--link", "rf"], "link.kind=rgb"),
    (["--link", "composite"], "link.standard=pal"), (["--link", "composite"], "decoder.separation=comb"),
    (["--fill"], "link.kind=svideo"), (["--fill", "--link", "svideo"], "link.kind=rgb")])
def test_a_script_changes_the_link_in_mid_film(bench, before, change):
    source = saved(bench, card(320, 224))
    options = [*SMALL, "--start", 3, "--set", "look.scanlines=0", *before]
    changed = bench.picture(source, *options, script=f"wait 0.2s\nset {change}")
    assert np.abs(quarters(changed) - quarters(bench.picture(source, *options, "--set", change))).max() < 2
    assert (changed != bench.picture(source, *options)).any()


def test_an_excerpt_equals_the_whole(bench):
    film = moving(bench, 16, 5)
    options = ["--monitor", "tv-13", "--size", "160x120"]
    script = "wait 0.3s\nset rf.snr_db=25\nwait 0.3s\nset controls.hue=70"
    whole = bench.film(film, *options, script=script)
    assert np.array_equal(bench.film(film, *options, "--start", 2.8, "--threads", 3, script=script), whole[14:])


def test_the_menu_has_the_decoders_controls_only_with_a_decoder(bench):
    script = bench.script_option("key menu\nkey menu\nkey up\nkey right\nkey up\nkey left\nkey up\nkey right\nwait 1f")
    television, monitor = (tomllib.loads(flyback("show", "--monitor", name, *script).stdout)["controls"]
                           for name in ("tv-20", "arcade-20"))
    assert [television[name] for name in ("sharpness", "hue", "saturation")] == [55, 48, 52]
    assert [monitor[name] for name in ("sharpness", "hue", "saturation", "osd_contrast")] == [50, 50, 50, 55]


@pytest.mark.parametrize("monitor", ["tv-20", "multisync-17"])
def test_the_probes_show_a_whole_line_of_the_signal(bench, monitor):
    line = bench.scope(saved(bench, np.full((480, 640, 3), [191, 0, 0])), "cvbs,luma,chroma,hsync",
                       "--monitor", monitor, "--link", "composite")
    assert len(line["t_us"]) == 910 and line["t_us"][1] == pytest.approx(NTSC_SAMPLE_US, rel=1e-3)
    assert line["cvbs"][15:50].mean() * 140 == pytest.approx(-40, abs=1)
    assert line["luma"][300:700].mean() * 140 == pytest.approx(28.24, abs=1) and line["luma"][300:700].std() < 0.02
    for name in "cvbs", "chroma":
        assert 2 * np.sqrt(2) * line[name][300:700].std() * 140 == pytest.approx(87.74, abs=2)
    assert (np.diff(line["hsync"]) < 0).sum() == (1 if monitor == "tv-20" else 2)


def test_a_fine_step_keeps_the_subcarriers_amplitude(bench):
    line = bench.scope("pattern:black", "cvbs", "--link", "composite", "--step-ns", 5)
    burst = line["cvbs"][(line["t_us"] > 6) & (line["t_us"] < 7.2)]
    assert np.ptp(burst) * 140 == pytest.approx(40, abs=1)


def test_the_vectorscope_puts_a_colour_in_its_box(bench):
    out = bench.new_path("png")
    flyback("scope", saved(bench, np.full((480, 640, 3), [191, 0, 0])), "--vector", "--link", "composite", "-o", out)
    picture = read_image(out).astype(int)
    rows, columns = np.nonzero(picture[..., 1] - picture[..., 0] > 100)
    # The figure's origin is at (400, 460), and it has 700 pixels to the volt.
    tip = (columns - 400 + 1j * (460 - rows)) / 700
    red = 87.74 / 2 / 140 * np.exp(1j * np.radians(103.5))
    assert np.abs(tip - red).min() < 0.008 and np.abs(tip + red).min() > 0.1


@pytest.mark.parametrize("arguments, words", [
    (["--probe", "cvbs", "-o", "-"], "RGB link"), (["--vector", "--link", "rf", "-o", "-"], ".png"),
    (["-o", "-"], "--probe"), (["--vector", "--probe", "luma", "-o", "-"], "excludes")])
def test_the_scope_says_what_it_needs(arguments, words):
    assert words in refusal("scope", "pattern:bars", *arguments, status=2)


def test_a_cvbs_file_begins_at_line_1_and_an_excerpt_of_it_is_the_same(bench):
    film = moving(bench, 5, 25)
    whole = volts(wire(bench, film, "--link", "rf"))
    assert abs(len(whole) - 5 * PAL_FRAME) <= 1
    assert whole[10:400].mean() == pytest.approx(-0.3, abs=0.02)  # PAL's line 1 begins with a broad pulse.
    part = volts(wire(bench, film, "--link", "rf", "--start", 0.08, "--duration", 0.08))
    assert np.array_equal(part, whole[2 * PAL_FRAME:4 * PAL_FRAME])


@pytest.mark.parametrize("options", [["--standard", "ntsc"], ["--standard", "pal"], ["--console", "megadrive"]])
def test_a_cvbs_file_plays_back_from_a_file_or_a_pipe(bench, options):
    size = (320, 224) if "--console" in options else (640, 480)
    recorded = wire(bench, saved(bench, card(*size)), "--frames", 4, *options)
    frames = bench.film(f"cvbs:{recorded}", "--monitor", "ideal", *SMALL)
    assert len(frames) >= 3 and np.abs(quarters(frames[2]) - through_ideal(CORNERS)).max() < 6
    piped = bench.new_path("png")
    flyback("render", "cvbs:-", "-o", piped, "--monitor", "ideal", *SMALL, input=recorded.read_bytes(), text=False)
    assert np.array_equal(read_image(piped), frames[0])


def test_bytes_at_another_rate_play_and_a_wrong_rate_is_told(bench):
    signal = volts(wire(bench, saved(bench, card(640, 480)), "--frames", 2))
    path = bench.new_path("raw")
    np.round(90 + 150 * np.fft.irfft(np.fft.rfft(signal), 2 * len(signal)) * 2).astype(np.uint8).tofile(path)
    options = ["--cvbs-format", "u8", "--monitor", "ideal", *SMALL]
    picture = bench.picture(f"cvbs:{path}", *options, "--cvbs-rate", 28636364)
    assert np.abs(quarters(picture) - through_ideal(CORNERS)).max() < 10
    message = refusal("render", f"cvbs:{path}", "--format", "null", *options, "--cvbs-rate", 20e6)
    assert "10.9" in message or "1098" in message  # 20 MHz over 1820 samples.


def test_a_file_without_sync_is_shown_with_a_warning(bench):
    path = bench.new_path("cvbs")
    np.random.default_rng(1).integers(-30000, 30000, 2 * NTSC_FRAME).astype("<i2").tofile(path)
    out = bench.new_path("png")
    assert "sync" in flyback("render", f"cvbs:{path}", "-o", out, "--monitor", "tv-20", *SMALL).stderr
    assert middle(read_image(out), 100).std() > 10


def test_a_picture_rolls_when_its_vertical_sync_is_lost(bench):
    path = wire(bench, "pattern:window", "--frames", 8)
    lines = np.fromfile(path, "<i2").reshape(8, 525, 910)
    lines[3:, :9] = lines[3:, 262:272] = lines[0, 12]  # A blank line.
    lines.tofile(path)
    frames = bench.film(f"cvbs:{path}", "--monitor", "tv-20", "--size", "160x120")
    height = [(light * np.arange(120)).sum() / light.sum() for light in luminance(frames)[:, :, 60:100].sum(axis=2)]
    assert np.ptp(height[:4]) < 1 and np.ptp(height[8:]) > 10


@pytest.mark.skipif(SANITIZED, reason="the library cannot be loaded into an interpreter without the sanitizer")
@pytest.mark.parametrize("mode", ["640x480@60", "1024x768@60"])
def test_the_library_takes_the_same_frames_on_any_link(mode):
    with Monitor("ideal", mode) as monitor:
        monitor.set("link.console", "playstation")
        for _ in range(2):
            assert middle(monitor.flat_field(150, 160, 120), 60).mean() == pytest.approx(through_ideal(150), abs=3)
