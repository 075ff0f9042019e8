"""Films that the page saves, as FFmpeg reads them and against the program's."""

import re
import subprocess

import numpy as np
import pytest
from PIL import Image

from art import tile_art
from clips import beep, card, encode, examine, numbered, numbers_in, streams
from desktop import wait_for
from harness import ffmpeg, ffprobe, flyback, read_image
from measures import LIGHT, LUMINANCE, middle
from pictures import DEMO, png
from test_subsampling import added_pattern

TINY = "?size=128x96&monitor=ideal&workers=2"
YUV = ["-pix_fmt", "yuv420p"]
WITHOUT_H264 = """const isSupported = VideoEncoder.isConfigSupported;
VideoEncoder.isConfigSupported = async (config) => /^avc/.test(config.codec) ? {supported: false} : isSupported(config);
"""
FILES_IN_STORAGE = """const done = arguments[0];
navigator.storage.getDirectory().then((root) => root.getDirectoryHandle('flyback-films'))
  .then((folder) => Array.fromAsync(folder.keys())).then((names) => done(names.length));"""


def codes_from_the_programs(saved, source, *options):
    """For each frame, the mean difference from the program's 4:2:0 before any encoder."""
    frames, expected = examine(saved).frames, source.with_name("expected.mkv")
    flyback("render", source, "-o", expected, "--overwrite", "--size", "%dx%d" % frames.shape[2:0:-1],
            "--codec", "ffv1", "--pix-fmt", "yuv420p", "--no-audio", *options)
    wanted = examine(expected).frames
    assert frames.shape == wanted.shape
    return np.abs(frames.astype(np.int16) - wanted).mean(axis=(1, 2, 3))


def check_numbered(saved, times_s, beep_at_frame=None):
    film = examine(saved)
    assert numbers_in(film.frames) == [number % 256 for number in range(len(times_s))]
    assert film.times_s == pytest.approx(times_s, abs=1.1e-3)
    if beep_at_frame is not None:
        assert film.beep_after_frame_s(beep_at_frame) == pytest.approx(0, abs=0.01)
    return film


def test_a_film_has_every_frame_its_length_its_sound_and_the_programs_picture(any_page, tmp_path):
    ffmpeg("-ss", 2.5, "-t", 2, "-i", DEMO, "-preset", "veryfast", "-colorspace", "smpte170m",
           film := tmp_path / "film.mp4")
    saved = any_page.open("?size=480x360&workers=2").choose(film).save_video("film-crt.mp4")
    assert subprocess.run(["ffmpeg", "-v", "error", "-i", saved, "-f", "null", "-"], capture_output=True).stderr == b""
    video, sound = ffprobe(saved, "-count_frames", "-show_streams")["streams"]
    assert (video["nb_read_frames"], video["r_frame_rate"], float(video["duration"])) == ("60", "30/1", 2)
    assert (video["color_space"], video["color_range"], sound["codec_name"]) == ("bt709", "tv", "aac")
    assert np.array_equal(examine(saved).sound[:96000], examine(film).sound[:96000])
    assert codes_from_the_programs(saved, film).max() < 4
    assert re.fullmatch(r"Saved film-crt.mp4: 60 frames of 480x360, [\d.]+ [kM]B.", any_page.text("saved"))


def test_uneven_frames_keep_their_times_and_other_sound_is_converted(any_page, tmp_path):
    film = encode(tmp_path / "uneven.webm", numbered(45), *YUV, "-vf", "settb=1/1000,setpts=40*N+N*N+200",
                  "-fps_mode", "passthrough", "-enc_time_base:v", "1/1000", "-c:a", "libvorbis", "-ar", 44100,
                  beside=[beep(0.7, 4)])
    source = examine(film)
    saved = examine(any_page.open(TINY).choose(film).save_video("uneven-crt.mp4"))
    assert numbers_in(saved.frames) == list(range(45))
    assert np.diff(saved.times_s) == pytest.approx(np.diff(source.times_s), abs=1e-4)
    assert saved.beep_after_frame_s(10) == pytest.approx(source.beep_after_frame_s(10), abs=0.015)
    assert saved.sound_s == pytest.approx(4, abs=0.05)


def test_a_film_of_many_parts_is_whole_and_in_order(page, tmp_path):
    film = encode(tmp_path / "long.mp4", numbered(260), *YUV, "-g", 25, rate=2, beside=[beep(100, 130)])
    check_numbered(page.open(TINY).choose(film).save_video("long-crt.mp4"), np.arange(260) / 2, 200)


