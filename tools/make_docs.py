#!/usr/bin/python3
"""Writes the parts of the docs that come from the program: the manual page, the keys, the gallery."""

import argparse
import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
KEYS_MARK = "<!-- The rest of this page is written by ./dev docs. -->\n"
MANUAL_END = r""".SH EXIT STATUS
0 when done, 1 on failure, 2 for wrong usage.
.B compare
follows
.BR cmp (1):
0 alike, 1 different, 2 trouble.
.SH FILES
.TP
.I $XDG_CONFIG_HOME/flyback/NAME.toml
The adjustments that
.B play
keeps for each monitor.
.SH EXAMPLES
.nf
flyback film.mp4
flyback render film.mp4 \-o crt.mp4 \-\-monitor arcade\-20
flyback scope pattern:bars \-\-probe preamp.g,hsync \-o line.png
.fi
.SH SEE ALSO
.BR ffmpeg (1),
and the full manual in
.IR share/doc/flyback .
"""


def output_of(*command: str | Path) -> str:
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def roff(text: str) -> str:
    return re.sub(r"`(.*?)`", r"\\fB\1\\fR", text.replace("\\", r"\e").replace("-", r"\-"))


def entries(help_text: str, *headings: str) -> list[tuple[str, str]]:
    """The names and explanations under some headings of --help."""
    sections = "".join(text for heading in headings
                       for text in re.findall(rf"^{heading}:\n((?:  .*\n)+)", help_text, re.M))
    return [(name, text) for name, text in re.findall(r"^  (\S.*?)(?:  +|\n +)(\S.*)$", sections, re.M)
            if name != "-h,--help"]


def roff_list(items: list[tuple[str, str]]) -> str:
    return "".join(f".TP\n.B {roff(name.replace(',-', ', -'))}\n\\&{roff(text)}.\n" for name, text in items)


def manual_page(program: Path) -> str:
    page = ('.\\" Written by ./dev docs.\n.TH FLYBACK 1\n.SH NAME\n'
            "flyback \\- a late\\-1990s multisync CRT monitor in software\n.SH SYNOPSIS\n"
            ".B flyback\n.RI [ COMMAND ]\n.RI [ OPTIONS ]\n.IR INPUT ...\n.SH DESCRIPTION\n"
            "Sends video through models of a real monitor's chips, onto a virtual tube in a window or a file.\n"
            ".SH COMMANDS\n")
    for command, summary in entries(output_of(program, "--help"), "Subcommands"):
        help_text = output_of(program, command, "--help")
        page += f".SS flyback {command}\n{roff(summary)}.\n"
        page += roff_list(entries(help_text, "Positionals", "Options"))
        page += ".PP\nIt also takes the monitor's options.\n" * ("\nMonitor:" in help_text)
    options = entries(output_of(program, "render", "--help"), "Monitor")
    return page + ".SH THE MONITOR'S OPTIONS\n" + roff_list(options) + MANUAL_END


def key_table(program: Path) -> str:
    defaults, table = {}, ""
    for line in output_of(program, "show").splitlines():
        if line.startswith("["):
            table = line.strip("[]") + "."
        elif " = " in line:
            key, _, value = line.partition(" = ")
            defaults[table + key] = "" if key == "description" else value.strip('"')
    rows = [re.split("  +", line, maxsplit=2) for line in output_of(program, "list", "keys").splitlines()]
    return "\n| Key | Takes | `multisync-17` | Meaning |\n|---|---|---|---|\n" + "".join(
        f"| `{key}` | {takes.replace('|', ',')} | {defaults[key]} | {meaning} |\n" for key, takes, meaning in rows)


