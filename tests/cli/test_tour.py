"""Runs the commands of docs/tour.md as they are written, and checks what the page says of them."""

import re
import shlex

import pytest

from harness import ROOT, flyback, read_frames, read_image

PAGE = (ROOT / "docs/tour.md").read_text()


@pytest.fixture
def follow(tmp_path):
    def run(heading):
        section = PAGE.split(f"## {heading}")[1].split("\n## ")[0]
        (tmp_path / "docs").symlink_to(ROOT / "docs")
        printed = "".join(flyback(*shlex.split(command), cwd=tmp_path).stdout
                          for command in re.findall(r"^flyback (.*)", section, re.M))
        assert printed == "".join(re.findall(r"```text\n(.*?)```", section, re.S))
    return run


def patch(image, down, across):
    """The mean colour around a place, given as shares of the image."""
    y, x = round(down * image.shape[0]), round(across * image.shape[1])
    return image[y - 9:y + 9, x - 9:x + 9].mean(axis=(0, 1))


def test_every_example_is_in_the_tour():
    examples = {f"docs/examples/{name}" for name in re.findall(r"\(examples/(.*?)\)", PAGE)}
    assert examples == set(re.findall(r"docs/examples/\S+", PAGE))
    assert len(examples) == PAGE.count("\n## ") == 4


def test_see_through_osd(follow, tmp_path):
    follow("A see-through OSD")
    image = read_image(tmp_path / "osd.png")
    clear, halved, solid = (patch(image, down, 0.44) for down in (0.15, 0.38, 0.62))
    assert halved[1] / clear[1] == pytest.approx(0.5, abs=0.07)  # Of the green bar.
    assert min(solid[0], solid[2]) > 150 and solid[1] < 80


def test_torn_contrast(follow, tmp_path):
    follow("A torn contrast change")
    frames = read_frames(tmp_path / "torn%d.png")
    bright = [[patch(frame, down, 0.44)[1] > 160 for down in (0.4, 0.6)] for frame in frames]
    assert bright == [[True, False], [False, False], [True, True]]


def test_clamp_on_sync(follow, tmp_path):
    follow("Sync on green")
    red, green, blue = patch(read_image(tmp_path / "green.png"), 0.15, 0.5)
    assert green > 80 and max(red, blue) < green / 2
    assert read_image(tmp_path / "clamp.png").std() > 10


def test_read_timing(follow):
    follow("Reading a mode's timing")