def test_sound_with_a_gap_is_copied_at_its_own_times(page, tmp_path):
    """Mediabunny 1.66.6 repeats the gap after every later packet, so package.json holds an earlier version."""
    film = encode(tmp_path / "gap.mp4", numbered(5), *YUV, "-af", "asetpts='PTS+gt(T,0.5)*0.4/TB'", rate=2,
                  beside=[beep(1, 2)])
    saved = page.open(TINY).choose(film).save_video("gap-crt.mp4")
    before, after = (ffprobe(path, "-select_streams", "a", "-show_entries", "packet=pts,dts,size")["packets"]
                     for path in (film, saved))
    assert np.diff([packet["pts"] for packet in before]).max() > 0.4 * 48000 and after == before


def test_a_browser_without_h264_saves_webm(page, tmp_path):
    page.server.preludes["saving/encoding.js"] = WITHOUT_H264
    film = encode(tmp_path / "film.mp4", numbered(40), *YUV, rate="30000/1001", beside=[beep(1.001, 1.3)])
    saved = page.open(TINY).choose(film).save_video("film-crt.webm")
    assert [stream["codec_name"] for stream in streams(saved)] == ["vp9", "opus"]
    check_numbered(saved, np.arange(40) * 1.001 / 30, 30)


@pytest.mark.parametrize("query, options, rate", [
    ("monitor=green-12", ["--monitor", "green-12"], 30),
    ("monitor=tv-20&tape.speed=ep", ["--monitor", "tv-20", "--tape", "ep"], 25)])
def test_afterglow_and_a_pal_tape_run_on_from_part_to_part(page, tmp_path, query, options, rate):
    frames = [np.roll(card(640, 480), 32 * frame, axis=1) for frame in range(30)]
    film = encode(tmp_path / "film.mp4", frames, *YUV, "-preset", "ultrafast", rate=rate)
    page.open(f"?size=320x240&workers=2&{query}").choose(film)
    assert ("x576i" in page.text("status")) == (rate == 25)
    codes = codes_from_the_programs(page.save_video("film-crt.mp4"), film, *options)
    assert codes.max() < 4 and codes[15:].mean() < codes[:15].mean() + 0.3  # The first part needs no run-in.


def test_every_part_finds_the_pixel_art_of_a_film_that_starts_black(page, tmp_path):
    art = tile_art(256, 224).repeat(3, axis=0).repeat(3, axis=1)
    film = encode(tmp_path / "game.mp4", [0 * art] * 3 + [art] * 27, *YUV, "-preset", "ultrafast", "-crf", 8, "-g", 5)
    saved = page.open("?size=480x360&workers=2&monitor=arcade-20").choose(film).save_video("game-crt.mp4")
    assert codes_from_the_programs(saved, film, "--monitor", "arcade-20").max() < 4


def test_a_turned_film_with_wide_pixels_is_framed_as_the_program_frames_it(any_page, tmp_path):
    encode(tmp_path / "flat.mp4", [card()] * 5, *YUV, "-vf", "setsar=3/2")
    ffmpeg("-i", tmp_path / "flat.mp4", "-c", "copy", "-metadata:s:v", "rotate=90", film := tmp_path / "phone.mp4")
    assert streams(film)[0]["side_data_list"][0]["rotation"] == 90
    saved = any_page.open(TINY).choose(film).save_video("phone-crt.mp4")
    assert codes_from_the_programs(saved, film, "--monitor", "ideal").max() < 2


@pytest.mark.parametrize("name, tags", [
    ("bars.mp4", []), ("bars.webm", []),
    ("bars.mkv", ["-vf", "scale=out_color_matrix=bt709", "-colorspace", "bt709"])])
def test_one_frame_has_the_programs_colours_with_and_without_tags(any_page, tmp_path, name, tags):
    ffmpeg("-f", "lavfi", "-i", "smptebars=s=640x480:d=0.04,format=rgb24", *YUV, *tags, film := tmp_path / name)
    saved = any_page.open(TINY).choose(film).save_video("bars-crt.mp4")
    assert codes_from_the_programs(saved, film, "--monitor", "ideal").max() < 2


def test_ten_bits_without_tags_have_the_programs_colours(page, tmp_path):
    film = encode(tmp_path / "deep.mp4", [card(640, 480)], "-pix_fmt", "yuv420p10le")
    saved = page.open(TINY).choose(film).save_video("deep-crt.mp4")
    assert codes_from_the_programs(saved, film, "--monitor", "ideal").max() < 2


