"""The VHS recorder, measured as a repairer would: on the wire, and on a monitor that adds nothing."""

import numpy as np
import pytest

from harness import ffmpeg, flyback, write_image

# Samples in a microsecond and in a line, lines in a frame, rows in the picture, and the line of V-sync from 0.
STANDARDS = {"ntsc": (4 * 315 / 88, 910, 525, 480, 3), "pal": (17.734475, 1135.0064, 625, 576, 0)}
both_standards = pytest.mark.parametrize("standard", STANDARDS)
BEFORE_SYNC = 64  # A row of `wire` begins this many samples early.
LINES = slice(40, 230)  # Well inside the first field's picture.
MIDDLE = slice(300, 850)


def tape(speed="sp", **keys):
    return ["--tape", speed, *(word for key, value in keys.items() for word in ("--set", f"tape.{key}={value}"))]


def card(bench, standard, codes):
    """From greys or colours that fill out to [row, column, channel]."""
    codes = np.broadcast_to(np.round(codes), (STANDARDS[standard][3], 720, 3))
    return write_image(bench.new_path("ppm"), codes)


def wire(bench, standard, codes, *options, frames=1, script=None):
    """Volts, as [frame, line, sample]."""
    _, line, lines, _, _ = STANDARDS[standard]
    out = bench.new_path("cvbs")
    flyback("render", card(bench, standard, codes), "-o", out, "--frames", frames, "--link", "composite",
            "--standard", standard, "--monitor", "ideal", *options, *bench.script_option(script))
    volts = np.pad(np.fromfile(out, "<i2") / 32767, (BEFORE_SYNC, 2))
    starts = np.round(np.arange(frames * lines) * line).astype(int)
    return volts[starts[:, None] + np.arange(int(line))].reshape(frames, lines, -1)


def shown(bench, standard, codes, *options, monitor="ideal"):
    return bench.picture(card(bench, standard, codes), "--monitor", monitor, "--standard", standard, "--fill",
                         "--size", "640x480", *options).astype(float)


def columns(values):
    return np.asarray(values, float).reshape(1, 720, -1)


def halves(left, right):
    return columns([left] * 360 + [right] * 360)


def crossing(values, level):
    """Where it first rises through the level, between samples."""
    after = np.argmax(values > level)
    return after - (values[after] - level) / (values[after] - values[after - 1])


def rise(values, low=0.1, high=0.9):
    values = (values - values[:20].mean()) / (values[-20:].mean() - values[:20].mean())
    return crossing(values, high) - crossing(values, low)


def colour_size(volts):
    """Samples are a quarter of the subcarrier's cycle apart."""
    return np.hypot(volts[..., :-3] - volts[..., 2:-1], volts[..., 1:-2] - volts[..., 3:]) / 2


def luma_gain(bench, standard, mhz, *options):
    """Against the same tone with no tape. A pixel is about 1/13.7 us."""
    tone = columns(128 + 50 * np.sin(2 * np.pi * mhz * np.arange(720) / 13.7))

    def spectrum(*more):
        volts = wire(bench, standard, tone, *more)[0, LINES, MIDDLE]
        return np.abs(np.fft.rfft((volts - volts.mean()) * np.hanning(volts.shape[1]))).mean(axis=0)
    direct = spectrum()
    assert direct.argmax() * STANDARDS[standard][0] / 550 == pytest.approx(mhz, rel=0.04)
    return spectrum(*options)[direct.argmax()] / direct.max()


@both_standards
def test_luma_is_whole_at_1_mhz_and_gone_by_4_5(bench, standard):
    assert 0.9 < luma_gain(bench, standard, 1, *tape()) < 1.1
    assert luma_gain(bench, standard, 4.5, *tape()) < 0.05


def test_slower_tape_and_copies_are_softer(bench):
    sp, lp, ep, copied = (luma_gain(bench, "ntsc", 2.3, *options)
                          for options in (tape(), tape("lp"), tape("ep"), tape(generations=3)))
    assert sp > 0.5 and lp < 0.9 * sp and ep < 0.9 * lp
    assert copied == pytest.approx(sp ** 3, rel=0.1)


def test_the_clip_streaks_a_hard_edge_and_not_a_soft_one(bench):
    soft, hard = (rise(wire(bench, "ntsc", halves([low], [high]), *tape())[0, 120:130, 430:700].mean(axis=0))
                  for low, high in ((100, 140), (0, 255)))
    assert hard > 2 * soft