def draw_gallery(program: Path) -> None:
    """Each is drawn at the size shown: the whole monitor, and two crops of larger pictures."""
    images = ROOT / "docs/images"

    def render(out: Path, monitor: str, size: str) -> Path:
        output_of(program, "render", ROOT / "assets/demo.mp4", "--start", "9.6", "--monitor", monitor,
                  "--size", size, "-o", out, "--overwrite")
        return out

    with tempfile.TemporaryDirectory() as folder:
        # Above, each at the size shown. Below, actual pixels of each at 1920x1440.
        output_of("ffmpeg", "-y", "-ss", "9.6", "-i", ROOT / "assets/demo.mp4",
                  "-i", render(Path(folder, "whole.png"), "arcade-20", "560x420"),
                  "-i", render(Path(folder, "large.png"), "arcade-20", "1920x1440"), "-filter_complex",
                  "[0]format=rgb24,split[a][b];[a]scale=560:420[a];[b]scale=1740:1305:flags=neighbor,crop=560:240:390:770[b];"
                  "[2]crop=560:240:474:850[d];[a][1]hstack[top];[b][d]hstack[low];[top][low]vstack",
                  "-frames:v", "1", images / "before-and-after.png")
        for line in output_of(program, "list", "monitors").splitlines():
            monitor = line.split()[0]
            inputs = [word for size in ("288x216", "1440x1080", "2880x2160")
                      for word in ("-i", str(render(Path(folder, f"{size}.png"), monitor, size)))]
            output_of("ffmpeg", "-y", *inputs, "-filter_complex",
                      "[1]crop=256:216:400:170[b];[2]crop=256:216:930:400[c];[0][b][c]hstack=3",
                      images / f"{monitor}.png")


def draw_grid(program: Path, name: str, rows: list[list[tuple[list[str], str]]], suffix: str = "png") -> None:
    """Each cell is `render`'s arguments, and a crop of its picture."""
    with tempfile.TemporaryDirectory() as folder:
        for number, (arguments, crop) in enumerate(cell for row in rows for cell in row):
            output_of(program, "render", *arguments, "-o", f"{folder}/whole.png", "--overwrite")
            output_of("ffmpeg", "-i", f"{folder}/whole.png", "-vf", f"crop={crop}", f"{folder}/{number}.png")
        output_of("ffmpeg", "-y", "-i", f"{folder}/%d.png", "-vf", f"tile={len(rows[0])}x{len(rows)}:padding=4",
                  *(["-q:v", "3", "-pix_fmt", "yuvj444p"] if suffix == "jpg" else []),
                  ROOT / f"docs/images/{name}.{suffix}")


def draw_light(program: Path) -> None:
    demo = [str(ROOT / "assets/demo.mp4"), "--start", "9.6", "--monitor", "arcade-20"]
    views = {"scanlines": ("1440x1080", "256:192:400:170"), "mask": ("1440x1080", "256:192:400:170"),
             "glow": ("512x384", "256:192:64:32"), "curvature": ("256x192", "256:192")}
    draw_grid(program, "look", [[([*demo, "--size", size, "--set", f"look.{key}={value}"], crop)
                                 for value in (0, 50, 100)] for key, (size, crop) in views.items()])
    draw_grid(program, "close-up", [[(["pattern:white", "--monitor", monitor, "--zoom", str(zoom)], "256:160")
                                     for zoom in (4, 15, 60)]
                                    for monitor in ("multisync-17", "arcade-20", "grille-21")])


def draw_television(program: Path) -> None:
    demo = [str(ROOT / "assets/demo.mp4"), "--start", "9.6"]
    draw_grid(program, "television-sets", [[([*demo, "--monitor", monitor, "--size", size], crop)
                                            for monitor in ("tv-20", "tv-27", "tv-13")]
                                           for size, crop in [("372x280", "372:280"), ("1440x1080", "372:280:340:150")]],
              "jpg")
    with tempfile.TemporaryDirectory() as folder:
        # A waterfall of one-pixel columns, over bands that are dithered into each other.
        art = f"{folder}/art.png"
        planes = [f"if(between(X,140,179)*mod(X,2),{water},{step}*floor(Y/16+mod(X+Y,2)/2)+{base})"
                  for water, step, base in [(150, 14, 20), (210, 8, 70), (255, -9, 150)]]
        output_of("ffmpeg", "-f", "lavfi", "-i", "color=s=320x224,format=gbrp", "-vf",
                  "geq=r='{}':g='{}':b='{}'".format(*planes), "-frames:v", "1", art)
        links = ("rgb", "svideo", "composite", "rf")
        views = [(demo, "none", "280:210:400:170"), ([art], "megadrive", "280:210:500:430"),
                 (["pattern:text"], "none", "280:210:300:400")]
        draw_grid(program, "television-links",
                  [[([*source, "--monitor", "tv-20", "--link", link, "--set", "rf.snr_db=34",
                      "--console", "none" if link == "rgb" else console], crop) for link in links]
                   for source, console, crop in views], "jpg")
        bars = ["scope", "pattern:bars", "--link", "composite"]
        output_of(program, *bars, "--probe", "cvbs,luma,chroma", "--step-ns", "10", "--size", "780x520",
                  "-o", f"{folder}/line.png")
        output_of(program, *bars, "--vector", "--size", "484x520", "-o", f"{folder}/vectors.png")
        output_of("ffmpeg", "-y", "-i", f"{folder}/line.png", "-i", f"{folder}/vectors.png", "-filter_complex", "hstack",
                  ROOT / "docs/images/television-scope.png")


