"""Monitor files, --set, `show`, `list`, and the limits on them."""

import os
import resource
import subprocess
import tomllib

import pytest

from harness import PRESETS, ROOT, SANITIZED, flyback

CLEAN = 'base = "vga-14"\n[controls]\ncontrast = 61.5  # a little down\n[tube]\nmask = "slot"\n'


def shown(*options, **more):
    return tomllib.loads(flyback("show", *options, **more).stdout)


def capped():
    """AddressSanitizer itself reserves more than this."""
    if not SANITIZED:
        resource.setrlimit(resource.RLIMIT_AS, (4 << 30, 4 << 30))


def test_a_format_1_file_opens_whole():
    path = ROOT / "tests/data/monitor-format-1.toml"

    def assert_holds(stored, now):
        for key, value in stored.items():
            if isinstance(value, dict):
                assert_holds(value, now[key])
            else:
                assert key == "format" or now[key] == value
    assert_holds(tomllib.loads(path.read_text()), shown("--monitor", path))


@pytest.mark.parametrize("preset", PRESETS)
def test_show_writes_a_file_that_gives_the_same_monitor(bench, preset):
    text = flyback("show", "--monitor", preset).stdout
    assert flyback("show", "--monitor", bench.text_file(text, "toml")).stdout == text


def test_a_file_starts_from_a_preset_and_set_beats_both(bench):
    expected = shown("--monitor", "vga-14")
    expected["controls"]["contrast"] = 61.5
    expected["tube"]["mask"] = "grille"
    assert shown("--monitor", bench.text_file(CLEAN, "toml"), "--set", "Tube.Mask = GRILLE") == expected


@pytest.mark.parametrize("data", [
    CLEAN.encode("utf-8-sig"), CLEAN.replace("\n", "\r\n").encode("utf-16"), CLEAN.encode("utf-16-be"),
    CLEAN.replace(" = ", "\t=\t").replace("\n", "\n\n").encode(), CLEAN.upper().encode(),
    CLEAN.replace("little", "légère").encode("cp1252"), CLEAN.rstrip().encode(),
])
def test_a_file_reads_the_same_however_it_was_saved(bench, data):
    path = bench.new_path("toml")
    path.write_bytes(data)
    assert shown("--monitor", path) == shown("--monitor", bench.text_file(CLEAN, "toml"))


@pytest.mark.parametrize("text", [
    'description = """\nTube\n# 7, spare # 2\n"""', "description = '''one\nno. #7'''  # a comment",
    'description = "wait' + "." * 300 + '"\n# ' + "." * 300,
], ids=["basic", "literal", "dots"])
def test_a_string_is_read_as_any_toml_reader_reads_it(bench, text):
    assert shown("--monitor", bench.text_file(text, "toml"))["description"] == tomllib.loads(text)["description"]


def test_a_code_page_is_harmless_in_a_comment_and_refused_in_a_string(bench):
    path = bench.new_path("toml")
    path.write_bytes('description = "été"'.encode() + "  # légère\f\n".encode("cp1252"))
    assert shown("--monitor", path)["description"] == "été"
    path.write_bytes('\ndescription = "été"'.encode("cp1252"))
    complaint = flyback("show", "--monitor", path, status=1).stderr
    assert ":2:" in complaint and "save the file as UTF-8" in complaint


@pytest.mark.parametrize("text, message", [
    ("format = 2\nnew_key = 1", ":1: format 2 needs a newer flyback"),
    ("[controls]\ncontrst = 1", ":2: unknown key 'controls.contrst'"),
    ("[controls]\ncontrst = 1", "did you mean 'controls.contrast'"),
    ('base = "vga14"', "did you mean 'vga-14'"),
    ("[gun]\n\ngamma = 7", ":3: gun.gamma must be a number from 1 to 3"),
    ("[gun]\ngamma = nan", "from 1 to 3"),
    ('[gun]\ngamma = "steep"', "from 1 to 3"),
    ("[gun]\ngamma = 2,2", "decimal point, not a comma"),
    ("[tube]\nmask = slot", "needs quotes"),
    ("[deflection]\nh_min_khz = 120", "h_min_khz"),
    ("a = " + "[" * 5000 + "]" * 5000, "nested"),
    ("a" + ".a" * 5000 + " = 1", "nested"),
    ("#" * (2 << 20), "limit of 1 MB"),
], ids=lambda text: text[:30])
def test_a_bad_file_is_refused_with_its_place_and_the_cause(bench, text, message):
    path = bench.text_file(text, "toml")
    complaint = flyback("render", "pattern:grey", "-o", bench.folder / "a.png", "--monitor", path, status=1, preexec_fn=capped).stderr
    assert message in complaint and str(path) in complaint and complaint.count("\n") == 1
    assert list(bench.folder.iterdir()) == [path]


@pytest.mark.parametrize("options, status, message", [
    (("--monitor", "multisync17"), 1, "did you mean 'multisync-17'"),
    (("--monitor", "/dev/zero"), 1, "limit of 16 MB"),
    (("--set", "contrast=50"), 2, "did you mean 'controls.contrast'"),
    (("--set", "controls.contrast=1e9"), 2, "0 to 100"),
    (("--set", "controls.contrast=50,5"), 2, "decimal point"),
    (("--size", "16385x10"), 2, "1 to 16384"),
    (("--size", "16000x16000"), 2, "70 megapixels"),
    (("--mode", "20000x20000@60"), 2, "8192"),
    (("--mode", "25 640 600 700 800 480 490 492 525"), 2, "must rise"),
    (("--threads", "0"), 2, "1 to 256"),
    (("--simd", "mmx"), 2, "on this processor"),
    (("--zoom", "0"), 2, "1 to 100"),
])
def test_a_bad_option_names_what_it_takes(tmp_path, options, status, message):
    done = flyback("render", "pattern:grey", "-o", tmp_path / "a.png", *options, status=status, preexec_fn=capped)
    assert message in done.stderr and not list(tmp_path.iterdir())


def test_no_output_depends_on_the_locale(tmp_path):
    subprocess.run(["localedef", "-i", "de_DE", "-f", "UTF-8", tmp_path / "de_DE.UTF-8"], check=True)
    german = {**os.environ, "LOCPATH": str(tmp_path), "LC_ALL": "de_DE.UTF-8"}
    assert subprocess.run(["printf", "%.1f", "1"], env=german, capture_output=True).stdout == b"1,0"
    for command in (["show", "--set", "gun.gamma=2.1"], ["scope", "pattern:ramp", "--probe", "preamp.g", "-o", "-"]):
        assert flyback(*command, env=german).stdout == flyback(*command).stdout


@pytest.mark.parametrize("topic, names", [
    ("modes", {"640x480@60", "1600x1200@85", "720x480i@60", "384x288@50"}),
    ("patterns", {"white", "black", "grey", "ramp", "bars", "crosshatch", "window", "burst", "text"}),
    ("probes", {"input.r", "cathode.b", "eht", "hunlock"}),
])
def test_lists_give_the_name_first(topic, names):
    assert names <= {line.split()[0] for line in flyback("list", topic).stdout.splitlines()}
