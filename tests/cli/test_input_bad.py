"""Inputs that are missing, damaged, too large or not what they seem."""

import resource
import socket
import struct
import zlib

import numpy as np
import pytest

from clips import TINY, beep, encode, encode_all, numbered, numbers_in, recipe, refusal, rendered, shown
from harness import SANITIZED, ffmpeg, through_ideal


def refused(tmp_path, source, *options, **run):
    """The one line, which names the file. Nothing is left in the output's folder."""
    folder = tmp_path / "out"
    folder.mkdir(exist_ok=True)
    line = refusal("render", source, "-o", folder / "out.mp4", *TINY, *options, **run)
    assert list(folder.iterdir()) == []
    return line


@pytest.mark.parametrize("name, content, cause", [
    ("missing.mp4", None, "no such file"),
    ("empty.mp4", b"", "is empty"),
    ("notes.txt", b"Buy milk.\n" * 500, "is not a video"),
    ("notes.mp4", b"Buy milk.\n" * 500, "is not a video"),
    ("firmware.bin", bytes(range(160)) * 25, "is not a video"),
    ("notes.png", b"Buy milk.\n" * 500, "no picture that can be decoded"),
])
def test_a_file_that_is_not_media(tmp_path, name, content, cause):
    if content is not None:
        (tmp_path / name).write_bytes(content)
    line = refused(tmp_path, tmp_path / name)
    assert name in line and cause in line


def test_a_folder_sound_alone_and_an_empty_pipe(tmp_path):
    assert "is a directory" in refused(tmp_path, tmp_path)
    ffmpeg(*beep(0, 0.2), tmp_path / "song.flac")
    assert "song.flac: has no video" in refused(tmp_path, tmp_path / "song.flac")
    assert "standard input: is empty" in refused(tmp_path, "-", input="")


def test_what_the_file_does_not_have(tmp_path):
    clip = encode(tmp_path / "a.mkv", numbered(5), beside=[beep(0, 0.2)])
    assert "no audio track 1: it has 1" in refused(tmp_path, clip, "--audio-track", 1)
    assert "a.mkv: has no subtitles" in refused(tmp_path, clip, "--sub", 0)
    assert "gone.srt: no such file" in refused(tmp_path, clip, "--sub", tmp_path / "gone.srt")
    assert "it ends at 0.2" in refused(tmp_path, clip, "--start", 9)


def noisy(count):
    """Numbered frames that do not compress, so that a share of the file is a share of the frames."""
    frames = numbered(count)
    frames[:, :16] = np.random.default_rng(1).integers(0, 256, (count, 16, 64, 3))
    return frames


CONTAINERS = {"a.mp4": ["-movflags", "+faststart", "-bf", 0], "a.mkv": ["-bf", 0], "a.webm": ["-c:v", "vp8"],
              "a.avi": ["-q:v", 2], "a.y4m": [], "a.ts": ["-q:v", 2]}


@pytest.fixture(scope="module")
def whole_clips(tmp_path_factory):
    return encode_all(tmp_path_factory.mktemp("clips"), {
        name: recipe(noisy(40), "-pix_fmt", "yuv420p", *options, beside=[] if name == "a.y4m" else [beep(0, 1.6)])
        for name, options in CONTAINERS.items()})


