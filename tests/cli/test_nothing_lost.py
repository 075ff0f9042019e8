"""A closed terminal, a file in the way, and what an output cannot hold: each is survived, or named."""

import signal
import struct
import subprocess

import numpy as np
import pytest
from PIL import Image

from clips import CORNERS, TINY, beep, card, check_card, encode, examine, launch, lit_box, numbered, rendered, shown
from desktop import PATIENCE_S
from harness import FLYBACK, ffmpeg, ffprobe, flyback, through_ideal
from shims import with_shim
from test_colour import ADOBE, COLOURS, PROFILES, as_srgb, check_corners
from test_images import animated_webp
from test_subtitles import VGA, black, pgs

NO_HARD_LINKS = "int link(const char* a, const char* b) { errno = EPERM; return -1; }\n"
NO_FLAGS = "int renameat2(int a, const char* b, int c, const char* d, unsigned e) { errno = EINVAL; return -1; }\n"


@pytest.mark.parametrize("streams", ["2>/dev/full", "2>&-", "0<&- 1>&- 2>&-"])
def test_a_warning_that_cannot_be_printed_stops_nothing(bench, streams):
    clip, out = encode(bench.new_path("mkv"), numbered(10)), bench.new_path("mp4")
    subprocess.run(["sh", "-c", f'"$@" {streams}', "sh", FLYBACK, "render", clip, "-o", out, "--peak-nits", "500",
                    *TINY],
                   check=True)
    assert len(examine(out).frames) == 10 and b"warning" not in out.read_bytes()


def waiting_render(bench, out, *options, **run):
    """It has written a frame, and waits for more on a pipe."""
    render = launch("render", "-", "-o", out, "--report-progress", "--threads", 1, *TINY, *options,
                    stdin=subprocess.PIPE, **run)
    render.stdin.write(encode(bench.new_path("y4m"), numbered(40), "-pix_fmt", "yuv420p").read_bytes())
    render.stdin.flush()
    assert render.stderr.readline().startswith(b"progress")
    return render


@pytest.mark.parametrize("at_the_start, status", [(signal.SIG_DFL, 129), (signal.SIG_IGN, 0)])
def test_a_hang_up_finishes_the_file_unless_it_is_ignored(bench, at_the_start, status):
    out = bench.new_path("mp4")
    with waiting_render(bench, out, preexec_fn=lambda: signal.signal(signal.SIGHUP, at_the_start)) as render:
        render.stderr.close()
        render.send_signal(signal.SIGHUP)
        if status == 0:
            render.stdin.close()
        assert render.wait(PATIENCE_S) == status
    assert len(examine(out).frames) >= (40 if status == 0 else 1)


@pytest.mark.parametrize("shim", ["", NO_FLAGS, NO_FLAGS + NO_HARD_LINKS])
def test_a_file_that_appears_meanwhile_is_kept_and_so_is_the_render(bench, tmp_path, shim):
    out = tmp_path / "film.mp4"
    with waiting_render(bench, out, env=with_shim(tmp_path, shim)) as render:
        out.write_text("mine")
        (tmp_path / "film-2.mp4").write_text("mine too")
        said = render.communicate(timeout=PATIENCE_S)[1].decode()
    assert out.read_text() == "mine" and (tmp_path / "film-2.mp4").read_text() == "mine too"
    assert "film-3.mp4" in said and len(examine(tmp_path / "film-3.mp4").frames) == 40


def test_lines_that_overlap_keep_their_times_in_an_mp4(bench):
    cues = bench.text_file("".join(f"{n}\n00:00:{a:02},000 --> 00:00:{b:02},000\n{text}\n\n" for n, (a, b, text) in
                                   enumerate([(1, 10, "<i>Sign</i>"), (2, 4, "A"), (5, 11, "B"), (5, 6, "C")], 1)),
                           "srt")
    clip = encode(bench.new_path("mkv"), numbered(12), rate=1, beside=[["-i", cues]])
    assert flyback("render", clip, "-o", out := bench.new_path("mp4"), *TINY).stderr == ""
    found = [cue.splitlines()
             for cue in ffmpeg("-i", out, "-c:s", "text", "-f", "srt", "-").decode().strip().split("\n\n")]
    assert [(int(cue[1][6:8]), int(cue[1][23:25]), cue[2:]) for cue in found] == [
        (1, 2, ["Sign"]), (2, 4, ["Sign", "A"]), (4, 5, ["Sign"]), (5, 6, ["Sign", "B", "C"]), (6, 10, ["Sign", "B"]),
        (10, 11, ["B"])]


@pytest.mark.parametrize("screen, film", [((720, 480), (640, 480)), ((720, 480), (854, 480)), ((720, 576), (768, 576)),
                                          ((1920, 1080), (1440, 1080))])
