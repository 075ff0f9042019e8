"""Through `ideal`, any file looks as its format's specification, or FFmpeg, says that it should."""

import struct

import numpy as np
import pytest

from clips import CORNERS, card, check_card, encode, encode_all, numbered, numbers_in, recipe, rendered, shown
from harness import encoded, ffmpeg, through_ideal, write_image

X264 = ["-c:v", "libx264", "-preset", "ultrafast", "-qp", "0"]


def corners_of(picture):
    return picture[[0, 0, -1, -1], [0, -1, 0, -1]]


def ycbcr(matrix, value_range, tagged=True):
    tag = {"bt601": "smpte170m", "bt709": "bt709", "bt2020": "bt2020nc"}[matrix]
    return ["-vf", f"scale=out_color_matrix={matrix}:out_range={value_range}",
            "-colorspace", tag if tagged else "unknown", "-color_range", value_range]


CODINGS = [
    ("601.mkv", (128, 96), [*ycbcr("bt601", "tv"), "-pix_fmt", "yuv420p", *X264]),
    ("709.mkv", (640, 480), [*ycbcr("bt709", "tv"), "-pix_fmt", "yuv420p", *X264]),
    ("709 full.mkv", (128, 96), [*ycbcr("bt709", "pc"), "-pix_fmt", "yuv420p", *X264]),
    ("601 hd.mkv", (1280, 720), [*ycbcr("bt601", "tv"), "-pix_fmt", "yuv422p", *X264]),
    ("untagged hd.y4m", (1280, 720), [*ycbcr("bt709", "tv", False), "-pix_fmt", "yuv420p"]),
    ("untagged.y4m", (720, 576), [*ycbcr("bt601", "tv", False), "-pix_fmt", "yuv420p"]),
    ("10 bits.mkv", (128, 96), [*ycbcr("bt2020", "tv"), "-pix_fmt", "yuv420p10", "-c:v", "ffv1"]),
    ("12 bits.mkv", (128, 96), [*ycbcr("bt709", "pc"), "-pix_fmt", "yuv444p12", "-c:v", "ffv1"]),
    ("odd.mkv", (161, 91), [*ycbcr("bt709", "tv"), "-pix_fmt", "yuv420p", "-c:v", "ffv1"]),
    ("photo.jpg", (96, 128), ["-q:v", "1", "-pix_fmt", "yuvj420p"]),
    ("16 bits.png", (128, 96), ["-pix_fmt", "rgb48be"]),
    ("paletted.png", (128, 96), ["-vf", "split[a][b];[a]palettegen[p];[b][p]paletteuse"]),
]


@pytest.fixture(scope="module")
def clips(tmp_path_factory):
    return encode_all(tmp_path_factory.mktemp("clips"), {
        **{name: recipe([card(*size)], *options) for name, size, options in CODINGS},
        "wide pixels.mp4": recipe([card()], "-vf", "setsar=3/2", "-pix_fmt", "yuv420p", *X264),
        "a.h264": recipe([card(640, 480)] * 2, *ycbcr("bt601", "tv"), "-pix_fmt", "yuv420p", *X264),
        "b.h264": recipe([card(160, 90)] * 2, *ycbcr("bt709", "pc"), "-pix_fmt", "yuv444p10", *X264)})


@pytest.mark.parametrize("name, size", [coding[:2] for coding in CODINGS])
def test_matrix_range_and_depth(clips, name, size):
    check_card(rendered(clips / name)[0], aspect=size[0] / size[1])


@pytest.mark.parametrize("name, value_range", [("grey.png", "pc"), ("grey.y4m", "tv")])
def test_grey(tmp_path, name, value_range):
    greys = np.repeat([[90], [130], [180], [240]], 3, axis=1)
    clip = encode(tmp_path / name, [card(corners=greys)], "-pix_fmt", "gray")
    if value_range == "tv":
        luma = np.round(16 + card(corners=greys)[..., 0] * (219 / 255)).astype(np.uint8)
        clip.write_bytes(b"YUV4MPEG2 W128 H96 F25:1 Cmono XCOLORRANGE=LIMITED\nFRAME\n" + luma.tobytes())
    check_card(rendered(clip)[0], greys)