GREY, RED = (110, 110, 110), (200, 71, 71)  # Of the same luma.


@both_standards
def test_a_colour_edge_is_slow_and_late_and_more_so_with_each_copy(bench, standard):
    per_us = STANDARDS[standard][0]

    def edge(*options):
        # Mid-field, where the time-base error is least.
        middle = STANDARDS[standard][2] // 4 - 4
        size = colour_size(wire(bench, standard, halves(GREY, RED), *options)[0, middle - 8:middle + 8, 350:900])
        size = size.mean(axis=0)
        return rise(size) / per_us, crossing(size, size[-20:].mean() / 2) / per_us
    rises, places = np.transpose([edge()] + [edge(*tape(generations=n)) for n in (1, 2, 3, 10)])
    assert rises[0] < 0.6 < rises[1] < 2
    assert all(np.diff(rises) > 0.1) and all(np.diff(places) > 0.05)


@pytest.mark.parametrize("speed", ["sp", "ep"])
def test_a_colour_edge_on_the_screen_takes_from_0_6_to_2_us(bench, speed):
    picture = shown(bench, "ntsc", halves(GREY, RED), *tape(speed))[225:255, 220:420].mean(axis=0)
    assert 0.6 < rise(picture[:, 0] - picture[:, 1]) * 52.7 / 640 < 2


@pytest.mark.parametrize("standard, expected", [("ntsc", [0, 0.5, 1, 1]), ("pal", [0, 0.5, 0.5, 1])])
def test_colour_is_averaged_with_the_line_before_or_in_pal_the_one_before_that(bench, standard, expected):
    codes = np.where(np.arange(STANDARDS[standard][3])[:, None, None] < 240, GREY, RED)
    direct, taped = (colour_size(wire(bench, standard, codes, *options)[0, LINES, MIDDLE]).mean(axis=1)
                     for options in ([], tape()))
    first = np.argmax(direct > direct[-1] / 2)
    assert taped[first - 1:first + 3] / direct[-1] == pytest.approx(expected, abs=0.08)