def test_a_centred_picture_subtitle_stays_centred(bench, screen, film):
    subtitles = pgs(bench, screen, (screen[0] // 2 - 100, screen[1] - 80, 200, 30))
    left, _, right, _ = lit_box(rendered(black(bench, film), "--sub", subtitles, size=VGA)[3])
    assert abs(left + right - 640) <= 2


@pytest.mark.parametrize("header, shown_from", [("", 100), ("{1}{1}20\n", 50)])
def test_subtitles_that_count_frames_go_by_the_films_rate(bench, header, shown_from):
    subtitles = bench.text_file(header + "{10}{20}one\n{30}{40}two\n{100}{110}three\n", "sub")
    clip = encode(bench.new_path("mkv"), np.zeros((115, 48, 64, 3), np.uint8), rate=10)
    lit = [frame.max() > 60 for frame in rendered(clip, "--sub", subtitles, size=(320, 240))]
    assert lit[shown_from] and not lit[shown_from - 1] and not any(lit[shown_from + 10:])


@pytest.mark.parametrize("extension", ["mkv", "gif"])
def test_a_dvds_late_subtitles_are_named(bench, extension):
    """They lie beyond what FFmpeg probes at the start of the file, and at its end."""
    ffmpeg("-copyts", "-f", "lavfi", "-i", "color=s=64x48:r=25:d=40,noise=alls=90:allf=t", "-itsoffset", 20,
           "-fix_sub_duration", "-i", pgs(bench, (64, 48), (8, 8, 20, 8)), "-q:v", 1, "-c:s", "dvdsub",
           clip := bench.new_path("vob"))
    assert "subtitle track 0" in flyback("render", clip, "-o", bench.new_path(extension), *TINY).stderr


@pytest.mark.parametrize("from_picture", [0, 20])
def test_closed_captions_are_named(bench, from_picture):
    pictures = encode(bench.new_path("m2v"), numbered(25)).read_bytes().split(b"\0\0\1\1")
    captions = b"\0\0\1\xb2GA94\3\x41\xff\xfc\xc1\xc2\xff"
    (clip := bench.new_path("m2v")).write_bytes(b"\0\0\1\1".join(
        part + captions * (from_picture <= number < 25) for number, part in enumerate(pictures)))
    said = flyback("render", clip, "-o", bench.new_path("mp4"), *TINY).stderr
    assert said.count("\n") == 1 and "closed captions" in said


@pytest.mark.parametrize("extension", ["gif", "y4m", "apng"])
def test_a_silent_format_names_all_that_it_cannot_hold(bench, extension):
    clip = encode(bench.new_path("mkv"), numbered(3), "-attach", bench.text_file("a font"), "-metadata:s:t",
                  "mimetype=text/plain", "-metadata", "artist=Somebody",
                  beside=[beep(0, 0.1), ["-f", "lavfi", "-i", "color=s=16x16:d=0.1"]])
    said = flyback("render", clip, "-o", bench.new_path(extension), *TINY).stderr
    assert said.count("\n") == 1
    assert all(name in said.lower() for name in ["sound track 0", "video track 1", "attached file", "artist"])


@pytest.mark.parametrize("extension", ["mkv", "mp4"])
def test_a_chapter_of_no_length_is_kept(bench, extension):
    chapters = "".join(f"[CHAPTER]\nTIMEBASE=1/1\nSTART={start}\nEND={end}\ntitle={title}\n"
                       for start, end, title in [(0, 1, "One"), (1, 1, "Mark"), (2, 3, "Two")])
    ffmpeg("-f", "lavfi", "-i", "testsrc2=s=64x48:d=3", "-i", bench.text_file(";FFMETADATA1\n" + chapters),
           clip := bench.new_path("mkv"))
    flyback("render", clip, "-o", out := bench.new_path(extension), *TINY)
    assert [(chapter["tags"]["title"], float(chapter["start_time"])) for chapter in
            ffprobe(out, "-show_chapters")["chapters"]] == [("One", 0), ("Mark", 1), ("Two", 2)]


@pytest.mark.parametrize("extension, animated", [("tiff", False), ("png", False), ("png", True), ("webp", False),
                                                 ("webp", True)])
@pytest.mark.parametrize("number, stored", [(6, lambda upright: np.rot90(upright)), (2, np.fliplr)])
def test_exif_orientation_in_every_format(bench, extension, animated, number, stored):
    exif = Image.Exif()
    exif[274] = number
    picture = Image.fromarray(np.ascontiguousarray(stored(card())))
    more = {"save_all": True, "append_images": [picture.rotate(180)], "duration": 100} if animated else {}
    picture.save(path := bench.new_path(extension), exif=exif.tobytes(), lossless=True, **more)
    check_card(rendered(path)[0])


def test_a_films_icc_profile_is_applied(bench):
    data = bytearray(encode(bench.new_path("mov"), [card(corners=COLOURS)] * 2, "-c:v", "png").read_bytes())
    profile = (PROFILES / "AdobeRGB1998.icc").read_bytes()
    box = struct.pack(">I", 12 + len(profile)) + b"colrprof" + profile
    # The index comes last, so the boxes that hold the picture's description can grow.
    at = data.rindex(b"moov")
    for name in [b"moov", b"trak", b"mdia", b"minf", b"stbl", b"stsd", b"png "]:
        at = data.index(name, at) - 4
        end = at + int.from_bytes(data[at:at + 4], "big")
        data[at:at + 4] = struct.pack(">I", end - at + len(box))
    (path := bench.new_path("mov")).write_bytes(data[:end] + box + data[end:])
    for frame in rendered(path):
        check_corners(frame, as_srgb((COLOURS / 255) ** (563 / 256), ADOBE))


def grey_profile():
    """Of linear light."""
    tags = [(b"kTRC", b"curv\0\0\0\0\0\0\0\0"), (b"wtpt", b"XYZ \0\0\0\0" + struct.pack(">3I", 63190, 65536, 54061))]
    table = struct.pack(">I4sII4sII", 2, tags[0][0], 156, 12, tags[1][0], 168, 20)
    header = struct.pack(">I4xI4s4s4s12x4s28x3I", 188, 0x2100000, b"mntr", b"GRAY", b"XYZ ", b"acsp", 63190, 65536,
                         54061)
    return header.ljust(128, b"\0") + table + tags[0][1] + tags[1][1]


@pytest.mark.parametrize("extension", ["jpg", "png"])
def test_a_grey_profile_on_a_colour_picture_is_ignored(bench, extension):
    Image.fromarray(card()).save(path := bench.new_path(extension), icc_profile=grey_profile(), quality=98)
    frames, said = shown(path)
    check_card(frames[0])
    assert said.count("\n") == 1 and "grey" in said
    Image.new("L", (64, 48), 55).save(path, icc_profile=grey_profile())
    assert abs(rendered(path)[0, 24, 32, 0] - through_ideal(128)) <= 2


@pytest.mark.parametrize("size, pixels", [((128, 96), "yuv420p"), ((129, 97), "yuv420p"), ((128, 96), "yuv444p10le")])
def test_ycgco(bench, size, pixels):
    """By ITU-T H.273."""
    red, green, blue = np.moveaxis(card(*size) / 255, 2, 0)
    planes = [16 + 219 * (green / 2 + (red + blue) / 4), 128 + 219 * (green / 2 - (red + blue) / 4),
              128 + 219 * (red - blue) / 2]
    (raw := bench.new_path("yuv")).write_bytes(np.round(planes).astype(np.uint8).tobytes())
    ffmpeg("-f", "rawvideo", "-pix_fmt", "yuv444p", "-s", "%dx%d" % size, "-i", raw, "-pix_fmt", pixels, "-c:v", "ffv1",
           plain := bench.new_path("mkv"))
    ffmpeg("-i", plain, "-c", "copy", "-colorspace", "ycgco", clip := bench.new_path("mkv"))
    check_corners(rendered(clip)[0], CORNERS, 3)


def test_a_matrix_that_cannot_be_decoded_is_named(bench):
    ffmpeg("-i", encode(bench.new_path("mkv"), [card()], "-c:v", "ffv1", "-pix_fmt", "yuv420p"), "-c", "copy",
           "-colorspace", "smpte2085", clip := bench.new_path("mkv"))
    said = shown(clip)[1]
    assert said.count("\n") == 1 and "smpte2085" in said


def with_alpha(*alphas):
    return [np.dstack([card(), np.full((96, 128), alpha, np.uint8)]) for alpha in alphas]


@pytest.mark.parametrize("extension, options, frames", [
    ("png", [], 1), ("png", ["-pix_fmt", "rgba64be"], 1), ("tga", [], 1), ("tiff", [], 1),
    ("mov", ["-c:v", "qtrle"], 3),
    ("mkv", ["-c:v", "ffv1", "-pix_fmt", "yuva444p"], 3)])
def test_alpha_that_is_empty_is_ignored(bench, extension, options, frames):
    pictures, said = shown(encode(bench.new_path(extension), with_alpha(*[0] * frames), *options, layout="rgba"))
    assert said.count("\n") == 1 and "transparent" in said
    for picture in pictures:
        check_card(picture)


def test_a_film_that_fades_in_starts_black(bench):
    frames = rendered(encode(bench.new_path("mov"), with_alpha(0, 0, 255, 255), "-c:v", "png", layout="rgba"))
    assert frames[:2].max() == 0
    check_card(frames[3])


@pytest.mark.parametrize("extension", ["webp", "gif", "apng"])
def test_an_animation_that_is_cut_off_gives_its_whole_frames(bench, extension):
    path = animated_webp(bench)
    if extension != "webp":
        noise = np.random.default_rng(1).integers(0, 255, (3, 48, 64, 3), np.uint8)
        path = encode(bench.new_path(extension), noise, rate=10)
    whole = rendered(path)
    path.write_bytes(path.read_bytes()[:-20 if extension == "webp" else -1000])
    frames, said = shown(path)
    assert (frames[:2] == whole[:2]).all() and said.count("\n") == 1 and "truncated" in said
