"""`flyback bus`, `--trace-bus`, and what a write does to the picture."""

import numpy as np
import pytest

from harness import flyback, through_ideal, write_image
from instruments import bus

IDEAL = ("--monitor", "ideal", "--size", "640x480")
CHIPS = ["tda4886", "tda4887", "tda9206"]


def test_prints_one_line_a_transfer_and_counts_through_all_its_messages():
    assert bus("""wait 2f
        i2c w2@0x44 2 0
        i2c w0@0x44
        i2c w0@0x45
        i2c w1@0x3a 0 r2
        i2c w1@0x3a 6 r1 w1 0x14 r1
        i2c w2@0x44 2 0 w2@0x46 1 0
        i2c w1@0x3a 0 r2 r1@0x44
        """) == ["ack", "ack", "nack 0", "0x02 0x00", "0x20 0x03", "nack 5", "nack 5"]


@pytest.mark.parametrize("chip, meanings", [
    ("tda4886", {"w2@0x44 2 0x3f": "contrast, +4.2 dB", "w2@0x44 0 0x39": "BLH=3 (1.49 V) PEDST=1 FPOL=1",
                 "w2@0x44 5 0": "gain 2, -7.30 dB", "w2@0x44 0x0a 0": "not used"}),
    ("tda4887", {"w2@0x44 1 0xff": "brightness, +1.518 V", "w2@0x44 9 0xff": "black level reference 3, 3.950 V",
                 "w2@0x44 10 7": "1.89 V", "w2@0x44 11 3": "pedestal depth, 0.621 V",
                 "w2@0x44 0x83 15": "OSD contrast, 4.416 V at full gain, buffered",
                 "w2@0x44 0 0": "TDA4887PS refuses its address", "w1@0x10 0": "no chip at 0x10"}),
    ("tda9206", {"w2@0x6e 1 0xff": "contrast, 5.600 V", "w2@0x6e 6 15": "2.50 V",
                 "w2@0x6e 8 0x47": "1300 ns from BLK, soft blanking off, semi-transparency on",
                 "w2@0x46 1 0": "HSIZE=0 (3.6 V) (refused)", "w2@0x46 0x1a 2": "SOFTST=1 STDBY=0",
                 "w2@0x46 9 0xbf": "VBLK=1 (350 us), CLAMP=0, HPARAL=63 (1.2 %)",
                 "w2@0x3a 0x20 0": "x8 (64 MHz)"})])
def test_verbose_gives_names_and_physical_values(chip, meanings):
    lines = bus("".join(f"i2c {transfer}\n" for transfer in meanings), "--verbose", "--preamp", chip)
    assert len(lines) == 2 * len(meanings)
    for line, meaning in zip(lines[1::2], meanings.values()):
        assert line.startswith("  # ") and meaning in line


@pytest.mark.parametrize("chip", CHIPS)
def test_any_grey_through_ideal_is_within_3_codes(bench, chip):
    """Each grey has a whole line, so a droop along it would show."""
    codes = np.tile(np.arange(480)[:, None] * 256 // 480, (1, 640))
    picture = bench.picture(write_image(bench.new_path("ppm"), codes), *IDEAL, "--preamp", chip)
    assert np.abs(picture - through_ideal(codes)[..., None])[:, 2:-2].max() <= 3


@pytest.mark.parametrize("chip, write, first_dim_lines", [
    ("tda4887", "0x44 0x02 0x40", [100, 0]),
    ("tda4886", "0x44 0x82 0x10", [480, 0]), ("tda9206", "0x6e 0x01 0x40", [100, 0])])
def test_a_direct_write_acts_from_its_line_and_a_buffered_one_from_the_next_field(bench, chip, write, first_dim_lines):
    film = bench.film("pattern:white", *IDEAL, "--preamp", chip, "--frames", 2, script=f"wait 100l\ni2c w2@{write}\n")
    for frame, first_dim in zip(film, first_dim_lines, strict=True):
        assert ((frame[:, 320, 1] > 200) == (np.arange(480) < first_dim)).all()


@pytest.mark.parametrize("subaddress, first_narrow_lines", [(0x01, [300, 0]), (0x81, [480, 0])])
def test_so_does_a_write_to_the_deflection(bench, subaddress, first_narrow_lines):
    film = bench.film("pattern:white", *IDEAL, "--frames", 2, script=f"wait 300l\ni2c w2@0x46 {subaddress} 0\n")
    for frame, first_narrow in zip(film, first_narrow_lines, strict=True):
        assert ((frame[:, 20, 1] > 128) == (np.arange(480) < first_narrow)).all()


@pytest.mark.parametrize("chip", CHIPS)
def test_a_trace_brings_bare_chips_to_where_the_firmware_had_them(bench, chip):
    trace, probes = bench.new_path("txt"), "preamp.r,preamp.g,preamp.b,ewdrv,vout,hunlock"
    options = ("--monitor", "ideal", "--preamp", chip, "--field")
    live = bench.scope("pattern:grey", probes, *options, "--trace-bus", trace,
                       script="wait 50l\nset controls.contrast=40\nset controls.hsize=20\nwait 2f\n")
    replayed = bench.scope("pattern:grey", probes, *options, "--bare", "--script", trace)
    for probe in probes.split(","):
        assert replayed[probe][35:] == pytest.approx(live[probe][35:], abs=0.006), probe


def test_a_replayed_trace_gets_the_answers_that_it_logged(bench):
    trace = bench.new_path("txt")
    flyback("render", "pattern:white", "--format", "null", "--frames", 1, "--size", "64x48", "--trace-bus", trace)
    logged = [line.partition("# ")[2] or "ack" for line in trace.read_text().splitlines() if line.startswith("i2c")]
    assert len(logged) > 30 and any(answer.startswith("0x") for answer in logged)
    assert flyback("bus", trace, "--bare").stdout.splitlines() == logged


@pytest.mark.parametrize("chip", CHIPS)
def test_any_bytes_to_any_address_are_harmless(bench, chip):
    random = np.random.default_rng(CHIPS.index(chip))
    lines = [f"i2c w1@{address} 0 r1" for address in range(128)]
    for address in 0x44, 0x6E, 0x46, 0x3A:
        lines += [f"i2c w300@{address} {at} {at}p r40\nwait 20l" for at in range(256)]
    for _ in range(600):
        address, at = random.choice([0x44, 0x6E, 0x46]), random.integers(16) | random.choice([0, 0x80])
        lines.append(f"i2c w2@0x46 0x1a 2\ni2c w2@{address} {at} {random.integers(256)}\nwait {random.integers(9)}l")
    script = "\n".join(lines)
    answers = [line for line in bus(script, "--preamp", chip, "--verbose", bare=False) if line[0] != " "]
    assert len(answers) == script.count("i2c")
    for column in bench.scope("pattern:bars", "preamp.g,beam.g,ewdrv,vout,focus,eht", "--preamp", chip,
                              script=script).values():
        assert np.isfinite(column).all()
    frames = flyback("render", "pattern:bars", "-o", "-", "--preamp", chip, "--size", "160x120", "--fps", 10,
                     "--frames", 9, *bench.script_option(script), text=False).stdout
    assert frames.count(b"FRAME\n") == 9
