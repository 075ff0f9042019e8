"""The docs' commands run, their links lead somewhere, and their generated parts are current.

A `sh` block is run as it stands. A `toml` block is saved under the name in its first line.
"""

import os
import re
import shutil
import subprocess
import sys

import pytest

from harness import FLYBACK, ROOT, ffmpeg

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
OWN_TESTS = ["tour.md", "repairs.md"]  # Those run the commands, and check what they make.


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S)


def commands_of(page):
    """`./dev` is what runs these tests."""
    return [line for block in blocks(page, "sh") for line in block.splitlines() if not line.startswith("./dev")]


@pytest.mark.parametrize("page", [page for page in PAGES if commands_of(page) and page.name not in OWN_TESTS], ids=lambda page: page.name)
def test_the_commands_run(page, tmp_path):
    # Few frames, which for one page must last past 1:30.
    rate, seconds = (0.04, 100) if page.name == "render.md" else (10, 0.5)
    ffmpeg("-f", "lavfi", "-i", f"testsrc2=s=320x180:r={rate}:d={seconds}", "-f", "lavfi", "-i", f"sine=r=8000:d={seconds}", tmp_path / "film.mp4")
    shutil.copy(tmp_path / "film.mp4", tmp_path / "second.mkv")
    for text in blocks(page, "toml"):
        (tmp_path / text.split()[1]).write_text(text)
    environment = {**os.environ, "PATH": f"{FLYBACK.parent}:{os.environ['PATH']}", "HOME": str(tmp_path),
                   "FREI0R_PATH": str(FLYBACK.parent / "frei0r-1"), "SDL_VIDEODRIVER": "dummy", "SDL_AUDIODRIVER": "dummy"}
    for command in commands_of(page):
        done = subprocess.run(["bash", "-o", "pipefail", "-c", command], cwd=tmp_path, env=environment,
                              stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=300)
        assert done.returncode == 0, f"{command}\n{done.stderr}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_the_readme_names_every_page():
    assert all(f"(docs/{page.name})" in PAGES[0].read_text() for page in PAGES[1:])


def test_the_generated_texts_are_current():
    done = subprocess.run([sys.executable, ROOT / "tools/make_docs.py", FLYBACK, "--check"], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
