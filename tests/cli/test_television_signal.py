"""The encoder against the standards, the decoder against hacktv, and the artefacts against arithmetic."""

import numpy as np
import pytest

from composite import BAR_ANGLES, BAR_CODES, NTSC, PAL, Waveform, from_rgb, hacktv_bars, turn
from harness import flyback, write_image

STANDARDS = pytest.mark.parametrize("standard", [NTSC, PAL], ids=["ntsc", "pal"])
HACKTV_RATES = {NTSC: 14318182, PAL: 13500000}  # Its lines must be whole samples.
BARS = np.array([(191, 191, 191), *BAR_CODES, (0, 0, 0)])
IDEAL = ["--monitor", "ideal", "--fill", "--fit", "stretch"]
PASTEL = (170, 110, 90)


def picture(bench, row, height):
    """Every row is `row`, of greys or colours."""
    return write_image(bench.new_path("ppm"), np.repeat([row], height, axis=0))


def sent(bench, source, *options):
    out = bench.new_path("cvbs")
    flyback("render", source, "-o", out, *options)
    return np.fromfile(out, "<i2") / 32767


def as_codes(shown):
    """Undoes the `ideal` monitor: sRGB to light, and light to the codes that drove it."""
    v = shown / 255
    return 255 * np.where(v <= 0.04045, v / 12.92, ((v + 0.055) / 1.055) ** 2.4) ** (1 / 2.25)


def decoded(bench, source, *options, size="320x240"):
    return as_codes(bench.picture(source, *IDEAL, "--size", size, *options))


def foreign(bench, volts, dtype="<i2"):
    path = bench.new_path("cvbs")
    np.round(volts * 32767 if dtype == "<i2" else volts * 255).astype(dtype).tofile(path)
    return f"cvbs:{path}"


def bar_codes(codes):
    """Yellow to blue, from rows that hacktv's logo and patterns leave clear."""
    rows = codes[75:110].mean(axis=0)
    return np.array([rows[40 * bar + 14:40 * bar + 26].mean(axis=0) for bar in range(1, 7)])