@pytest.mark.parametrize("name", CONTAINERS)
def test_a_truncated_file_gives_its_frames_and_a_warning(whole_clips, name):
    clip = whole_clips / name
    clip.write_bytes(clip.read_bytes()[:clip.stat().st_size * 3 // 5 | 1])
    frames, said = shown(clip)
    assert 15 <= len(frames) < 35 and numbers_in(frames[:-1]) == list(range(len(frames) - 1))
    assert said.count("\n") == 1 and "warning" in said and name in said and "truncated" in said


def test_half_a_photo_gives_a_warning_but_strange_metadata_does_not(tmp_path):
    photo = encode(tmp_path / "a.jpg", noisy(1), "-q:v", 1)
    data = photo.read_bytes()
    photo.write_bytes(data[:2] + b"\xff\xe1\0\x10Exif\0\0nonsense" + data[2:])
    assert len(rendered(photo)) == 1
    photo.write_bytes(data[:len(data) * 2 // 3])
    assert "a.jpg is damaged or truncated" in shown(photo)[1]


def test_decoding_goes_on_after_damage(tmp_path):
    clip = encode(tmp_path / "a.mkv", noisy(60), "-g", 5, "-cluster_time_limit", 100, "-pix_fmt", "yuv420p")
    data = bytearray(clip.read_bytes())
    data[len(data) // 2:len(data) // 2 + 3000] = bytes(3000)
    clip.write_bytes(data)
    frames, said = shown(clip)
    assert numbers_in(frames[:20]) == list(range(20)) and numbers_in(frames[-10:]) == list(range(50, 60))
    assert "a.mkv is damaged" in said


def test_an_mp4_with_its_index_last_cannot_be_piped(tmp_path):
    clip = encode(tmp_path / "a.mp4", noisy(100), "-qp", 0)
    line = refused(tmp_path, "-", input=clip.read_bytes().decode("latin-1"), encoding="latin-1")
    assert "standard input" in line and "index last" in line


def test_a_playlist_opens_nothing(tmp_path):
    other = encode(tmp_path / "other.ts", noisy(40))
    (tmp_path / "words.srt").write_text("1\n00:00:00,000 --> 00:00:01,000\nWords\n")
    with socket.create_server(("127.0.0.1", 0)) as server:
        playlist = "#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\n{}\n#EXT-X-ENDLIST\n"
        url = f"http://127.0.0.1:{server.getsockname()[1]}/a.ts"
        for name, text in [("concat.mp4", "ffconcat version 1.0\nfile other.ts\n"),
                           ("local.m3u8", playlist.format(other)), ("remote.m3u8", playlist.format(url))]:
            (tmp_path / name).write_text(text)
            assert name in refused(tmp_path, name, cwd=tmp_path)
        assert "no such file" in refused(tmp_path, url)
        (tmp_path / "concat.srt").write_text("ffconcat version 1.0\nfile words.srt\n")
        assert "concat.srt" in refused(tmp_path, other, "--sub", "concat.srt", cwd=tmp_path)
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


def test_a_name_is_never_a_pattern_or_a_protocol(tmp_path):
    names = ["p1.png", "p%d.png", "concat:p1.png", "é ü.PNG", "bare"]
    encode(tmp_path / "made%d.png", numbered(5), "-start_number", 0)
    for number, name in enumerate(names):
        (tmp_path / f"made{number}.png").rename(tmp_path / name)
        assert numbers_in(rendered(name, cwd=tmp_path)) == [number]


def grey_png(width, height, rows):
    def chunk(kind, data):
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

    return (b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", struct.pack(">IIBBBBB", width, height, 8, 0, 0, 0, 0))
            + chunk(b"IDAT", zlib.compress((b"\0" + b"\xc8" * width) * rows, 1)) + chunk(b"IEND", b""))


def capped(gigabytes):
    """A sanitizer reserves terabytes of addresses."""
    limit = int(gigabytes * 2**30)
    return {} if SANITIZED else {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_AS, (limit, limit))}


@pytest.mark.parametrize("name, header", [
    ("a.png", grey_png(20000, 10000, 1)),
    ("a.jpg", b"\xff\xd8\xff\xfe\0\4hi\xff\xc0" + struct.pack(">HBHHB", 11, 8, 10000, 20000, 1) + b"\1\x11\0"),
    ("a.bmp", b"BM" + struct.pack("<IIIIiiHH", 0, 0, 54, 40, 20000, -10000, 1, 24)),
    ("a.tif", b"MM\0*" + struct.pack(">IHHHIHHHHII", 8, 2, 256, 3, 1, 20000, 0, 257, 4, 1, 10000)),
    ("a.ppm", b"P6\n# A remark.\n20000 10000\n255\n"),
    ("a.y4m", b"YUV4MPEG2 W20000 H10000 F25:1 C420\nFRAME\n"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_200_megapixels_are_refused_from_the_header_alone(tmp_path, name, header):
    with open(tmp_path / name, "wb") as file:
        file.write(header)
        file.truncate(600_000_000)  # Sparse; and more than there is room for.
    assert (f"{name}: its picture of 20000x10000 is over the limit of 140 megapixels"
            in refused(tmp_path, tmp_path / name, **capped(0.75)))


def test_100_megapixels_and_8k_video_pass(tmp_path):
    photo = tmp_path / "photo.png"
    photo.write_bytes(grey_png(11600, 8700, 8700))
    assert np.abs(rendered(photo, **capped(4))[0] - through_ideal(200)).max() <= 3
    film = tmp_path / "8k.mp4"
    ffmpeg("-f", "lavfi", "-i", "color=0xc8c8c8:7680x4320", "-frames:v", 2, "-preset", "ultrafast", film)
    frames = rendered(film, **capped(4))
    assert len(frames) == 2 and np.abs(frames[:, 8:40] - through_ideal(200)).max() <= 3
