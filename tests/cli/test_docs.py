"""The docs' commands run, their links lead somewhere, and their generated parts are current.

The examples are written for users, so the limits that keep them quick are here: the clips that they name are short
stand-ins, and `flyback` is a wrapper that adds a small size and a few frames where the example gives none.
Every line of a `sh` block is run. A `toml` block is saved under the name in its first line.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys

import pytest

from harness import FLYBACK, ROOT, ffmpeg

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
OWN_TESTS = ["tour.md", "repairs.md"]  # Those run the commands, and check what they make.

# An example's own options are never replaced, so a wrong one still fails.
WRAPPER = f"""#!/bin/bash
words=("$@")
unless_given() {{ [[ " ${{words[*]}} " == *" $1 "* ]] || words+=("$@"); }}
case $1 in
  bus | check | compare | join | list | scope | show) ;;
  bench) unless_given --size 160x120; unless_given --threads 1; unless_given --monitor arcade-20 ;;
  render) unless_given --size 160x120; [[ $2 == - ]] || unless_given --frames 2 ;;
  *) unless_given --size 160x120 ;;
esac
exec {shlex.quote(str(FLYBACK))} "${{words[@]}}"
"""

# The size, frame rate and seconds of each clip that the examples name.
STAND_INS = {
    "film.mp4": ("320x180", 25, 0.32),
    "second.mkv": ("320x180", 25, 0.12),
    "clips/intro.mp4": ("320x180", 25, 0.12),
    "capture.mp4": ("1920x1080", 60, 0.03),
    "shooter.mp4": ("224x288", 60, 0.03),
}
LONG_FILM = ("64x36", 1, 95)  # For a page that uses `--start`, which may be as late as 1:30.


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S)


def commands_of(page):
    """`./dev` is what runs these tests."""
    return [line for block in blocks(page, "sh") for line in block.splitlines() if not line.startswith("./dev")]


@pytest.fixture(scope="module")
def stand_in(tmp_path_factory):
    """Puts a clip at a path. Each is encoded once."""
    folder = tmp_path_factory.mktemp("stand-ins")

    def place(path, size, rate, seconds):
        clip = folder / f"{size}-{rate}-{seconds}{path.suffix}"
        if not clip.exists():
            ffmpeg("-f", "lavfi", "-i", f"testsrc2=s={size}:r={rate}:d={seconds}",
                   "-f", "lavfi", "-i", f"sine=r=8000:d={seconds}", "-preset", "ultrafast", clip)
        path.parent.mkdir(exist_ok=True)
        shutil.copy(clip, path)
    return place


@pytest.mark.parametrize("page", [page for page in PAGES if commands_of(page) and page.name not in OWN_TESTS],
                         ids=lambda page: page.name)
def test_the_commands_run(page, stand_in, tmp_path):
    examples = "".join(blocks(page, "sh") + blocks(page, "toml"))
    clips = {**STAND_INS, "film.mp4": LONG_FILM} if "--start" in examples else STAND_INS
    for name, clip in clips.items():
        if name.split("/")[0] in examples:
            stand_in(tmp_path / name, *clip)
    for text in blocks(page, "toml"):
        (tmp_path / text.split()[1]).write_text(text)
    wrapper = tmp_path / "bin/flyback"
    wrapper.parent.mkdir()
    wrapper.write_text(WRAPPER)
    wrapper.chmod(0o755)
    (tmp_path / "mpv.conf").write_text("vo=null\nao=null\nframes=2\nytdl=no\n")
    environment = {**os.environ, "PATH": f"{wrapper.parent}:{os.environ['PATH']}", "HOME": str(tmp_path),
                   "FREI0R_PATH": str(FLYBACK.parent / "frei0r-1"),
                   "MPV_HOME": str(tmp_path), "SDL_VIDEODRIVER": "dummy", "SDL_AUDIODRIVER": "dummy"}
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
    done = subprocess.run([sys.executable, ROOT / "tools/make_docs.py", FLYBACK, "--check"],
                          capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
