"""`flyback check`: suites, goldens and reports."""

import base64
import json
import xml.etree.ElementTree as ElementTree
from html.parser import HTMLParser

import pytest

from harness import flyback, read_frames, read_image

SUITE = """\
format = 1
options = ["--size", "96x72"]

[[case]]
name = "Bars"
input = "pattern:bars"
options = "--monitor 'my monitor.toml'"

[[case]]
name = "dim"
input = "pattern:white"
script = '''
set controls.contrast=20  # at once
'''
golden = "pictures/dim.png"
"""


@pytest.fixture
def suite(tmp_path):
    """Accepted, in a folder that is not the working one."""
    (tmp_path / "my monitor.toml").write_text('base = "ideal"\n')
    path = tmp_path / "suite.toml"
    path.write_text(SUITE)
    flyback("check", path, "--update")
    return path


def verdicts(done):
    return [line.split()[0] for line in done.stdout.splitlines()]


def test_goldens_are_what_render_makes(suite, bench):
    dim = bench.picture("pattern:white", "--size", "96x72", script="set controls.contrast=20")
    assert (read_image(suite.parent / "pictures/dim.png") == dim).all()
    bars = bench.picture("pattern:bars", "--size", "96x72", "--monitor", "ideal")
    assert (read_image(suite.parent / "golden/Bars.png") == bars).all()
    assert verdicts(flyback("check", suite)) == ["pass", "pass"]


def test_a_change_fails_until_it_is_accepted(suite):
    untouched = (suite.parent / "golden/Bars.png").stat().st_ino
    suite.write_text(SUITE.replace("contrast=20", "contrast=24"))
    assert verdicts(flyback("check", suite, status=1)) == ["pass", "FAIL"]
    assert verdicts(flyback("check", suite, "--only", "Bars")) == ["pass"]
    assert verdicts(flyback("check", suite, "--update")) == ["pass", "updated"]
    assert verdicts(flyback("check", suite)) == ["pass", "pass"]
    assert (suite.parent / "golden/Bars.png").stat().st_ino == untouched


def test_a_tolerance_lets_a_small_change_pass(suite):
    suite.write_text(SUITE.replace("contrast=20", "contrast=21") + "tolerance = 8\n")
    assert "largest difference" in flyback("check", suite).stdout


def test_a_missing_golden_or_input_fails_its_case_alone(suite):
    (suite.parent / "golden/Bars.png").unlink()
    suite.write_text(SUITE + '[[case]]\nname = "lost"\ninput = "lost.mp4"\n')
    done = flyback("check", suite, status=1)
    assert verdicts(done) == ["FAIL", "pass", "ERROR"]
    assert "--update" in done.stdout and "lost.mp4" in done.stdout


def test_a_golden_may_be_a_video(tmp_path):
    path = tmp_path / "suite.toml"
    case = '[[case]]\ninput = "pattern:grey"\ngolden = "a.mkv"\noptions = "--size 64x48 --frames {}"\n'
    path.write_text(case.format(3))
    flyback("check", path, "--update")
    assert len(read_frames(tmp_path / "a.mkv")) == 3
    path.write_text(case.format(4))
    assert "frame counts differ" in flyback("check", path, status=1).stdout


def test_cases_that_share_a_golden_must_agree_even_in_an_update(tmp_path):
    path = tmp_path / "suite.toml"
    path.write_text('options = "--size 32x24"\n' + "".join(
        f'[[case]]\nname = "{name}"\ninput = "pattern:{name}"\ngolden = "a.png"\n' for name in ("white", "black")))
    assert verdicts(flyback("check", path, "--update", status=1)) == ["updated", "FAIL"]


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(text)

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.text += data