def draw_tapes(program: Path) -> None:
    """The recipes' commands: a column for each tape, and a row for each monitor."""
    monitors = [["--monitor", "tv-20"], ["--monitor", "ideal", "--fill"]]
    worn = ["--tape", "ep", "--set", "tape.wear=50", "--set", "tape.tracking=20"]
    copied = ["--tape", "lp", "--set", "tape.generations=4", "--set", "tape.wear=30"]
    with tempfile.TemporaryDirectory() as folder:
        title = f"{folder}/title.png"
        words = ",".join(f"drawtext=font=DejaVu Sans Bold:text={text}:fontsize={size}:fontcolor=0xe02020:x=(w-tw)/2:y={top}"
                         for text, size, top in [("SUMMER 1994", 96, 240), ("Do not record over this tape", 44, 400)])
        output_of("ffmpeg", "-f", "lavfi", "-i", "color=0x1830c0:s=960x720,format=rgb24", "-vf", words, "-frames:v", "1", title)
        for name, source, spoilt in [("tape-face", str(ROOT / "docs/images/portrait.jpg"), worn), ("tape-title", title, copied)]:
            draw_grid(program, name, [[([source, *monitor, *tape, "--size", "560x420"], "560:420")
                                       for tape in (["--tape", "sp"], spoilt)] for monitor in monitors], "jpg")


def draw_repairs(program: Path) -> None:
    """By the page's own commands."""
    images = ROOT / "docs/images"
    with tempfile.TemporaryDirectory() as folder:
        for command in re.findall(r"^flyback (.*)", (ROOT / "docs/repairs.md").read_text(), re.M):
            *words, name = (str(ROOT / word) if word.startswith("docs/") else word for word in command.split())
            if name.endswith("-scope.png"):
                output_of(program, *words, images / f"repair-{name}", "--size", "964x420")
                continue
            output_of(program, *words, Path(folder, name))
            if name.endswith("-cured.png"):
                faulty = name.replace("-cured", "")
                output_of("ffmpeg", "-y", "-i", Path(folder, faulty), "-i", Path(folder, name), "-filter_complex",
                          "[0]pad=iw+4[a];[a][1]hstack", images / f"repair-{faulty}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path)
    parser.add_argument("--gallery", action="store_true", help="draw the pictures too")
    parser.add_argument("--check", action="store_true", help="write nothing, and fail if a text is out of date")
    arguments = parser.parse_args()

    monitors = ROOT / "docs/monitors.md"
    texts = {ROOT / "packaging/flyback.1": manual_page(arguments.program),
             monitors: monitors.read_text().split(KEYS_MARK)[0] + KEYS_MARK + key_table(arguments.program)}
    stale = [path for path, text in texts.items() if path.read_text() != text]
    if arguments.check:
        print("".join(f"{path.name} is out of date: run ./dev docs\n" for path in stale), end="")
        return 1 if stale else 0
    for path in stale:
        path.write_text(texts[path])
    if arguments.gallery:
        draw_gallery(arguments.program)
        draw_light(arguments.program)
        draw_television(arguments.program)
        draw_tapes(arguments.program)
        draw_repairs(arguments.program)
    return 0


if __name__ == "__main__":
    sys.exit(main())
