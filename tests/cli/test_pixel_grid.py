"""--pixels finds the art inside an enlargement, and nowhere else."""

import numpy as np
import pytest

from art import captured, saved, tile_art
from clips import encode, refusal, shown
from harness import MEDIA, SANITIZED, ffmpeg, flyback, needs_outside_files, through_ideal
from library import Monitor

SMALL = ["--size", "400x300"]


def said_of(source, *options, **run):
    return flyback("render", source, "--format", "null", "--frames", 1, "--size", "64x48", *options, **run).stderr


def recovered(source, art, pixels="auto"):
    """Each cell's error, on `ideal`, which shows a game's pixels one for one."""
    height, width = art.shape[:2]
    frames, _ = shown(source, "--pixels", pixels, "--aspect", f"{width}:{height}", "--frames", 1, size=(width, height))
    return np.abs(frames[0] - through_ideal(art))


@pytest.mark.parametrize("size, across, down, border, colour", [
    ((256, 224), 4, 4, 0, 0), ((320, 200), 5, 6, 0, 0), ((160, 144), 7, 7, 40, 0), ((240, 160), 2, 2, 31, 120),
    ((300, 170), 3, 2, 0, 0), ((224, 288), 3, 3, 60, 0), ((512, 224), 2, 4, 0, 0)])
def test_a_lossless_enlargement_gives_the_arts_own_picture(bench, size, across, down, border, colour):
    art = tile_art(*size)
    large = np.pad(art.repeat(down, axis=0).repeat(across, axis=1), [(border,) * 2] * 2 + [(0, 0)],
                   constant_values=colour)
    source = saved(bench, large)
    assert (bench.picture(source, *SMALL) == bench.picture(saved(bench, art), *SMALL)).all()
    assert said_of(source).count("\n") == 1 and "%dx%d" % size in said_of(source)
    assert said_of(source, "--pixels", "off") == ""


@pytest.mark.parametrize("size, filters, most_codes", [
    ((256, 224), "scale=1440:1080:flags=neighbor,pad=1920:1080:240:0", 3),
    ((320, 240), "scale=1440:1080:flags=neighbor,pad=1920:1080:240:0", 4),
    ((256, 224), "scale=1440:1080:flags=bilinear,pad=1920:1080:240:0", 5),
    ((320, 200), "scale=1600:1000:flags=bicubic,pad=1920:1080:160:40:0x303050", 6),
    ((160, 144), "scale=800:720:flags=lanczos,pad=1280:720:240:0", 5)])
def test_a_capture_comes_within_a_few_codes(bench, size, filters, most_codes):
    art = tile_art(*size)
    capture = captured(bench, art, filters)
    assert recovered(capture, art).mean() < most_codes
    assert recovered(capture, art, "%dx%d" % size).mean() < most_codes


@pytest.mark.parametrize("size, filters", [
    ((256, 224), "scale=1440:1080:flags=neighbor,pad=1920:1080:240:0"),
    ((256, 224), "scale=1024:896:flags=neighbor,pad=1920:1080:448:92"),
    ((320, 240), "scale=960:720:flags=neighbor,pad=1280:720:160:0")])
def test_dark_edges_do_not_shrink_a_console(bench, size, filters):
    art = tile_art(*size)
    art[:9] = art[-14:] = art[:, :16] = art[:, -5:] = 0
    assert "%dx%d" % size in said_of(captured(bench, art, filters))


@pytest.mark.parametrize("opening", ["color=black:s=1280x720", "testsrc2=s=1280x720"])
@pytest.mark.parametrize("key_frames", [["-g", 10], ["-g", 999, "-sc_threshold", 0]])
def test_a_file_may_open_on_black_or_a_logo(bench, opening, key_frames):
    clip = bench.new_path("mkv")
    ffmpeg("-f", "lavfi", "-i", f"{opening}:d=0.8", "-loop", 1, "-t", 1.2, "-i", saved(bench, tile_art(256, 240)),
           "-filter_complex", "[1]scale=960:720:flags=neighbor,pad=1280:720:160:0,setsar=1[art];[0][art]concat",
           "-pix_fmt", "yuv420p", "-preset", "ultrafast", *key_frames, clip)
    assert "256x240" in said_of(clip) and "256x240" in said_of(clip, "--start", 1.5, "--threads", 1)
    if opening.startswith("color"):
        assert b"256x240" in said_of("-", input=clip.read_bytes(), text=False)


