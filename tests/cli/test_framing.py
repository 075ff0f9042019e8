"""--crop, --aspect, --size, --fill and --portrait."""

import numpy as np
import pytest

from art import disc, saved, tile_art
from clips import CORNERS, card, check_card, encode, lit_box, refusal, rendered, shown, streams
from harness import PRESETS, ffmpeg, flyback, through_ideal
from measures import across, downward, luminance, middle, spectrum


@pytest.mark.parametrize("crop, left, top", [("128:96:40:20", 40, 20), ("128:96:41:21", 41, 21), ("128:96", 36, 52)])
@pytest.mark.parametrize("pixels", ["rgb24", "yuv420p", "yuyv422", "pal8"])
def test_a_crop_is_that_part_of_the_picture(bench, crop, left, top, pixels):
    frame = np.full((200, 200, 3), 255, np.uint8)
    frame[top:top + 96, left:left + 128] = card()
    filters = ["-vf", "split[a][b];[a]palettegen[p];[b][p]paletteuse"] if pixels == "pal8" else []
    clip = encode(bench.new_path("png" if pixels == "pal8" else "nut"), [frame], *filters, "-pix_fmt", pixels,
                  "-c:v", "png" if pixels == "pal8" else "rawvideo")
    picture = rendered(clip, "--crop", crop, size=(128, 96))[0]
    check_card(picture)
    assert np.abs(picture - through_ideal(card())).mean() < (0.6 if pixels in ["rgb24", "pal8"] else 4)


def test_a_crop_is_of_the_upright_picture(bench):
    from PIL import Image
    art = tile_art(120, 200)
    exif = Image.Exif()
    exif[0x112] = 6  # To be turned clockwise.
    Image.fromarray(np.rot90(art)).save(path := bench.new_path("jpg"), exif=exif, quality=100, subsampling=0)
    picture = rendered(path, "--crop", "64:48:10:130", size=(64, 48))[0]
    assert np.abs(picture - through_ideal(art[130:178, 10:74])).mean() < 2


def test_a_crop_outside_the_picture_is_refused_with_the_sizes(bench):
    message = refusal("render", saved(bench, card()), "-o", out := bench.new_path("png"), "--crop", "100:50:29:0")
    assert "100x50" in message and "128x96" in message and not out.exists()
    for bad in ["100", "0:5:1:1", "9:9:-1:0", "a:b"]:
        assert "--crop" in refusal("render", "pattern:white", "--format", "null", "--crop", bad, status=2)


def test_auto_takes_the_bars_off_and_not_a_dark_scene(bench):
    frames = np.zeros((30, 360, 640, 3), np.uint8)
    frames[10:, 46:314] = card(640, 268)
    frames[:10, 150:200, 200:400] = 200
    clip = encode(bench.new_path("mp4"), frames, "-pix_fmt", "yuv420p", "-g", 5)
    pictures, said = shown(clip, "--crop", "auto", "--fill", size=(640, 268))
    assert "640:268:0:46" in said and said.count("\n") == 1
    check_card(pictures[-1], aspect=640 / 268)
    assert "no black bars" in shown(saved(bench, card()), "--crop", "auto")[1]


def test_a_containers_own_crop_is_as_ffmpeg_has_it(bench):
    """FFmpeg passes it on from 7.1. The tag is put in the place of another of the same length."""
    frame = np.full((1, 128, 128, 3), 255, np.uint8)
    frame[0, :96] = card()
    clip = encode(bench.new_path("mkv"), frame, "-c:v", "ffv1", "-write_crc32", 0, "-vf", "setsar=0")
    data = clip.read_bytes()
    at = data.index(b"\x54\xb2\x81")  # DisplayUnit becomes PixelCropBottom.
    clip.write_bytes(data[:at] + b"\x54\xaa\x81\x20" + data[at + 4:])
    rows = len(ffmpeg("-i", clip, "-f", "rawvideo", "-pix_fmt", "gray", "-")) // 128
    picture = rendered(clip, "--fit", "stretch")[0]
    assert (picture[-2].min() > 250) == (rows == 128)


@pytest.mark.parametrize("spelling, options, size", [
    ("720p", [], (1280, 720)), ("1080P", [], (1920, 1080)), ("1440p", [], (2560, 1440)), ("4k", [], (3840, 2160)),
    ("2160p", [], (3840, 2160)), ("480x", [], (480, 360)), ("480x-1", [], (480, 360)), ("x360", [], (480, 360)),
    ("480x", ["--portrait"], (480, 640)), ("480x", ["--fill"], (480, 270)), (None, ["--portrait"], (1080, 1440)),
    (None, ["--fill"], (1920, 1080)), (None, ["--fill", "--aspect", "9:16"], (1080, 1920)),
    (None, ["--fill", "--portrait"], (1920, 1080)), (None, ["--fill", "--crop", "480:480"], (1080, 1080))])
def test_the_outputs_size(bench, spelling, options, size):
    flyback("render", saved(bench, card(854, 480)), "-o", out := bench.new_path("jpg"), "--monitor", "ideal", *options,
            *(["--size", spelling] if spelling else []))
    assert (streams(out)[0]["width"], streams(out)[0]["height"]) == size


@pytest.mark.parametrize("spelling", ["x", "-1x-1", "0x5", "8k", "99999x"])
def test_a_bad_size_is_refused(spelling):
    assert "--size" in refusal("render", "pattern:white", "--format", "null", f"--size={spelling}", status=2)