@both_standards
def test_flat_colours_keep_within_8_codes(bench, standard):
    colours = [(191, 191, 0), (0, 191, 191), (191, 0, 0), (0, 0, 191), (224, 172, 140), (128, 128, 128)]
    codes = columns(np.repeat(colours, 120, axis=0))

    def bars(*options):
        row = shown(bench, standard, codes, *options)[100:380].mean(axis=0)
        return np.array([row[bar * 640 // 6 + 45:][:30].mean(axis=0) for bar in range(6)])
    on_rgb = bars()
    for options in (tape(), tape("ep"), tape(generations=4), [*tape(), "--link", "svideo"]):
        assert bars(*options) == pytest.approx(on_rgb, abs=8), options


def sync_lateness_us(volts, standard):
    """Of each line. The slicer is near blanking, above where the dark clip slows the edge."""
    return np.array([crossing(-line[:2 * BEFORE_SYNC], 0.1) - BEFORE_SYNC for line in volts]) / STANDARDS[standard][0]


@both_standards
def test_the_heads_switch_5_to_8_lines_before_vertical_sync(bench, standard):
    _, _, lines, _, sync = STANDARDS[standard]
    volts = wire(bench, standard, 0, *tape(), frames=4).reshape(4 * lines, -1)
    steps = np.abs(np.diff(sync_lateness_us(volts, standard)))
    for field in range(1, 8):
        vertical_sync = sync + field * lines / 2
        first = int(vertical_sync) - 200
        assert steps[first:first + 190].max() < 0.15
        # It fell between the sync of this line and that of the next.
        line = first + np.argmax(steps[first:first + 200] > 0.2)
        assert 5 <= vertical_sync - (line + 1) and vertical_sync - line <= 8


def flaws(volts):
    """How many lines of a flat grey have something on them that noise cannot explain."""
    picture = volts[:, LINES, MIDDLE]
    return (np.abs(picture - np.median(picture)) > 0.17).any(axis=2).sum(axis=1)


def test_a_new_tape_has_no_drop_outs_and_a_worn_one_has(bench):
    for options in (tape(), tape("ep", generations=3)):
        assert flaws(wire(bench, "ntsc", 100, *options, frames=20)).sum() == 0
    some, many = (flaws(wire(bench, "ntsc", 100, *tape(wear=wear), frames=20)).sum() for wear in (40, 100))
    assert 0 < some < many / 2


def test_the_compensator_fills_a_drop_out_from_the_line_before(bench):
    ladder = np.array([40, 40, 120, 120, 200, 200] * 80)[:, None, None]  # A field's lines go round three greys.
    direct = wire(bench, "ntsc", ladder)[0, :, 600]
    worn = wire(bench, "ntsc", ladder, *tape(wear=100), frames=10)[:, LINES, MIDDLE]
    stretches = worn.reshape(10, -1, 5, 110)

    def stretches_like(offset):
        level = np.roll(direct, -offset)[LINES, None, None]
        return (np.abs(stretches - level) < 0.07).all(axis=3).sum()
    assert stretches_like(-1) > 5 and stretches_like(1) == 0


def test_a_decent_tape_is_quiet_and_each_copy_adds_noise(bench):
    def snr_db(*options):
        return 20 * np.log10(0.714 / wire(bench, "ntsc", 128, *options)[0, LINES, MIDDLE].std())
    sp, ep, copied, worn = (snr_db(*options)
                            for options in (tape(), tape("ep"), tape(generations=4), tape(wear=100)))
    assert 40 < sp < 48 and ep < sp - 2 and worn < sp - 8
    assert copied == pytest.approx(sp - 10 * np.log10(4), abs=1.5)


def test_bad_tracking_makes_one_band_of_noise_that_widens_and_reaches_sync(bench):
    def spoilt(tracking):
        volts = wire(bench, "ntsc", 128, *tape(tracking=tracking))[0, 25:255]
        band = np.flatnonzero(volts[:, MIDDLE].std(axis=1) > 0.05)
        assert band[-1] - band[0] < 1.5 * len(band)
        assert volts[band, BEFORE_SYNC + 25:BEFORE_SYNC + 45].std() > 0.05
        return len(band)
    assert 3 < spoilt(30) < spoilt(100) / 2 < 60


def test_a_script_wears_the_tape_in_mid_film(bench):
    new, worn = (wire(bench, "ntsc", 100, *tape(wear=wear), frames=6) for wear in (0, 80))
    changed = wire(bench, "ntsc", 100, *tape(), frames=6, script="wait 0.1s\nset tape.wear=80\n")
    assert (changed[:2] == new[:2]).all() and (changed[4:] == worn[4:]).all() and (new[5] != worn[5]).any()


def test_the_top_of_the_picture_bends_as_the_set_catches_up(bench):
    picture = shown(bench, "ntsc", halves([30], [200]), *tape(wear=70), monitor="tv-20")[:, 260:380, 1]

    def edge(row):
        values = np.convolve(picture[row:row + 8].mean(axis=0), np.ones(6) / 6, "valid")
        return crossing(values, (values[:10].mean() + values[-10:].mean()) / 2)
    assert abs(edge(4) - edge(120)) > 2 + abs(edge(120) - edge(236))


def test_an_excerpt_equals_the_whole_on_any_number_of_threads(bench):
    clip = bench.new_path("mkv")
    ffmpeg("-f", "lavfi", "-i", "testsrc2=s=320x240:r=25:d=0.48", "-c:v", "ffv1", clip)
    options = ["--monitor", "tv-20", "--size", "320x240", *tape("lp", wear=70, tracking=50, generations=2)]
    whole = bench.film(clip, *options, "--threads", 1)
    excerpt = bench.film(clip, *options, "--threads", 3, "--start", 0.32)
    assert len(excerpt) > 0 and (excerpt == whole[-len(excerpt):]).all()
    assert (whole != bench.film(clip, *options, "--seed", 2)).any()


def test_the_sound_is_left_alone(bench):
    clip, out = bench.new_path("mkv"), bench.new_path("mkv")
    ffmpeg("-f", "lavfi", "-i", "color=s=64x48:d=0.2", "-f", "lavfi", "-i", "sine=d=0.2", "-c:v", "ffv1",
           "-c:a", "flac", clip)
    flyback("render", clip, "-o", out, "--size", "160x120", *tape("ep", wear=100, tracking=100))
    assert ffmpeg("-i", out, "-f", "s16le", "-") == ffmpeg("-i", clip, "-f", "s16le", "-")