def centre(codes):
    height, width = codes.shape[:2]
    return codes[height // 3:2 * height // 3, width // 4:3 * width // 4]


def angle(colour):
    return np.degrees(np.angle(colour))


def setting(**keys):
    return [word for key, value in keys.items() for word in ("--set", f"{key.replace('__', '.')}={value}")]


# ---- The waveform


def our_bars(bench, standard, *options):
    source = picture(bench, np.repeat(BARS, 100, axis=0), 600)
    return Waveform(sent(bench, source, "--link", "composite", "--standard", standard.name, *options), standard)


@STANDARDS
@pytest.mark.parametrize("encoder", ["flyback", "hacktv"])
def test_bars_meet_the_standard(bench, standard, encoder):
    rate = HACKTV_RATES[standard]
    wave = our_bars(bench, standard) if encoder == "flyback" else Waveform(hacktv_bars(standard, rate), standard, rate)
    first_us, last_us = standard.picture_us
    for line in (100, 101, 400, 401):
        assert wave.fit(line, 1, 3.7)[0] == pytest.approx(standard.sync_v, abs=standard.ire_v)
        assert wave.fit(line, 8.3, 8.9)[0] == pytest.approx(0, abs=standard.ire_v)
        assert 2 * abs(wave.burst(line)) == pytest.approx(standard.burst_v, abs=standard.ire_v)
        assert abs(angle(wave.burst(line) / wave.burst(line + 1))) == pytest.approx(90 if standard is PAL else 0, abs=2)
        for bar, ((luma, colour), degrees) in enumerate(zip(standard.bars, BAR_ANGLES), 1):
            span = [first_us + (last_us - first_us) * (bar + part) / 8 for part in (0.3, 0.7)]
            assert wave.fit(line, *span)[0] == pytest.approx(luma * standard.bar_unit_v, abs=standard.ire_v)
            assert 2 * abs(wave.colour(line, *span)) == pytest.approx(colour * standard.bar_unit_v, abs=standard.ire_v)
            assert abs(turn(angle(wave.colour(line, *span)) - degrees)) < 2


@pytest.mark.parametrize("standard, broad, group, short_us, broad_us",
                         [(NTSC, 6, 6, 2.3, 27.1), (PAL, 0, 5, 2.35, 27.3)])
def test_every_sync_pulse_of_a_frame_is_in_its_place(bench, standard, broad, group, short_us, broad_us):
    expected = {}
    for half_line in range(1, 2 * standard.lines):
        since = (half_line - broad + group) % standard.lines
        if since < 3 * group:
            expected[half_line / 2] = broad_us if since // group == 1 else short_us
        elif half_line % 2 == 0:
            expected[half_line / 2] = 4.7
    starts, lengths_us = our_bars(bench, standard).pulses()
    assert starts == pytest.approx(list(expected), abs=3e-4)  # 20 ns.
    assert lengths_us == pytest.approx(list(expected.values()), abs=0.02)


def test_pal_blanks_its_burst_and_switches_v_as_the_standard_lists(bench):
    volts = sent(bench, "pattern:black", "--link", "composite", "--standard", "pal", "--frames", "4")
    wave = Waveform(volts, PAL)
    bursts = {line: wave.burst(line) for line in range(1, 1251)}
    blanked = [*range(1, 7), *range(310, 319), *range(622, 625 + 6),
               *range(625 + 311, 625 + 320), *range(625 + 623, 1251)]
    assert [line for line, burst in bursts.items() if abs(burst) < 0.01] == blanked
    assert all(abs(turn(angle(burst) - (135 if line % 2 else 225))) < 2
               for line, burst in bursts.items() if line not in blanked)


@pytest.mark.parametrize("standard, mhz, least_db, most_db", [
    (NTSC, 1.3, -2, 0.5), (NTSC, 3.6, -99, -20), (PAL, 1.3, -3, 0.5), (PAL, 4, -99, -20)])
def test_colour_has_the_standards_band(bench, standard, mhz, least_db, most_db):
    first_us, last_us = standard.picture_us
    u = 0.15 * np.sin(2 * np.pi * mhz * (last_us - first_us) * (np.arange(720) + 0.5) / 720)
    row = np.round(255 * (0.5 + np.outer(u / 0.492, (0, -0.114 / 0.587, 1))))
    source = picture(bench, row, 576 if standard is PAL else 480)
    wave = Waveform(sent(bench, source, "--link", "composite", "--standard", standard.name), standard)
    # The upper sideband has half of the amplitude. At these frequencies it may fold back, and still be told apart.
    at = wave.indices(100, 14, 58)
    window = np.hanning(len(at))
    tone = np.exp(-2j * np.pi * (standard.subcarrier_hz + 1e6 * mhz) / standard.rate * at)
    sideband_v = 2 * abs(np.sum(wave.volts[at] * window * tone)) / window.sum()
    white_v = 100 * standard.ire_v * (0.925 if standard is NTSC else 1)
    assert least_db < 20 * np.log10(2 * sideband_v / (0.15 * white_v)) < most_db


@pytest.mark.parametrize("standard, console, cycles, lines, frame_steps", [
    (NTSC, "nes", 227 + 1 / 3, 262, (120, 240)), (NTSC, "snes", 227 + 1 / 3, 262, (120, 240)),
    (NTSC, "megadrive", 228, 262, (0, 0)), (NTSC, "playstation", 227.5, 263, (180, 180)),
    (NTSC, "apple2", 228, 262, (0, 0)), (NTSC, "cga", 228, 262, (0, 0)),
    (PAL, "nes", 284 + 1 / 6, 312, (0, 0)), (PAL, "megadrive", 285, 313, (0, 0)),
    (PAL, "playstation", 283.75, 314, (180, 180))])
def test_a_console_has_its_own_line_and_frame(bench, standard, console, cycles, lines, frame_steps):
    source = picture(bench, np.zeros(256), 192)
    volts = sent(bench, source, "--console", console, "--standard", standard.name, "--frames", "4")
    starts, lengths_us = Waveform(volts, standard, line_hz=standard.subcarrier_hz).pulses()  # In cycles.
    line_starts = starts[abs(lengths_us - 4.7) < 0.1]
    assert np.mean(np.diff(line_starts[:200])) == pytest.approx(cycles, abs=0.001)
    field_starts = line_starts[1:][np.diff(line_starts) > 2 * cycles]
    fields = np.diff([line_starts[0], *field_starts[:2]])
    assert np.round(fields / cycles).tolist() == [lines, lines]
    assert np.abs(turn(360 * fields - frame_steps)).max() < 5


# ---- The decoder, on another's signal


@STANDARDS
def test_the_decoder_reads_hacktv(bench, standard):
    rate = HACKTV_RATES[standard]
    codes = decoded(bench, foreign(bench, hacktv_bars(standard, rate)), "--cvbs-rate", rate)
    assert np.abs(bar_codes(codes) - BAR_CODES).max() <= 6


@pytest.mark.parametrize("standard, rate, gain, offset, dtype", [
    (NTSC, 13500000, 0.4, 0.3, "<i2"), (NTSC, 27000000, 0.7, 0.3, "u1"),
    (PAL, 16000000, 0.1, -0.5, "<i2"), (PAL, 40000000, 0.6, 0.35, "u1")])
def test_the_decoder_reads_noisy_hacktv_at_any_rate_from_mid_line(bench, standard, rate, gain, offset, dtype):
    volts = hacktv_bars(standard, rate, 3)[round(137.4 * rate / standard.line_hz):]
    volts = offset + gain * (volts + np.random.default_rng(1).normal(0, 0.015, len(volts)))
    options = ["--cvbs-rate", rate, "--cvbs-format", "u8" if dtype == "u1" else "s16"]
    assert np.abs(bar_codes(decoded(bench, foreign(bench, volts, dtype), *options)) - BAR_CODES).max() <= 10


def with_burst_scaled(volts, db):
    lines = volts.reshape(-1, 910).copy()
    has_porch = lines[:, 120] > -0.1
    lines[has_porch, 71:120] *= 10 ** (db / 20)
    return lines.ravel()


@pytest.mark.parametrize("db, noise_v, has_colour",
                         [(-200, 0, False), (-200, 0.03, False), (-40, 0, False), (-28, 0, True)])
def test_without_a_burst_the_picture_is_grey(bench, db, noise_v, has_colour):
    volts = with_burst_scaled(hacktv_bars(NTSC, NTSC.rate), db)
    volts += np.random.default_rng(1).normal(0, noise_v, len(volts))
    bars = bar_codes(decoded(bench, foreign(bench, volts)))
    assert (np.ptp(bars, axis=1).max() > 2) == has_colour
    if not has_colour:
        assert np.abs(bars[:, 1] - 255 * from_rgb(BAR_CODES)[0]).max() <= 6


def test_the_colour_control_makes_up_for_weak_colour(bench):
    volts = hacktv_bars(NTSC, NTSC.rate)
    luma = np.convolve(volts, [0.25, 0, 0.5, 0, 0.25], "same")
    codes = decoded(bench, foreign(bench, luma + 0.2 * (volts - luma)))
    assert np.abs(bar_codes(codes) - BAR_CODES).max() <= 6


# ---- Links and separation


@STANDARDS
@pytest.mark.parametrize("link, separation, console", [
    ("svideo", "notch", "none"), ("composite", "notch", "nes"), ("composite", "comb", "none"),
    ("composite", "comb", "megadrive"), ("rf", "notch", "playstation"), ("rf", "comb", "nes")])
def test_flat_colours_come_through(bench, standard, link, separation, console):
    colours = np.array([PASTEL, (40, 200, 60), (255, 255, 255), (30, 30, 220)])
    codes = decoded(bench, picture(bench, np.repeat(colours, 64, axis=0), 224), "--link", link, "--console", console,
                    "--standard", standard.name, *setting(decoder__separation=separation))
    assert np.abs(codes[80:160].reshape(80, 4, 80, 3)[:, :, 25:55].mean(axis=(0, 2)) - colours).max() <= 6


@STANDARDS
def test_a_comb_and_svideo_remove_the_false_colour_that_a_notch_shows(bench, standard):
    cycles = standard.subcarrier_hz * 1e-6 * np.diff(standard.picture_us)[0]
    source = picture(bench, np.round(128 + 40 * np.sin(2 * np.pi * cycles * np.arange(640) / 640)), 224)

    def false_colour(link, separation):
        codes = decoded(bench, source, "--link", link, "--standard", standard.name,
                        *setting(decoder__separation=separation), size="320x448")
        return np.abs(from_rgb(centre(codes))[1]).mean()

    notch = false_colour("composite", "notch")
    assert notch > 0.05
    assert false_colour("composite", "comb") < notch / 10
    assert false_colour("svideo", "notch") < notch / 10


@pytest.mark.parametrize("standard, passed_mhz, stopped_mhz", [(NTSC, 3.6, 5), (PAL, 4.4, 6)])
def test_an_aerial_has_the_broadcast_band(bench, standard, passed_mhz, stopped_mhz):
    active_us = np.diff(standard.picture_us)[0]
    tones = [np.sin(2 * np.pi * mhz * active_us * np.arange(720) / 720) for mhz in (passed_mhz, stopped_mhz)]
    source = picture(bench, np.round(128 + 50 * sum(tones)), 576 if standard is PAL else 480)
    options = ["--standard", standard.name, "--fit", "stretch", *setting(rf__snr_db=100)]

    def amplitudes(link):
        wave = Waveform(sent(bench, source, "--link", link, *options), standard)
        at = wave.indices(100, 14, 58)
        tones = np.exp(-2e6j * np.pi * np.outer((passed_mhz, stopped_mhz), at) / standard.rate)
        return np.abs(tones @ (wave.volts[at] * np.hanning(len(at))))

    passed, stopped = amplitudes("rf") / amplitudes("composite")
    assert passed == pytest.approx(1, abs=0.05)
    assert stopped < 0.05


def test_a_ghost_is_the_signal_again_later(bench):
    clean = our_bars(bench, NTSC, "--link", "rf", *setting(rf__snr_db=100)).volts
    delay = 43
    haunted = our_bars(bench, NTSC, "--link", "rf",
                       *setting(rf__snr_db=100, rf__ghost_us=1e6 * delay / NTSC.rate, rf__ghost_level=0.2)).volts
    assert np.abs(haunted - clean - 0.2 * np.roll(clean, delay))[1000:200000].max() < 0.002


@pytest.mark.parametrize("link, keys, rms_v", [
    # The carrier's peak is 1 V over 87.5%, and a receiver's Nyquist slope halves it.
    ("rf", {"rf__snr_db": 30}, 2 / 0.875 / 2 ** 0.5 / 10 ** 1.5), ("composite", {"signal__noise_v": 0.02}, 0.02),
    ("composite", {"signal__hum_v": 0.05, "signal__hum_hz": 60}, 0.05 / 2 ** 0.5)])
def test_snow_noise_and_hum_have_their_levels(bench, link, keys, rms_v):
    clean = our_bars(bench, NTSC, "--link", link, *setting(rf__snr_db=100)).volts
    noisy = our_bars(bench, NTSC, "--link", link, *setting(**keys)).volts
    assert np.std(noisy - clean) == pytest.approx(rms_v, rel=0.03)


def test_a_long_cable_weakens_the_burst(bench):
    # A lag of 0.8 ns a metre, and less than a sixth of the signal in its echo.
    lagged = 1 / abs(1 + 2j * np.pi * NTSC.subcarrier_hz * 40e-9)
    burst_v = 2 * abs(our_bars(bench, NTSC, *setting(signal__cable_m=50)).burst(100))
    assert 0.6 * lagged < burst_v / NTSC.burst_v <= lagged


# ---- What people look for


def strongest_period(values):
    spectrum = np.abs(np.fft.fft(values - values.mean(), 16 * len(values)))
    return 1 / abs(np.fft.fftfreq(len(spectrum))[spectrum.argmax()])


@pytest.mark.parametrize("width, period", [(320, 30), (256, 6)])
def test_the_mega_drives_waterfalls_are_a_still_upright_rainbow(bench, width, period):
    source = picture(bench, 108 + 40 * (np.arange(width) % 2), 224)
    frames = as_codes(bench.film(source, *IDEAL, "--console", "megadrive", "--frames", "2",
                                 "--size", f"{2 * width}x448"))
    colour = from_rgb(centre(frames[0]))[1]
    assert strongest_period(colour.mean(axis=0)) == pytest.approx(2 * period, rel=0.03)
    assert np.abs(colour - colour.mean(axis=0)).mean() < 0.01
    assert np.abs(centre(frames[1]) - centre(frames[0])).mean() < 1


def test_the_trap_leaves_a_quarter_of_the_waterfalls_columns(bench):
    source = picture(bench, 108 + 40 * (np.arange(320) % 2), 224)
    probes = bench.scope(source, "cvbs,luma", "--console", "megadrive", "--line", "100")
    shown = (probes["t_us"] > 20) & (probes["t_us"] < 50)
    assert np.std(probes["luma"][shown]) / np.std(probes["cvbs"][shown]) == pytest.approx(0.25, abs=0.02)


def test_the_nes_has_jagged_edges_that_repeat_every_3_lines_and_2_frames(bench):
    source = picture(bench, np.repeat([(200, 40, 40), (40, 40, 200)] * 8, 16, axis=0), 240)
    frames = bench.film(source, *IDEAL, "--console", "nes", "--frames", "3", "--size", "512x240")
    rows = frames[:, 60:180].astype(float)
    step = np.abs(rows[0, 1:] - rows[0, :-1]).mean()
    assert step > 1
    assert np.abs(rows[0, 3:] - rows[0, :-3]).mean() < step / 4
    assert np.abs(rows[1] - rows[0]).mean() > step / 2
    assert np.abs(rows[2] - rows[0]).mean() < step / 4


@pytest.mark.parametrize("width, pattern, degrees", [
    (280, (1, 0), 45), (280, (0, 1), 225), (560, (1, 0, 0, 1), 135), (560, (0, 1, 1, 0), 315)])
def test_the_apple_iis_patterns_are_its_colours(bench, width, pattern, degrees):
    # At less saturation, since the full colours are beyond what red, green and blue can show.
    source = picture(bench, 255 * np.resize(pattern, width), 192)
    luma, colour = from_rgb(centre(decoded(bench, source, "--console", "apple2", *setting(controls__saturation=15))))
    assert luma.mean() == pytest.approx(0.5, abs=0.02)
    assert abs(turn(angle(colour.mean()) - degrees)) < 3


def colours_of_rows(bench, standard, **keys):
    """Of two neighbouring lines, as multiples of the colour that was sent."""
    codes = decoded(bench, picture(bench, [PASTEL] * 256, 240), "--link", "composite", "--standard", standard.name,
                    *setting(**keys))
    return from_rgb(codes[120:122, 100:220].mean(axis=1))[1] / from_rgb(PASTEL)[1]


def test_a_phase_error_turns_ntscs_hue(bench):
    rows = colours_of_rows(bench, NTSC, link__phase_error_deg=30)
    assert rows == pytest.approx([np.exp(1j * np.pi / 6)] * 2, abs=0.04)


def test_pals_delay_line_turns_a_phase_error_into_less_saturation(bench):
    rows = colours_of_rows(bench, PAL, link__phase_error_deg=40)
    assert rows == pytest.approx([np.cos(np.radians(40))] * 2, abs=0.04)


def test_without_its_delay_line_pal_shows_a_phase_error_both_ways(bench):
    rows = colours_of_rows(bench, PAL, link__phase_error_deg=30, decoder__pal_delay_line="false")
    assert sorted(angle(rows)) == pytest.approx([-30, 30], abs=3)


# ---- Controls


@pytest.mark.parametrize("keys, expected", [
    ({"controls__saturation": 0}, 0), ({"controls__saturation": 75}, 1.5),
    ({"controls__hue": 100}, np.exp(1j * np.pi / 4))])
def test_saturation_and_hue(bench, keys, expected):
    assert colours_of_rows(bench, NTSC, **keys) == pytest.approx([expected] * 2, abs=0.04)


def test_us_axes_are_the_cxa2025s(bench):
    luma, colour = from_rgb(PASTEL)
    axes = np.array([0.83, 0.30, 1]) * np.exp(1j * np.radians([112, 252, 0]))
    codes = decoded(bench, picture(bench, [PASTEL] * 256, 240), "--link", "composite", *setting(decoder__axes="us"))
    assert centre(codes).mean(axis=(0, 1)) == pytest.approx(255 * (luma + (colour * axes.conj()).real / 0.492), abs=2)


def test_sharpness_changes_fine_detail_and_not_levels(bench):
    source = picture(bench, 108 + 40 * (np.arange(256) % 2), 224)
    soft, neutral, sharp = (centre(decoded(bench, source, "--link", "svideo", *setting(controls__sharpness=sharpness),
                                           size="1024x224")) for sharpness in (0, 50, 100))
    assert soft.std() < 0.7 * neutral.std() < 0.5 * sharp.std()
    assert sharp.mean() == pytest.approx(soft.mean(), abs=3)