@pytest.mark.parametrize("monitor", PRESETS)
@pytest.mark.parametrize("size", [(960, 540), (540, 960), (540, 540)])
def test_fill_reaches_every_edge_and_loses_little(bench, monitor, size):
    width, height = size
    options = ["--fill", "--monitor", monitor, "--size", f"{width}x{height}"]
    light = luminance(bench.picture(saved(bench, np.full((height, width), 200)), *options))
    edges = [light[:3], light[-3:], light[:, :3].T, light[:, -3:].T]
    assert min(edge.reshape(3, -1, 12).mean(axis=(0, 2)).min() for edge in edges) > 0.5 * middle(light, 60).mean()

    framed = np.zeros((height, width))
    inset_x, inset_y = round(0.04 * width), round(0.04 * height)
    framed[inset_y:-inset_y, inset_x:-inset_x] = 200
    light = luminance(bench.picture(saved(bench, framed), *options))
    outermost = [light[0], light[-1], light[:, 0], light[:, -1]]
    assert max(edge.mean() for edge in outermost) < 0.5 * middle(light, 60).mean()

    picture = bench.picture(saved(bench, disc(width, height, 150)), *options)
    assert np.ptp(across(picture)) * width == pytest.approx(np.ptp(downward(picture)) * height, rel=0.02)


def strongest(picture, channel, axis):
    """The period in pixels of the lines, down, or of the mask, across."""
    light = middle(picture)[..., channel].astype(float)
    amplitudes, down, along = spectrum(light)
    chosen = (along == 0) & (down > 0.05) if axis == "down" else along > 0.05
    return 1 / (down if axis == "down" else along)[chosen][amplitudes[chosen].argmax()]


@pytest.mark.parametrize("monitor", ["multisync-17", "arcade-20"])
def test_lines_and_mask_are_as_fine_as_in_the_plain_picture(bench, monitor):
    plain = bench.picture("pattern:grey", "--monitor", monitor, "--size", "1920x1440")
    for size in ["2560x1440", "1440x2560", "1440x1440"]:
        filled = bench.picture("pattern:grey", "--monitor", monitor, "--fill", "--size", size)
        for axis in ["down", "across"]:
            assert strongest(filled, 1, axis) == pytest.approx(strongest(plain, 1, axis), rel=0.02)


@pytest.mark.parametrize("options", [["--fill", "--size", size] for size in [
    "1280x720", "1920x1080", "1080x1920", "1080x1080", "1080x1350", "2560x1080", "2560x1440"]] + [
    ["--portrait"], ["--portrait", "--size", "810x"], ["--portrait", "--fill", "--size", "1080x1920"]], ids=" ".join)
@pytest.mark.parametrize("pattern", ["grey", "white"])
def test_there_is_no_beat(bench, options, pattern):
    amplitudes, down, along = spectrum(luminance(middle(bench.picture(f"pattern:{pattern}", *options))))
    cycles = np.hypot(down, along)
    assert amplitudes[(cycles >= 1 / 128) & (cycles <= 1 / 6)].max() < 0.0025


def test_fill_says_what_it_cuts_off(bench):
    source = saved(bench, card(320, 240))
    pictures, said = shown(source, "--fill", size=(320, 180))
    assert "25%" in said and np.abs(pictures[0] - through_ideal(card(320, 240)[30:210])).max() <= 2
    check_card(rendered(source, "--fill", "--fit", "contain", size=(320, 180))[0])


@pytest.mark.parametrize("monitor, script", [("arcade-20", None), ("grille-21", "key menu\nwait 100ms")])
@pytest.mark.parametrize("threads", [1, 3])
def test_portrait_is_the_whole_monitor_on_its_side(bench, monitor, script, threads):
    art = tile_art(224, 288)
    ours = bench.picture(saved(bench, art), "--portrait", "--size", "601x803", "--monitor", monitor, "--threads",
                         threads, script=script)
    lying = bench.picture(saved(bench, np.rot90(art)), "--size", "803x601", "--monitor", monitor, script=script)
    assert (ours == np.rot90(lying, -1)).all()


def test_portrait_keeps_the_source_upright(bench):
    check_card(rendered(saved(bench, card(224, 288)), "--portrait", size=(60, 80))[0], aspect=3 / 4)
    check_card(rendered(saved(bench, card(800, 450)), "--portrait", size=(120, 160))[0], aspect=16 / 9)
    close = rendered(saved(bench, card(224, 288)), "--portrait", "--zoom", "8@0.75,0.25")[0]
    assert np.abs(close - through_ideal(CORNERS[1])).max() <= 1


def test_a_refused_mode_is_explained(bench):
    out = bench.new_path("png")
    said = flyback("render", "pattern:white", "-o", out, "--monitor", "vga-14", "--mode", "1024x768@85", "--size",
                   "320x240").stderr
    # VESA's figures for the mode, and the preset's own range.
    assert said.count("\n") == 1 and all(word in said for word in ["68.7", "85.0", "30 to 50", "multisync-17"])
    assert lit_box(bench.picture(out, "--monitor", "ideal", "--size", "320x240"))[0] > 60
    said = flyback("render", "pattern:white", "--format", "null", "--size", "64x48", "--script",
                   bench.text_file("mode 720x576i@50")).stderr
    assert "arcade-20" in said
