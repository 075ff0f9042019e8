"""The script language: what it accepts, when its commands fall, and how it refuses."""

import pytest

from deflection_bench import READ_COUNTS, counts
from harness import flyback
from instruments import bus

# Its answers depend on every kind of command.
SAMPLE = """# Read a new mode
mode 800x600@72
set signal.amplitude_v=0.65
pin vcc 2.5
key menu
wait 0.1s
i2c w2@0x44 0x02 0x3f   # refused
i2c w1@0x3a 0x06 r2
"""
ANSWERS = "nack 0\n0x29 0xa0\n"


@pytest.mark.parametrize("data", [
    SAMPLE.encode("utf-8-sig"), SAMPLE.encode("utf-16"), SAMPLE.encode("utf-16-be"),
    SAMPLE.replace("\n", "\r\n").encode(), SAMPLE.replace("\n", "\r").encode(),
    SAMPLE.replace(" ", "\t").replace("\n", " \n\n\t").encode(), SAMPLE.upper().rstrip().encode(),
    SAMPLE.replace("Read", "Lu à").encode("latin-1"), SAMPLE.replace(" ", "\u00a0").encode(),
    SAMPLE.replace("=", " = ").replace("0.1s", "100 ms").encode()],
    ids=["bom", "utf-16", "unmarked utf-16", "crlf", "cr", "tabs", "capitals", "latin-1", "pasted spaces", "spaced"])
def test_reads_the_same_however_it_was_saved(bench, data):
    path = bench.new_path("txt")
    path.write_bytes(data)
    assert flyback("bus", path, "--bare").stdout == ANSWERS


@pytest.mark.parametrize("line, expected", [
    ("wiat 3f", "did you mean 'wait'"), ("wait 3", "3f, 120l, 80ms or 1.5s"), ("wait -1s", "from 0"),
    ("wait 1,5s", "decimal point"), ("wait 90000s", "24 hours"), ("i2c", "w2@0x44"),
    ("i2c w2 2 0", "expected an address"), ("i2c w2@0x88 2 0", "88h is 0x44"),
    ("i2c w2@0x44 2", "expected 2 data bytes"), ("i2c w1@0x44 2 0", "too short"),
    ("i2c w2@0x44 2 256", "from 0 to 0xff"), ("i2c w2@0x44 2 09", "octal"), ("i2c r9000@0x3a", "a length"),
    ("key enter", "menu, up"), ("set controls.contrst=1", "controls.contrast"),
    ("set controls.contrast=101", "0 to 100"), ("set signal.offset_v=0,5", "decimal point"),
    ("mode big", "WxH@HZ"), ("pin lim", "a pin and a level"), ("pin lim 2,5", "decimal point"),
    ("pin fblk 2", "0, 1, free"), ("pin hsmod 200", "microamps")])
def test_a_bad_line_is_refused_before_anything_runs(bench, line, expected):
    path = bench.text_file(f"i2c w2@0x44 2 0\n\n# fine so far\n{line}\n")
    done = flyback("bus", path, status=1)
    assert done.stdout == "" and done.stderr.count("\n") == 1
    assert f"{path}:4: " in done.stderr and expected in done.stderr


def test_a_bad_script_leaves_no_output(bench):
    flyback("render", "pattern:white", "-o", bench.folder / "out.mkv", "--frames", 1,
            "--script", bench.text_file("wait 1s\nnonsense\n"), status=1)
    assert [path.name for path in bench.folder.iterdir()] == ["1.txt"]


@pytest.mark.parametrize("name, expected", [("missing.txt", "no such file"), ("binary", "not text")])
def test_what_is_not_a_script_is_named(tmp_path, name, expected):
    (tmp_path / "binary").write_bytes(b"\x89PNG\r\n\0\0\0")
    assert f"{name}: " in (message := flyback("bus", tmp_path / name, status=1).stderr) and expected in message


def test_numbers_and_fills_are_as_in_i2ctransfer():
    """Its manual gives 0x00, 0x50, 0xb0 for 0p."""
    script = "".join(f"i2c w4@0x3a 0 {data}\n" for data in ("10 010 0x10", "7=", "0xff+", "1-", "0p"))
    sent = [line.split("<- ")[1][:2] for line in bus(script, "--verbose") if "<-" in line]
    assert " ".join(sent) == "0A 08 10 07 07 07 FF 00 01 01 00 FF 00 50 B0"


# A buffered write is refused until the next V-sync, 490 lines (15.571 ms) after a script starts.
@pytest.mark.parametrize("before, after", [
    ("wait 490l", "wait 1l"), ("wait 15.56ms", "wait 40us"), ("wait 0.9f", "wait 0.1f"),
    ("wait 10us\n" * 1556, "wait 10us\n" * 4)], ids=["lines", "time", "fields", "short waits add up"])
def test_waits_take_the_time_that_they_say(before, after):
    poke = "i2c w2@0x44 2 0"
    assert bus(f"i2c w2@0x44 0x82 0\n{before}\n{poke}\n{after}\n{poke}\n") == ["ack", "nack 0", "ack"]


def test_lines_are_counted_through_a_change_of_mode():
    """The new mode starts after 490 lines, and its 666 are latched at the V-sync that ends them."""
    early, late = bus(f"mode 800x600@72\nwait {490 + 666}l\n{READ_COUNTS}wait 1l\n{READ_COUNTS}")
    assert (counts(early)["Vperiod"], counts(late)["Vperiod"]) == (525, 666)


def test_hours_of_waiting_are_skipped_through():
    done = flyback("bus", "-", input=f"wait 80000s\n{READ_COUNTS}", timeout=60)
    assert counts(done.stdout)["Vperiod"] == 525


def test_a_script_starts_with_the_input_whatever_start_says(bench):
    options = ("--monitor", "ideal", "--size", "64x48", "--start", 1, "--fps", 5, "--frames", 2)
    film = bench.film("pattern:white", *options, script="wait 1.1s\nset controls.contrast=20\n")
    assert film[0].mean() > 240 and film[1].mean() < 100
