"""Real files from other projects, each against FFmpeg's reading of it."""

import numpy as np
import pytest

from clips import examine, refusal, shown, streams
from harness import MEDIA, encoded, ffmpeg, flyback, linear, needs_outside_files

NO_PICTURE = "audio_only_two_5.1.mp4"
NAMES = sorted(path.name for path in MEDIA.glob("*") if path.suffix != ".tsv" and path.name != NO_PICTURE)
HDR = ["hlg_hevc_1080p.mp4", "pq_av1_mastering.mp4"]
# These have the size of a PC mode, so they are sent pixel for pixel and fill the face.
CLASSIC = ["dos_anim_320x200.fli", "dos_game_320x200.mp4", "dos_game_640x400.mp4", "dos_text_720x400.png"]

pytestmark = needs_outside_files


def filters_for(name):
    fit = ("flags=accurate_rnd" if name in CLASSIC else
           "'min(640,480*dar)':'min(480,640/dar)':flags=bicubic+accurate_rnd+full_chroma_int")
    pad = "" if name in CLASSIC else ",pad=640:480:-1:-1"
    tones = ("zscale=t=linear:npl=203,format=gbrpf32le,zscale=p=709,tonemap=mobius:desat=0,"
             "zscale=t=iec61966-2-1," if name in HDR else "")
    fields = "bwdif," if name.startswith("interlaced") else "trim=end_frame=1,"
    return f"{fields}{tones}scale={fit},format=rgba,format=gbrap,premultiply=inplace=1,format=rgb24{pad}"


@pytest.fixture(scope="module")
def first_pictures(tmp_path_factory):
    folder = tmp_path_factory.mktemp("references")
    inputs, outputs = [], []
    for number, name in enumerate(NAMES):
        inputs += [*(["-c:v", "libvpx-vp9"] if name == "alpha_vp9.webm" else []), "-threads", 1, "-i", MEDIA / name]
        stream = 3 if name == "multi_video_audio_subs.mp4" else "v:0"  # Its larger picture.
        outputs += ["-map", f"{number}:{stream}", "-frames:v", 1, "-fps_mode", "passthrough",
                    "-vf", filters_for(name), "-c:v", "ppm", "-f", "image2pipe", folder / name]
    ffmpeg(*inputs, *outputs)
    return folder


def blocks(light):
    return encoded(light.reshape(10, light.shape[0] // 10, 10, -1, 3).mean(axis=(1, 3)))


@pytest.mark.parametrize("name", NAMES)
def test_the_first_picture(first_pictures, name):
    _, size, _, data = (first_pictures / name).read_bytes().split(b"\n", 3)
    reference = np.frombuffer(data, np.uint8).reshape(int(size.split()[1]), -1, 3)
    frames, _ = shown(MEDIA / name, "--frames", 1, size=(640, 480))
    codes = np.arange(256)
    error = np.abs(blocks(linear(codes)[frames[0]]) - blocks(((codes / 255) ** 2.25)[reference]))
    # There is no one right tone curve; and the reference knows nothing of the amplifier's bandwidth,
    # which dims a dither of single pixels.
    assert error.mean() < (6 if name in HDR else 3 if name in CLASSIC else 2)


def test_a_file_without_a_picture():
    assert "has no video" in refusal("render", MEDIA / NO_PICTURE, "--format", "null")


def test_a_film_keeps_every_frame_and_its_sound(tmp_path):
    source, out = MEDIA / "bunny_720p_5.1.mp4", tmp_path / "out.mp4"
    assert flyback("render", source, "-o", out, "--size", "160x120").stderr == ""
    film = examine(out)
    assert film.times_s == pytest.approx(np.arange(132) / 25)
    sound = ffmpeg("-i", source, "-af", "pan=mono|c0=c0", "-f", "f32le", "-")
    assert streams(out)[1]["channels"] == 6 and film.sound.tobytes() == sound
