"""HEIC, AVIF, animated WebP, numbered images and folders; and .jpg and .webp out."""

import struct
import subprocess

import numpy as np
import pytest
from PIL import Image, ImageCms

from clips import CORNERS, TINY, card, check_card, examine, numbered, numbers_in, refusal, rendered, shown
from harness import FLYBACK, SANITIZED, ffmpeg, flyback, read_image, through_ideal, write_image
from heif import tiled_avif
from test_colour import PROFILES


def heif_from(bench, codes, extension):
    Image.fromarray(codes).save(png := bench.new_path("png"))
    subprocess.run(["heif-enc", "-q", "95", *["-A"] * (extension == "avif"), png, "-o",
                    path := bench.new_path(extension)], check=True, capture_output=True)
    return path


@pytest.mark.parametrize("extension", ["heic", "avif"])
def test_heif_with_alpha_is_over_black(bench, extension):
    alpha = card(corners=[[255] * 3, [255] * 3, [200] * 3, [255] * 3])[..., :1]
    path = heif_from(bench, np.dstack([card(), alpha]), extension)
    expected = CORNERS * np.array([[1], [1], [200 / 255], [1]])
    check_card(rendered(path)[0], expected)
    check_card(rendered("-", input=path.read_bytes())[0], expected)


@pytest.mark.parametrize("quarter_turns", [0, 1])
def test_tiles_are_joined_and_turned(bench, quarter_turns):
    path = tiled_avif(bench, card(256, 128), quarter_turns)
    corners = np.rot90(CORNERS.reshape(2, 2, 3), quarter_turns).reshape(4, 3)
    check_card(rendered(path)[0], corners, aspect=0.5 if quarter_turns else 2)