def test_at_the_usual_size_a_flat_field_has_no_stripes(any_page, tmp_path):
    field = png(tmp_path / "field.png", np.full((480, 640, 3), (200, 0, 200)))
    film = encode(tmp_path / "field.mp4", [read_image(field)] * 3, *YUV)
    saved = examine(any_page.open("?monitor=grille-21").choose(film).save_video("field-crt.mp4")).frames
    assert saved.shape == (3, 1080, 1440, 3)
    drawn = read_image(any_page.choose(field).download("save-png", "field-crt.png"))
    drawn, decoded = (LIGHT[middle(codes, 256)].astype(float) for codes in (drawn, saved[-1]))
    assert added_pattern(drawn, decoded) < 0.025
    assert (decoded @ LUMINANCE).mean() == pytest.approx((drawn @ LUMINANCE).mean(), rel=0.03)


def test_a_gif_plays_and_is_saved_at_its_own_times(any_page, tmp_path):
    first, *rest = map(Image.fromarray, numbered(4))
    first.save(tmp_path / "loop.gif", save_all=True, append_images=rest, duration=[200, 0, 50, 300], loop=0)
    shown = any_page.open(TINY).choose(tmp_path / "loop.gif").picture()
    any_page.wait_to_see(lambda picture: np.abs(picture - shown).mean() > 15)
    saved = any_page.save_video("loop-crt.mp4")
    check_numbered(saved, [0, 0.2, 0.3, 0.35])
    assert float(streams(saved)[0]["duration"]) == pytest.approx(0.65, abs=1e-3)


def test_a_still_lasts_five_seconds_and_odd_sides_are_told(page, tmp_path):
    saved = page.open("?size=65x49").choose(png(tmp_path / "card.png", card())).save_video("card-crt.mp4")
    assert examine(saved).frames.shape == (150, 50, 66, 3) and "must be even" in page.text("saved")


@pytest.mark.parametrize("options, words, codecs", [
    (["-c:a", "alac"], "It has no sound: this browser cannot convert alac", ["h264"]),
    (["-c:a", "pcm_s16le", "-ac", 6], "6 channels are mixed down to two", ["h264", "opus"]),
    (["-map", 1], "Only one of the 2 sound tracks", ["h264", "aac"])])
def test_sound_that_is_left_out_is_told(page, tmp_path, options, words, codecs):
    film = encode(tmp_path / "film.mov", numbered(5), *YUV, *options, beside=[beep(0, 0.2)])
    saved = page.open(TINY).choose(film).save_video("film-crt.mp4")
    assert words in page.text("saved") and [stream["codec_name"] for stream in streams(saved)] == codecs


@pytest.mark.parametrize("script, prelude, words", [
    ("page.js", "delete window.VideoEncoder;", "lacks WebCodecs"),
    ("saving/encoding.js", "VideoEncoder.isConfigSupported = async () => ({supported: false});",
     "cannot encode a video of 128x96"),
    ("saving/container.js", "VideoDecoder.isConfigSupported = async () => ({supported: false});",
     "cannot decode the video of demo.mp4 (avc)"),
    ("saving/scratch.js", "navigator.storage.estimate = async () => ({quota: 3e6, usage: 1e6});",
     "gives the page 2.0 MB of the disk")], ids=["codecs", "encoder", "decoder", "disk"])
def test_what_a_browser_cannot_do_is_told(page, script, prelude, words):
    page.server.preludes[script] = prelude
    assert words in page.open(TINY).try_to_save_video()
    assert page.text("saved") == "" and not list(page.downloads.iterdir())


def test_without_storage_a_short_film_is_saved_and_a_long_one_refused_at_once(page, tmp_path):
    page.server.preludes["saving/scratch.js"] = "delete StorageManager.prototype.getDirectory;"
    short, long = (encode(tmp_path / f"{rate}.mp4", numbered(20), *YUV, rate=rate) for rate in (25, 0.001))
    check_numbered(page.open(TINY).choose(short).save_video("25-crt.mp4"), np.arange(20) / 25)
    page.choose(long).select("size", "2160")
    assert "the limit is 500 MB" in page.try_to_save_video()


def test_it_shows_progress_and_time_left_and_can_be_stopped(page):
    page.open("?workers=1").select("size", "2160")
    page["save-video"].click()
    wait_for(lambda: re.fullmatch(r"Frame \d+ of 360, about [\d:]+ left.", page.text("saved")), "the time left")
    assert 0 < page.value("progress") < 1 and page.browser.execute_async_script(FILES_IN_STORAGE) == 1
    page["stop"].click()
    wait_for(lambda: page.browser.execute_async_script(FILES_IN_STORAGE) == 0, "the file to be removed")
    assert page.text("saved") == "Stopped. Nothing was saved." and page.text("message") == ""
    assert page["save-video"].is_enabled() and not list(page.downloads.iterdir())