@pytest.mark.parametrize("chroma, value_range", [("420jpeg", "FULL"), ("420mpeg2", "LIMITED"),
                                                 ("422", "LIMITED")])
def test_every_pixel_of_noise_has_its_bt601_colour(bench, chroma, value_range):
    """The card's own signal is measured, so that the tube does not blur the answer."""
    random = np.random.default_rng(1)
    rows = 480 if chroma == "422" else 240
    luma, cb, cr = (random.integers(0, 256, shape, np.uint8)
                    for shape in [(480, 640), (rows, 320), (rows, 320)])
    clip = bench.new_path("y4m")
    clip.write_bytes(f"YUV4MPEG2 W640 H480 F25:1 C{chroma} XCOLORRANGE={value_range}\nFRAME\n".encode()
                     + luma.tobytes() + cb.tobytes() + cr.tobytes())
    line, full = 101, value_range == "FULL"

    def interpolated(plane):
        row = plane[line] if chroma == "422" else 0.75 * plane[50] + 0.25 * plane[51]
        sited = 2 * np.arange(320) + (0.5 if chroma == "420jpeg" else 0)
        return (np.interp(np.arange(640), sited, row) - 128) / (255 if full else 224)

    y = luma[line] / 255 if full else (luma[line] - 16.0) / 219
    red, blue = y + 1.402 * interpolated(cr), y + 1.772 * interpolated(cb)
    exact = 255 * np.clip([red, (y - 0.299 * red - 0.114 * blue) / 0.587, blue], 0, 1)
    trace = bench.scope(clip, "input.r,input.g,input.b", "--line", line, "--monitor", "ideal",
                        "--set", "signal.edge_ns=0")
    first = 96 + 48  # Sync and back porch, in pixels.
    codes = np.array([trace[f"input.{c}"][first:first + 640] for c in "rgb"]) * 255 / 0.7
    assert np.abs(codes - exact).max() < 0.6


def with_display_matrix(path, a, b, c, d):
    data = bytearray(path.read_bytes())
    at = data.index(b"tkhd") + 44
    data[at:at + 20] = struct.pack(">5i", a << 16, b << 16, 0, c << 16, d << 16)
    path.write_bytes(data)
    return path


@pytest.mark.parametrize("matrix, turn", [
    ((0, 1, -1, 0), lambda p: np.rot90(p, -1)), ((0, -1, 1, 0), np.rot90),
    ((-1, 0, 0, -1), lambda p: np.rot90(p, 2)), ((-1, 0, 0, 1), np.fliplr),
    ((0, 1, 1, 0), lambda p: p.swapaxes(0, 1))])
def test_display_matrix_with_wide_pixels(clips, matrix, turn):
    clip = clips / "wide pixels.mp4"
    picture = rendered(with_display_matrix(clip, *matrix))[0]
    check_card(picture, corners_of(turn(card())), aspect=2 if matrix[0] else 1 / 2)


EXIF_TURNS = {2: np.fliplr, 3: lambda p: np.rot90(p, 2), 4: np.flipud, 5: lambda p: p.swapaxes(0, 1),
              6: lambda p: np.rot90(p, -1), 7: lambda p: np.rot90(p, 2).swapaxes(0, 1), 8: np.rot90}


def exif(orientation):
    return b"II*\0" + struct.pack("<IHHHIII", 8, 1, 0x112, 3, 1, orientation, 0)


def jpeg_with_exif(plain, orientation):
    block = b"Exif\0\0" + exif(orientation)
    return plain[:2] + b"\xff\xe1" + struct.pack(">H", len(block) + 2) + block + plain[2:]


def webp_with_exif(plain, orientation):
    header = b"\x08\0\0\0" + (127).to_bytes(3, "little") + (95).to_bytes(3, "little")
    body = (b"WEBPVP8X" + struct.pack("<I", 10) + header + plain[12:]
            + b"EXIF" + struct.pack("<I", 26) + exif(orientation))
    return b"RIFF" + struct.pack("<I", len(body)) + body


@pytest.mark.parametrize("name, options, with_exif, orientations", [
    ("a.jpg", ["-q:v", "1"], jpeg_with_exif, [4, 6, 7]),
    ("a.webp", ["-lossless", "1"], webp_with_exif, [2, 3, 5, 8])])
