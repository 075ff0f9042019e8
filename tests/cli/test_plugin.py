"""The frei0r filter, through the real ffmpeg, mpv, melt and GStreamer, and called as a careless host would."""

import ctypes
import re
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from harness import FLYBACK, ROOT, ffmpeg, host_environment, read_frames, read_image

PLUGINS = FLYBACK.parent / "frei0r-1"
HOST = host_environment()


def make_still(path, size):
    ffmpeg("-f", "lavfi", "-i", f"testsrc2=s={size}", "-frames:v", 1, "-pix_fmt", "rgb24", path)
    return path


def through_ffmpeg(bench, source, parameters, before="null"):
    """The frames, and what was said on standard error."""
    out = bench.new_path("mkv")
    done = subprocess.run(["ffmpeg", "-v", "error", "-nostdin", "-i", source, "-vf",
                           f"{before},frei0r=filter_name=flyback:filter_params='{parameters}'",
                           "-c:v", "ffv1", out], env=HOST, capture_output=True, text=True, check=True)
    return read_frames(out).astype(int), done.stderr


@pytest.fixture
def flash(tmp_path):
    """Black, white, black, white."""
    path = tmp_path / "flash.mkv"
    ffmpeg("-f", "lavfi", "-i", "color=s=320x240:r=60,format=rgb24,negate=enable='mod(n,2)'", "-frames:v", 4, "-c:v", "ffv1", path)
    return path


@pytest.mark.parametrize("size, parameters, options", [
    ("640x480", "office-15", ["--monitor", "office-15"]),
    ("1280x720", "", []),
    ("224x400", "arcade-20", ["--monitor", "arcade-20"]),
    ("320x240", "worn-17|0.6|0.7|0.3", ["--monitor", "worn-17", "--set", "controls.contrast=60",
                                        "--set", "controls.brightness=70", "--set", "controls.hsize=30"]),
    ("320x240", "ideal|.8|.5|.5|.5|.5|.5|.5|.5|800x600@72|tube.mask=slot gun.gamma=2",
     ["--monitor", "ideal", "--mode", "800x600@72", "--set", "tube.mask=slot", "--set", "gun.gamma=2"]),
])
def test_a_frame_is_what_render_makes_of_it(bench, size, parameters, options):
    still = make_still(bench.new_path("png"), size)
    frames, complaints = through_ffmpeg(bench, still, parameters)
    assert complaints == ""
    assert np.abs(frames[0] - bench.picture(still, "--size", size, *options)).mean() < 0.2


def test_a_monitor_file_keeps_its_own_controls(bench):
    still = make_still(bench.new_path("png"), "320x240")
    monitor = bench.text_file("[controls]\ncontrast = 40\n", "toml")
    frames, _ = through_ffmpeg(bench, still, f"{monitor}|0.8|0.5")
    assert np.abs(frames[0] - bench.picture(still, "--size", "320x240", "--monitor", monitor)).mean() < 0.2


@pytest.mark.parametrize("monitor", ["green-12", "worn-17|1"])
def test_each_frame_stands_alone(bench, flash, monitor):
    frames, _ = through_ffmpeg(bench, flash, monitor)
    backward, _ = through_ffmpeg(bench, flash, monitor, before="reverse")
    assert frames[1].mean() > frames[0].mean() + 60
    assert np.abs(frames - backward[::-1]).max() <= 1


def test_with_a_frame_rate_the_phosphor_remembers(bench, flash):
    frames, _ = through_ffmpeg(bench, flash, "green-12|.8|.5|.5|.5|.5|.5|.5|.5|auto|tube.bezel=false|60")
    film = bench.film(flash, "--monitor", "green-12", "--size", "320x240", "--set", "tube.bezel=false")
    assert frames[2].mean() > frames[0].mean() + 20
    assert np.abs(frames - film).mean() < 0.2


@pytest.mark.parametrize("parameters, cause", [
    ("ofice-15", "did you mean 'office-15'"),
    ("/absent/monitor.toml", "/absent/monitor.toml"),
    ("-", "no such file"),
    ("multisync-17|.8|.5|.5|.5|.5|.5|.5|.5|1x1@0", "width"),
    ("multisync-17|.8|.5|.5|.5|.5|.5|.5|.5|auto|gun.gamma=99|fast", "gun.gamma"),
])
def test_a_bad_parameter_gets_a_message_and_its_default(bench, parameters, cause):
    still = make_still(bench.new_path("png"), "160x120")
    frames, complaints = through_ffmpeg(bench, still, parameters)
    assert cause in complaints
    assert (frames == through_ffmpeg(bench, still, "")[0]).all()


def test_melt_gives_the_same_picture(bench):
    still = make_still(bench.new_path("png"), "640x480")
    profile = bench.text_file("description=VGA\nwidth=640\nheight=480\nprogressive=1\nsample_aspect_num=1\nsample_aspect_den=1\n"
                              "display_aspect_num=4\ndisplay_aspect_den=3\nframe_rate_num=25\nframe_rate_den=1\n")
    out = bench.new_path("mkv")
    subprocess.run(["melt", "-quiet", "-profile", profile, f"avformat:{still}", "out=0", "-attach", "frei0r.flyback",
                    "0=office-15", "contrast=0.6", "-consumer", f"avformat:{out}", "vcodec=ffv1", "pix_fmt=bgra",
                    "mlt_image_format=rgba", "an=1"], stdin=subprocess.DEVNULL, capture_output=True, check=True, timeout=120,
                   env={**HOST, "QT_QPA_PLATFORM": "offscreen", "HOME": str(bench.folder)})
    expected = bench.picture(still, "--size", "640x480", "--monitor", "office-15", "--set", "controls.contrast=60")
    assert np.abs(read_image(out).astype(int) - expected).mean() < 1


