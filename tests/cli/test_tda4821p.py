"""The TDA4821P's counts, against the timing tables and the picture."""

import csv

import numpy as np
import pytest
from pytest import approx

from deflection_bench import READ_COUNTS, TDA4856, counts
from harness import OUTSIDE, ROOT, needs_outside_files, write_image
from instruments import bus

AT_48_MHZ = "i2c w2@0x3a 0x20 6\n"


def reading(*options, script=AT_48_MHZ + "wait 3f\n", bare=True):
    return counts(bus(script + READ_COUNTS, *options, bare=bare)[-1])


def check_modes(modes):
    """Each is a name, MHz, and active, front, sync, back and polarity for each axis."""
    script = AT_48_MHZ + "".join(f"mode {mode[0]}\nwait 3f\n{READ_COUNTS}" for mode in modes)
    answers = bus(script)[1:]
    assert len(answers) == len(modes) > 40
    for (name, mhz, *timing), answer in zip(modes, answers):
        active, front, sync, back = (int(pixels) * 48 / float(mhz) for pixels in timing[:4])
        lines, v_front, v_sync, v_back = map(int, timing[5:9])
        lines //= 2 if "i@" in name else 1
        got = counts(answer)
        assert got.pop("polarities") == 2 * (timing[4] == "-") + (timing[9] == "-"), name
        assert got == approx({
            "VsWidth": v_sync, "VfstVid": v_sync + v_back, "VlstVid": v_sync + v_back + lines,
            "Vperiod": v_sync + v_back + lines + v_front, "HsWidth": min(sync, 255), "HfstVid": sync + back,
            "HlstVid": sync + back + active, "Hperiod": sync + back + active + front,
            "Hfbstrt": 0xFFF, "Hfbstop": 0xFFF}, abs=2), name


def test_counts_of_every_built_in_mode():
    rows = [line.split() for line in (ROOT / "assets/modes.txt").read_text().splitlines()]
    check_modes([row[:12] for row in rows if row and not row[0].startswith("#")])


@needs_outside_files
def test_counts_of_every_published_mode():
    with open(OUTSIDE / "modes.tsv") as table:
        check_modes([row[:12] for row in list(csv.reader(table, delimiter="\t"))[1:]])


def test_follows_the_picture(bench):
    """One channel over 100 mV is enough: code 37 of 255 is 102 mV, and code 36 is 99."""
    picture = np.full((480, 640, 3), 36)
    picture[60:420, 100:200, 2] = picture[200, 555, 0] = 37
    got = reading("--input", write_image(bench.new_path("ppm"), picture))
    assert (got["VfstVid"], got["VlstVid"]) == (35 + 60, 35 + 419)
    assert (got["HfstVid"], got["HlstVid"]) == approx(np.array([144 + 100, 144 + 556]) * 48 / 25.175, abs=1)


def test_a_letterboxed_film_reads_as_a_short_picture(bench):
    got = reading("--input", write_image(bench.new_path("ppm"), np.full((450, 800), 200)), bare=False)
    assert (got["VfstVid"], got["VlstVid"]) == approx((35 + 60, 35 + 419), abs=1)


def test_black_reads_as_no_video():
    got = reading("--input", "pattern:black")
    assert [got[name] for name in ("VfstVid", "VlstVid", "HfstVid", "HlstVid")] == [0xFFF, 0, 0xFFF, 0]


def test_counts_saturate():
    got = reading("--mode", "8 640 656 752 800 480 490 492 525")
    assert (got["HsWidth"], got["Hperiod"]) == (0xFF, 0xFFF)


def test_the_flyback_moves_with_hpos():
    early, late = (counts(TDA4856(HPOS=code, then=AT_48_MHZ + "wait 2f\n" + READ_COUNTS).bus()[-1])
                   for code in (127, 0))
    for edge in "Hfbstrt", "Hfbstop":
        assert (late[edge] - early[edge]) % late["Hperiod"] == approx(0.13 * late["Hperiod"], abs=2)


def test_results_are_noise_until_the_second_vsync_and_then_latched():
    script = f"{READ_COUNTS}wait 1f\n{READ_COUNTS}{AT_48_MHZ}wait 400l\n{READ_COUNTS}wait 100l\n{READ_COUNTS}"
    first, valid, _, held, fresh = bus(script)
    assert counts(first)["Vperiod"] != 525
    assert valid == held and (counts(valid)["Hperiod"], counts(fresh)["Hperiod"]) == (508, 1525)


def test_without_sync_the_results_are_seeded_noise():
    script = f"wait 3f\n{READ_COUNTS}" * 2
    one, again, other = (bus(script, "--set", "signal.sync=none", "--seed", seed) for seed in (1, 1, 2))
    assert one == again and len({*one, *other}) == 4
    assert all(count == int(count) for count in counts(one[0]).values())  # The unused bits stay 0.


def test_reads_go_on_from_the_last_and_the_results_cannot_be_written():
    assert bus("wait 2f\ni2c w3@0x3a 6 0 0\ni2c w1@0x3a 6 r1\ni2c r2@0x3a\n") == ["ack", "0x20", "0xd0 0x3d"]


@pytest.mark.parametrize("kind", ["composite", "green"])
def test_the_monitor_separates_the_syncs_for_it(kind):
    assert reading("--set", f"signal.sync={kind}", bare=False)["Vperiod"] == 525


def test_it_stops_counting_with_the_mains():
    assert reading(script="key power\nwait 2s\n", bare=False)["Vperiod"] != 525