@pytest.mark.parametrize("source", [
    "testsrc=s=1920x1080", "testsrc2=s=1280x720", "smptehdbars=s=1280x720", "mandelbrot=s=960x720",
    "testsrc=s=320x240,scale=1280:960", "testsrc=s=320x240,scale=720:480",
    r"color=s=1280x720,geq=lum=255*mod(floor(X/8)+floor(Y/8)\,2):cb=128:cr=128"])
def test_a_test_pattern_is_not_art(bench, source):
    ffmpeg("-f", "lavfi", "-i", source, "-frames:v", 2, "-pix_fmt", "yuv420p", clip := bench.new_path("mp4"))
    assert said_of(clip) == ""


def test_a_desktop_is_not_art(bench):
    """A terminal's letters lie on a grid too."""
    text = bench.text_file("\n".join(" ".join(f"w{(7 * row + 13 * n) ** 3:x}" for n in range(22)) for row in range(44)))
    ffmpeg("-f", "lavfi", "-i", f"color=0x202030:s=1280x720,drawtext=font=monospace:textfile={text}:fontcolor=white",
           "-frames:v", 2, "-pix_fmt", "yuv420p", clip := bench.new_path("mp4"))
    assert said_of(clip) == ""


@needs_outside_files
def test_no_real_file_is_taken_for_art_or_halved(bench):
    for path in sorted(MEDIA.iterdir()):
        if path.name not in ["manifest.tsv", "audio_only_two_5.1.mp4"]:
            assert "found" not in said_of(path, "--pixels", "auto"), path.name
    ffmpeg("-i", MEDIA / "natural_coast.mp4", "-frames:v", 2, "-vf", "scale=320:180,scale=1280:720",
           enlarged := bench.new_path("mp4"))
    assert said_of(enlarged) == ""


def test_where_auto_is_off_unless_asked_for(bench):
    large = saved(bench, tile_art(256, 224).repeat(3, axis=0).repeat(3, axis=1))
    own_mode = saved(bench, tile_art(320, 240).repeat(2, axis=0).repeat(2, axis=1))
    for source, options in [(large, ["--mode", "640x480@60"]), (large, ["--monitor", "ideal"]), (own_mode, [])]:
        assert said_of(source, *options) == "" and "found" in said_of(source, *options, "--pixels", "auto")
    assert "320x240" in said_of(own_mode, "--monitor", "arcade-20")


def test_a_given_grid_is_obeyed(bench):
    stripes = np.broadcast_to((np.arange(40) % 2 * 200)[:, None, None], (40, 50, 3)).astype(np.uint8)
    assert recovered(saved(bench, stripes.repeat(5, axis=0).repeat(3, axis=1)), stripes, "50x40").max() <= 2
    art = tile_art(64, 48)
    assert recovered(saved(bench, art), art, "64x48").max() <= 2
    message = refusal("render", saved(bench, art), "--format", "null", "--pixels", "65x48")
    assert "65x48" in message and "64x48" in message


def test_the_crop_comes_first(bench):
    art = tile_art(256, 224)
    frame = np.random.default_rng(1).integers(0, 255, (720, 1000, 3))
    frame[21:693, 101:869] = art.repeat(3, axis=0).repeat(3, axis=1)
    ours = bench.picture(saved(bench, frame), "--crop", "768:672:101:21", *SMALL)
    assert (ours == bench.picture(saved(bench, art), *SMALL)).all()


def test_each_frame_of_a_film_is_recovered(bench):
    art = np.array([np.roll(tile_art(160, 144), 3 * n, axis=1) for n in range(4)])
    small = encode(bench.new_path("mkv"), art, "-c:v", "ffv1")
    large = encode(bench.new_path("mkv"), art.repeat(3, axis=1).repeat(3, axis=2), "-c:v", "ffv1")
    assert (bench.film(large, *SMALL) == bench.film(small, *SMALL)).all()


@pytest.mark.skipif(SANITIZED, reason="the library cannot be loaded into an interpreter without the sanitizer")
@pytest.mark.parametrize("pixels", ["auto", "256x224"])
def test_the_library_recovers_it_when_asked(bench, pixels):
    art = tile_art(256, 224)
    with Monitor("multisync-17") as library:
        library.set_option("pixels", pixels)
        drawn = library.show(art.repeat(3, axis=0).repeat(4, axis=1), 0, 400, 300)
    assert (drawn == bench.picture(saved(bench, art), *SMALL)).all()