def test_the_recipe_for_mpv_gives_the_same_picture(bench):
    """mpv plays on without a filter that it cannot load, so it is the picture that tells."""
    still = make_still(bench.new_path("png"), "640x480")
    recipe = re.search(r"^mpv film.mp4 (.*)", (ROOT / "docs/recipes.md").read_text(), re.M)[1].replace("1080", "480")
    subprocess.run(["mpv", "--no-config", "--load-scripts=no", "--ytdl=no", "--no-audio", "--vo=image", "--vo-image-format=png", still,
                    *shlex.split(recipe)], cwd=bench.folder, stdin=subprocess.DEVNULL, capture_output=True, check=True, timeout=120, env=HOST)
    expected = bench.picture(still, "--size", "640x480", "--monitor", "office-15")
    assert np.abs(read_image(bench.folder / "00000001.png").astype(int) - expected).mean() < 1.5


def gstreamer_host(folder, still, out):
    """Starts with one monitor, and changes to another while the pipeline is running."""
    gst = ctypes.CDLL("libgstreamer-1.0.so.0")
    gst.gst_parse_launch.restype = gst.gst_bin_get_by_name.restype = ctypes.c_void_p
    gst.gst_element_get_bus.restype = gst.gst_bus_timed_pop_filtered.restype = ctypes.c_void_p
    gst.gst_init(None, None)
    pipeline = ctypes.c_void_p(gst.gst_parse_launch(
        f"multifilesrc location={folder}/{still} num-buffers=2 ! rawvideoparse format=rgba width=320 height=240 ! "
        f"frei0r-filter-flyback name=crt monitor=office-15 contrast=0.6 ! filesink location={folder}/{out}".encode(), None))
    paused, playing, stopped, end_or_error, forever = 3, 4, 1, 3, ctypes.c_uint64(-1)
    gst.gst_element_set_state(pipeline, paused)
    gst.gst_element_get_state(pipeline, None, None, forever)
    gst.gst_util_set_object_arg(ctypes.c_void_p(gst.gst_bin_get_by_name(pipeline, b"crt")), b"monitor", b"green-12")
    gst.gst_element_set_state(pipeline, playing)
    gst.gst_bus_timed_pop_filtered(ctypes.c_void_p(gst.gst_element_get_bus(pipeline)), forever, end_or_error)
    gst.gst_element_set_state(pipeline, stopped)


def test_gstreamer_gives_the_same_pictures(bench):
    still = make_still(bench.new_path("png"), "320x240")
    ffmpeg("-i", still, "-f", "rawvideo", "-pix_fmt", "rgba", bench.folder / "in.raw")
    # Of all its plugins, only those that are needed, since it takes long to look at each.
    plugins = bench.folder / "plugins"
    plugins.mkdir()
    for name in ("coreelements", "multifile", "rawparse", "frei0r"):
        for library in Path("/usr/lib").glob(f"*/gstreamer-1.0/libgst{name}.so"):
            (plugins / library.name).symlink_to(library)
    done = subprocess.run([sys.executable, "-B", __file__, bench.folder, "in.raw", "out.raw"], capture_output=True, text=True, timeout=120,
                          env={**HOST, "GST_REGISTRY": str(bench.folder / "registry"), "GST_PLUGIN_SYSTEM_PATH": str(plugins)})
    assert done.returncode == 0 and "flyback:" not in done.stderr, done.stderr
    frames = np.fromfile(bench.folder / "out.raw", np.uint8).reshape(2, 240, 320, 4)[..., :3]
    for frame, monitor in zip(frames, ["office-15", "green-12"]):
        assert (frame == bench.picture(still, "--size", "320x240", "--monitor", monitor, "--set", "controls.contrast=60")).all()


def careless_host():
    plugin = ctypes.CDLL(PLUGINS / "flyback.so")
    plugin.f0r_construct.restype = ctypes.c_void_p
    assert all(plugin.f0r_construct(*size) is None for size in [(0, 0), (8, 2**31), (16384, 16384)])
    for width, height in [(1, 1), (50, 18), (3, 2000), (2560, 2)]:
        instance = ctypes.c_void_p(plugin.f0r_construct(width, height))
        for index, value in [(1, 7.5), (2, float("nan")), (3, -1e300), (99, 0), (-1, 0)]:
            plugin.f0r_set_param_value(instance, ctypes.byref(ctypes.c_double(value)), index)
        plugin.f0r_set_param_value(instance, ctypes.byref(ctypes.c_char_p(None)), 0)
        read_back = ctypes.c_double()
        plugin.f0r_get_param_value(instance, ctypes.byref(read_back), 1)
        assert read_back.value == 1
        pixels = np.full((height * width + 1, 4), 7, np.uint8)
        address = ctypes.c_void_p(pixels.ctypes.data)
        plugin.f0r_update(instance, ctypes.c_double(-3.7e20), address, address)
        assert (pixels[:-1, 3] == 255).all() and (pixels[-1] == 7).all()
        plugin.f0r_destruct(instance)


def test_a_careless_host_does_not_crash():
    done = subprocess.run([sys.executable, "-B", __file__], capture_output=True, text=True, env=HOST)
    assert done.returncode == 0, done.stderr


if __name__ == "__main__":
    gstreamer_host(*sys.argv[1:]) if sys.argv[1:] else careless_host()
