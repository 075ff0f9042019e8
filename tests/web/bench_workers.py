"""Times the page with one worker and with two, in each browser, in runs that take turns. It wants two idle cores."""

import argparse
import contextlib
import os
import re
import tempfile
import threading
import time
from pathlib import Path

import browsers
from harness import ffmpeg, ffprobe
from pictures import DEMO
from visitor import Page, serving

PREVIEW_SIZE = "2560x1920"  # So that the film's own rate is not the limit.
FRAMES_IN_A_SECOND = """const [forS, done] = arguments;
const {putImageData} = CanvasRenderingContext2D.prototype;
let count = 0;
CanvasRenderingContext2D.prototype.putImageData = function (...values) {
  putImageData.apply(this, values);
  if (this.canvas.id === 'picture') ++count;
};
setTimeout(() => { count = 0; }, 2000);
setTimeout(() => done(count / forS), 2000 + 1000 * forS);"""


def preview_rate(page, workers, film):
    page.open(f"?workers={workers}&size={PREVIEW_SIZE}").choose(film)
    return page.browser.execute_async_script(FRAMES_IN_A_SECOND, 4)


def save(page, film, query):
    """Returns the frames in a second, from the click to the file, and the file's streams."""
    page.open(query).choose(film)
    started_s = time.monotonic()
    saved = page.save_video(f"{film.stem}-crt.mp4")
    took_s = time.monotonic() - started_s
    streams = ffprobe(saved, "-count_packets", "-show_streams")["streams"]
    saved.unlink()
    return int(streams[0]["nb_read_packets"]) / took_s, streams


def descendants(pid):
    for children in Path(f"/proc/{pid}/task").glob("*/children"):
        with contextlib.suppress(OSError):  # It has just ended.
            for child in children.read_text().split():
                yield Path("/proc", child)
                yield from descendants(child)


def confine_browser_to(cores):
    for process in descendants(os.getpid()):
        with contextlib.suppress(OSError):
            for thread in (process / "task").iterdir():
                os.sched_setaffinity(int(thread.name), cores)


def compare(name, rate_with, rounds):
    """One worker already keeps a second core partly busy, with the browser's decoder and encoder."""
    cores = sorted(os.sched_getaffinity(0))

    def rate(workers, core_count):
        confine_browser_to(cores[:core_count])
        return rate_with(workers)

    rates = [[rate(1, 1), rate(1, len(cores)), rate(2, len(cores))] for _ in range(rounds)]
    confined, one, two = map(max, zip(*rates))
    print(f"{name}: two workers make {two:.1f} frames a second. That is {two / one:.2f} times one worker, "
          f"and {two / confined:.2f} times one worker on one core.", flush=True)


def browsers_megabytes():
    """Without the cache of files."""
    kilobytes = 0
    for process in descendants(os.getpid()):
        with contextlib.suppress(OSError):
            kilobytes += sum(map(int, re.findall(r"Rss(?:Anon|Shmem):\s*(\d+)", (process / "status").read_text())))
    return kilobytes / 1000


def save_long_film(name, page, film, size):
    megabytes, has_ended = [], threading.Event()

    def watch():
        while not has_ended.wait(2):
            megabytes.append(browsers_megabytes())

    threading.Thread(target=watch, daemon=True).start()
    rate, streams = save(page, film, f"?size={size}")
    has_ended.set()
    fifths = [max(megabytes[len(megabytes) * n // 5:len(megabytes) * (n + 1) // 5], default=0) for n in range(5)]
    print(f"{name}: {page.text('saved')} {rate:.1f} frames a second. Packets and seconds:",
          [(stream["codec_name"], stream["nb_read_packets"], stream["duration"]) for stream in streams],
          "Most MB of memory in each fifth:", [round(most) for most in fifths], flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--browser", choices=["chromium", "firefox"], action="append")
    parser.add_argument("--rounds", type=int, default=2)
    parser.add_argument("--minutes", type=int, help="save a film of this length instead, and watch the memory")
    parser.add_argument("--size", default="1440x1080", help="of what is saved")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        film = Path(scratch, "film.mp4")
        if options.minutes:
            ffmpeg("-stream_loop", -1, "-i", DEMO, "-t", 60 * options.minutes, "-c", "copy", film)
        else:
            ffmpeg("-i", DEMO, "-t", 6, "-vf", "setpts=PTS/2", "-r", 60, "-preset", "veryfast", film)
        for name in options.browser or ["chromium", "firefox"]:
            with getattr(browsers, name)(scratch) as browser, serving() as server:
                page = Page(browser, server, Path(scratch))
                if options.minutes:
                    save_long_film(name, page, film, options.size)
                    continue
                compare(f"{name}, preview at {PREVIEW_SIZE}",
                        lambda workers: preview_rate(page, workers, film), options.rounds)
                compare(f"{name}, saving at {options.size}",
                        lambda workers: save(page, DEMO, f"?workers={workers}&size={options.size}")[0], options.rounds)


if __name__ == "__main__":
    main()