def test_a_photo_with_a_profile(bench):
    """The profile is applied by Pillow's own lcms, to what libheif's own tool makes."""
    rows, columns = np.mgrid[:960, :720]
    profile = PROFILES / "AdobeRGB1998.icc"
    Image.fromarray(np.dstack([rows // 4, 240 - columns // 3, (rows + columns) // 8]).astype(np.uint8)).save(
        jpeg := bench.new_path("jpg"), icc_profile=profile.read_bytes(), quality=95)
    subprocess.run(["heif-enc", jpeg, "-o", photo := bench.new_path("heic")], check=True, capture_output=True)
    subprocess.run(["heif-convert", photo, theirs := bench.new_path("png")], check=True, capture_output=True)
    small = Image.open(theirs).convert("RGB").resize((360, 480))
    expected = ImageCms.profileToProfile(small, str(profile), ImageCms.createProfile("sRGB"))
    assert np.abs(np.asarray(expected, float) - small).mean() > 5
    assert np.abs(rendered(photo, "--fill", size=(360, 480))[0] - through_ideal(np.asarray(expected))).mean() < 2


def animated_webp(bench):
    frames = [Image.new("RGB", (64, 48), (code,) * 3) for code in [40, 120, 200]]
    frames[0].save(path := bench.new_path("webp"), save_all=True, append_images=frames[1:], duration=[100, 300, 600],
                   lossless=True)
    return path


def test_animated_webp_keeps_its_times(bench):
    path = animated_webp(bench)
    flyback("render", path, "-o", out := bench.new_path("mkv"), "--lossless", *TINY)
    film = examine(out)
    assert np.abs(film.frames[:, 24, 32, 0] - through_ideal([40, 120, 200])).max() <= 1
    assert film.times_s == pytest.approx([0, 0.1, 0.4])
    assert len(rendered(path, "--fps", 10)) == 10
    assert abs(rendered(path, "--start", 0.35)[0, 24, 32, 0] - through_ideal(120)) <= 1


@pytest.mark.parametrize("kind", ["heic", "avif", "webp"])
def test_a_damaged_one_gives_one_line(bench, kind):
    path = animated_webp(bench) if kind == "webp" else heif_from(bench, card(), kind)
    data = path.read_bytes()
    for length in [30, 60] if kind == "webp" else [30, len(data) // 2, len(data) - 20]:
        path.write_bytes(data[:length])
        assert path.name in refusal("render", path, "--format", "null")


def test_a_huge_one_is_refused_by_its_header(bench):
    webp = animated_webp(bench)
    data = webp.read_bytes()
    webp.write_bytes(data[:24] + (15999).to_bytes(3, "little") * 2 + data[30:])
    avif = heif_from(bench, card(), "avif")
    avif.write_bytes(avif.read_bytes().replace(struct.pack(">II", 128, 96), struct.pack(">II", 16000, 16000)))
    ffmpeg("-f", "lavfi", "-i", "color=s=64x48", "-frames:v", 1, exr := bench.new_path("exr"))
    exr.write_bytes(exr.read_bytes().replace(struct.pack("<II", 63, 47), struct.pack("<II", 15999, 15999)))
    for path in [webp, avif, exr]:
        assert "140 megapixels" in refusal("render", path, "--format", "null")


@pytest.mark.parametrize("extension", ["png", "jpg", "tiff", "webp"])
def test_numbered_images_run_from_the_lowest(tmp_path, extension):
    for number, frame in enumerate(numbered(5)):
        Image.fromarray(frame).save(tmp_path / f"f{998 + number:03}.{extension}")
    name = tmp_path / f"f%03d.{extension}"
    flyback("render", name, "-o", out := tmp_path / "out.mkv", "--input-fps", 10, *TINY)
    assert numbers_in(examine(out).frames) == [0, 1, 2, 3, 4]
    assert examine(out).times_s == pytest.approx(np.arange(5) / 10)
    assert numbers_in(rendered(name, "--start", 0.12)) == [3, 4]


def test_a_gap_and_a_bad_image_are_named(tmp_path):
    for number in [1, 2, 5, 6, 8]:
        write_image(tmp_path / f"{number}.ppm", numbered(9)[number])
    (tmp_path / "6.ppm").write_text("nothing")
    frames, said = shown(tmp_path / "%d.ppm")
    assert numbers_in(frames) == [1, 2, 5, 8]
    gap, bad = said.splitlines()
    assert "3.ppm to 4.ppm, 7.ppm" in gap and "6.ppm" in bad
    assert "no such file" in refusal("render", tmp_path / "x%d.ppm", "--format", "null")
    assert "is the input" in refusal("render", tmp_path / "%d.ppm", "-o", tmp_path / "5.ppm", "--format", "png",
                                     "--overwrite")


def test_a_file_with_that_very_name_wins(tmp_path):
    write_image(tmp_path / "a1.ppm", numbered(9)[1])
    write_image(tmp_path / "a%d.ppm", numbered(9)[7])
    assert numbers_in(rendered(tmp_path / "a%d.ppm")) == [7]


@pytest.mark.skipif(SANITIZED, reason="a sanitizer holds freed memory back")
def test_memory_is_flat_over_ten_thousand_images(tmp_path):
    Image.fromarray(card(64, 48)).save(first := tmp_path / "first.png")
    for number in range(10_000):
        (tmp_path / f"{number:05}.png").hardlink_to(first) if number % 2 else (
            tmp_path / f"{number:05}.png").write_bytes(first.read_bytes())

    def peak_mb(*options):
        done = subprocess.run(["time", "-f", "%M", FLYBACK, "render", tmp_path / "%05d.png", "--format", "null", *TINY,
                               "--input-fps", "60", *options], capture_output=True, check=True)
        return int(done.stderr.split()[-1]) / 1024
    assert peak_mb() < peak_mb("--frames", "200") + 3


@pytest.mark.parametrize("extension, kind, options, most", [
    ("jpg", "JPEG", [], 3), ("JPEG", "JPEG", [], 3), ("webp", "WEBP", [], 6), ("webp", "WEBP", ["--lossless"], 0)])
def test_a_picture_out(bench, extension, kind, options, most):
    size = ["--size", "321x241", "--monitor", "amber-12"]
    flyback("render", "pattern:bars", "-o", out := bench.new_path(extension), *size, *options)
    picture = Image.open(out)
    assert picture.format == kind
    assert np.abs(np.asarray(picture.convert("RGB"), int) - bench.picture("pattern:bars", *size)).mean() <= most


def test_many_inputs_and_a_folder(tmp_path):
    (folder := tmp_path / "in").mkdir()
    for name, number in [("b10", 10), ("b9", 9), ("100%d", 3)]:
        write_image(folder / f"{name}.ppm", numbered(11)[number])
    (folder / "a.mp4").write_text("not a film")
    (folder / "notes.txt").write_text("")
    other = write_image(tmp_path / "c.ppm", numbered(11)[5])
    done = flyback("render", folder, other, "-o", tmp_path / "out/new/{name}-crt.png", *TINY, status=1)
    made = {path.name: numbers_in([read_image(path)])[0] for path in (tmp_path / "out/new").iterdir()
            if "%" not in path.name}
    assert made == {"b9-crt.png": 9, "b10-crt.png": 10, "c-crt.png": 5}
    assert (tmp_path / "out/new/100%d-crt.png").exists()
    notes, bad, count = done.stderr.splitlines()
    assert "notes.txt" in notes and "a.mp4" in bad and "1 of 5" in count

    again = flyback("render", folder, "-o", tmp_path / "out/new/{name}-crt.png", *TINY, status=1).stderr
    assert again.index("100%d") < again.index("a.mp4") < again.index("b9") < again.index("b10")


def test_many_inputs_are_refused_before_any_work(tmp_path):
    (tmp_path / "in").mkdir()
    inputs = [write_image(tmp_path / name, card()) for name in ["in/first.ppm", "in/a.ppm", "a.pnm"]]
    message = refusal("render", *inputs, "-o", tmp_path / "out/{name}.png", status=2)
    assert "a.ppm" in message and "a.pnm" in message and not (tmp_path / "out").exists()
    assert "{name}" in refusal("render", *inputs, "-o", tmp_path / "x.png", status=2)
    assert str(tmp_path / "in") in refusal("render", tmp_path / "in", "-o", tmp_path / "x.png")


@pytest.mark.parametrize("words, meant", [
    (["render", "a.mp4", "--moniter", "x"], "--monitor"), (["render", "--ovewrite", "a.mp4"], "--overwrite"),
    (["--verison"], "--version"), (["play", "a.mp4", "-fullscreen"], "--fullscreen"), (["rendr", "a.mp4"], "render"),
    (["scope", "a.mp4", "--prob=x"], "--probe")])
def test_a_misspelling_gets_a_suggestion(words, meant):
    assert f"did you mean '{meant}'" in refusal(*words, status=2)