def test_exif_orientation(tmp_path, name, options, with_exif, orientations):
    photo = encode(tmp_path / name, [card()], *options)
    plain = photo.read_bytes()
    for orientation in orientations:
        turn = EXIF_TURNS[orientation]
        photo.write_bytes(with_exif(plain, orientation))
        check_card(rendered(photo)[0], corners_of(turn(card())), 4 / 3 if orientation < 5 else 3 / 4)


def test_fit(tmp_path):
    wide = card(192, 96)
    wide[:, :24] = wide[:, -24:] = 255
    image = write_image(tmp_path / "wide.ppm", wide)
    assert rendered(image, "--fit", "cover")[0][:, [0, -1]].min(axis=2).max() < 160
    stretched = rendered(image, "--fit", "stretch")[0]
    check_card(stretched)
    assert stretched[:, [3, -4]].min() > 250


@pytest.mark.parametrize("size", [(1, 1), (3, 4000), (20000, 2)])
def test_extreme_shapes(tmp_path, size):
    image = write_image(tmp_path / "sliver.ppm", np.full(size[::-1], 200))
    assert abs(rendered(image, "--fit", "stretch")[0][24, 32, 1] - through_ideal(200)) <= 3
    assert len(rendered(image)) == 1


def test_size_and_format_change_in_mid_stream(tmp_path, clips):
    clip = tmp_path / "joined.h264"
    clip.write_bytes(b"".join((clips / f"{part}.h264").read_bytes() for part in "aba"))
    frames = rendered(clip)
    assert len(frames) == 6
    for frame, aspect in zip(frames[1::2], [4 / 3, 16 / 9, 4 / 3]):
        check_card(frame, aspect=aspect)


@pytest.mark.parametrize("name, options", [
    ("a.png", []), ("a.webm", ["-pix_fmt", "yuva420p", "-c:v", "libvpx-vp9", "-lossless", "1"])])
def test_alpha_goes_over_black(tmp_path, name, options):
    alpha = np.array([[255], [192], [128], [160]])
    clip = encode(tmp_path / name, [card(corners=np.hstack([CORNERS, alpha]))], *options, layout="rgba")
    check_card(rendered(clip)[0], CORNERS * alpha / 255)


def pq(nits):
    """SMPTE ST 2084."""
    y = (np.asarray(nits) / 10000) ** (2610 / 16384)
    return ((3424 / 4096 + 2413 / 128 * y) / (1 + 2392 / 128 * y)) ** (2523 / 32)


def hlg(nits):
    """ITU-R BT.2100, for grey on a display of 1000 cd/m2."""
    e = (np.asarray(nits) / 1000) ** (1 / 1.2)
    return np.where(e <= 1 / 12, np.sqrt(3 * e),
                    0.17883277 * np.log(np.maximum(12 * e - 0.28466892, 1e-9)) + 0.55991073)


@pytest.mark.parametrize("transfer, curve", [("smpte2084", pq), ("arib-std-b67", hlg)])
def test_hdr_keeps_mid_tones_and_rolls_off_highlights(tmp_path, transfer, curve):
    nits = np.array([26, 80, 203, 1000])  # BT.2408's grey card, a face, its white, and a lamp.
    luma = np.round(64 + 876 * curve(nits))[card(corners=[0, 1, 2, 3])]
    planes = np.concatenate([luma, np.full((48, 128), 512)]).astype("<u2")
    clip = tmp_path / "hdr.mkv"
    ffmpeg("-f", "rawvideo", "-pix_fmt", "yuv420p10le", "-s", "128x96", "-i", "-", "-c:v", "ffv1", "-vf",
           f"setparams=color_trc={transfer}:color_primaries=bt2020:colorspace=bt2020nc:range=tv", "-color_trc", transfer, "-color_primaries", "bt2020", "-colorspace", "bt2020nc",
           "-color_range", "tv", clip, input=planes.tobytes())
    seen = rendered(clip)[0][[12, 12, 36, 36], [16, 48, 16, 48]].astype(int)
    assert np.ptp(seen, axis=1).max() <= 3
    assert np.abs(seen[:2, 1] - through_ideal(encoded(nits[:2] / 203))).max() <= 4
    assert 215 <= seen[2, 1] <= 240 and seen[3, 1] >= 250