def test_names_in_the_reports_stay_text(suite, tmp_path):
    name = "<script>alert(\"x\")</script> & 'é' ]]>"
    suite.write_text(SUITE.replace('"dim"', json.dumps(name + "\x01")).replace("contrast=20", "contrast=60"))
    flyback("check", suite, "--junit", tmp_path / "r.xml", "--html", tmp_path / "r.html", status=1)

    junit = ElementTree.parse(tmp_path / "r.xml").find("testsuite")
    assert (junit.get("tests"), junit.get("failures"), junit.get("errors")) == ("2", "1", "0")
    assert [(case.get("name"), len(case)) for case in junit] == [("Bars", 0), (name + "?", 1)]

    page = Page((tmp_path / "r.html").read_text())
    assert name in page.text and "script" not in dict(page.tags)
    widths = []
    for source in (attributes["src"] for tag, attributes in page.tags if tag == "img"):
        (tmp_path / "shown.png").write_bytes(base64.b64decode(source.removeprefix("data:image/png;base64,")))
        widths.append(read_image(tmp_path / "shown.png").shape[1])
    assert widths == [3 * 96, 96]


@pytest.mark.parametrize("encode", [
    lambda text: text.encode("utf-8-sig"),
    lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    lambda text: text.replace(" = ", "\t=\t").replace("[[case]]", "\n\n[[Case]]").replace("input", "INPUT").encode(),
])
def test_a_suite_reads_the_same_however_it_was_saved(suite, encode):
    suite.write_bytes(encode(SUITE))
    assert verdicts(flyback("check", suite)) == ["pass", "pass"]


@pytest.mark.parametrize("text, message", [
    ("", "has no [[case]]"),
    ("format = 2\n", ":1: format 2 needs a newer flyback"),
    ('[case]\nname = "a"\n', "double brackets"),
    ('[[case]]\nname = "a"\n', ":2: this case has no input"),
    ('[[case]]\nname = "a"\ninptu = "x"\n', "did you mean 'input'"),
    ('[[case]]\nname = "a"\ninput = "x"\ntolerance = 1,5\n', "decimal point"),
    ('[[case]]\nname = "a"\ninput = "x"\n' * 2, ":5: there is already a case 'a'"),
    ('[[case]]\nname = "a"\ninput = "x"\noptions = "--size 0x0"\n', ":2: each side of --size"),
    ('[[case]]\nname = "a"\ninput = "x"\noptions = "-o other.png"\n', "cannot choose files to write"),
    ('[[case]]\ninput = "x"\ngolden = "a.jpg"\n', ".png or an .mkv"),
])
def test_a_bad_suite_is_refused_before_anything_runs(tmp_path, text, message):
    path = tmp_path / "suite.toml"
    path.write_text(text)
    done = flyback("check", path, "--update", status=1)
    assert message in done.stderr and "suite.toml" in done.stderr
    assert done.stdout == "" and list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("extension", ["png", "mkv"])
def test_a_golden_says_which_version_made_it(tmp_path, extension):
    def suite(contrast):
        (tmp_path / "suite.toml").write_text(f'''[[case]]\nname = "a"\ninput = "pattern:bars"\ngolden = "a.{extension}"
options = "--size 64x48 --set controls.contrast={contrast}"\n''')
        return tmp_path / "suite.toml"

    golden, version = tmp_path / f"a.{extension}", flyback("--version").stdout.strip()
    flyback("check", suite(80), "--update")
    assert version.encode() in golden.read_bytes()
    if extension == "png":
        from PIL import Image
        assert Image.open(golden).info["Software"] == version
    assert "made by" not in flyback("check", suite(40), status=1).stdout

    golden.write_bytes(golden.read_bytes().replace(version.encode(), b"flyback 0.0.9"))
    said = flyback("check", suite(40), status=1).stdout
    assert "flyback 0.0.9" in said and "--update" in said

    flyback("render", "pattern:bars", "-o", golden, "--overwrite", "--lossless", "--size", "64x48")
    flyback("check", suite(80))
    said = flyback("check", suite(40), status=1).stdout
    assert "earlier version" in said and "--update" in said