def woven(fields, top_first):
    frames = fields[::2].copy()
    frames[:, int(top_first)::2] = fields[1::2, int(top_first)::2]
    return frames


@pytest.mark.parametrize("order", ["tff", "bff"])
def test_interlaced_video_is_shown_field_by_field_without_combing(tmp_path, order):
    greys = 40 + 20 * np.arange(10, dtype=np.uint8)
    fields = np.broadcast_to(greys[:, None, None, None], (10, 48, 64, 3))
    clip = encode(tmp_path / "woven.mkv", woven(fields, order == "tff"), "-vf", f"setfield={order}",
                  "-flags", "+ilme+ildct", "-c:v", "mpeg2video", "-q:v", 1)
    # The first and last fields have no neighbour on one side to tell them from still stripes.
    seen = rendered(clip, size=(64, 96))[1:-1, 30:66, 32, 1]
    assert np.abs(seen - through_ideal(greys[1:-1, None])).max() <= 4


@pytest.mark.parametrize("order", ["tff", "bff"])
def test_an_interlaced_mode_scans_each_fields_own_lines(tmp_path, order):
    """One line of the top field is lit. The other field has only its guess at it, and must not show that."""
    frames = np.zeros((3, 480, 640, 3), np.uint8)
    frames[:, 240] = 255
    clip = encode(tmp_path / "line.y4m", frames, "-vf", f"setfield={order}", "-pix_fmt", "yuv422p",
                  "-field_order", {"tff": "tt", "bff": "bb"}[order], rate="30000/1001")
    light = rendered(clip, "--mode", "12.273 640 656 714 780 480 486 492 525 interlace").max(axis=(1, 2, 3))
    assert list(light > 60) == [order == "tff", order == "bff"] * 3


@pytest.mark.parametrize("name", ["a.gif", "a.apng"])
def test_animated_images(tmp_path, name):
    assert numbers_in(rendered(encode(tmp_path / name, numbered(5), rate=10))) == list(range(5))


def test_a_still_is_one_frame_unless_it_is_given_a_length(tmp_path):
    photo = encode(tmp_path / "a.jpg", [card()])
    assert len(rendered(photo)) == len(rendered("-", input=photo.read_bytes())) == 1
    assert len(rendered("-", "--frames", 3, input=photo.read_bytes())) == 3
    frames = rendered(photo, "--duration", 0.1)
    assert len(frames) == 6 and np.array_equal(frames[0], frames[-1])


def lettering(frames):
    return list(frames[:, 90:].max(axis=(1, 2, 3)) > 100)


SRT = "1\n00:00:00,150 --> 00:00:00,350\nCafé\n"


def test_subtitles_from_a_file_in_any_encoding_and_by_any_name(tmp_path):
    clip = encode(tmp_path / "dark.y4m", np.zeros((5, 48, 64, 3), np.uint8), "-pix_fmt", "yuv420p", rate=10)
    films = []
    for encoding in ["utf-8", "cp1252", "utf-16"]:
        subtitles = tmp_path / f"it's [a], b;c:d=%d \\{encoding}.srt"
        subtitles.write_text(SRT, encoding)
        frames, said = shown(clip, "--sub", subtitles, size=(160, 120))
        assert ("1252" in said) if encoding == "cp1252" else said == ""
        films.append(frames)
    assert lettering(films[0]) == [False, False, True, True, False]
    assert np.array_equal(films[0], films[1]) and np.array_equal(films[0], films[2])


def test_subtitles_change_over_a_pattern(bench):
    frames = rendered("pattern:black", "--sub", bench.text_file(SRT, "srt"), "--fps", 10, "--frames", 5,
                      size=(160, 120))
    assert lettering(frames) == [False, False, True, True, False]


def test_embedded_subtitles_keep_time_after_a_late_start(bench):
    clip = encode(bench.new_path("mkv"), np.zeros((5, 48, 64, 3), np.uint8), "-output_ts_offset", 7, *X264,
                  rate=10, beside=[["-i", bench.text_file(SRT, "srt")]])
    assert lettering(rendered(clip, "--sub", 0, "--start", 0.1, size=(160, 120))) == [False, True, True, False]
