"""Live input: an X server's screen and windows, and a stand-in for a camera's driver."""

import os
import signal

import numpy as np
import pytest
from Xlib import X

from clips import examine, launch, refusal, rendered
from desktop import PATIENCE_S, SCREEN, new_desktop, wait_for
from harness import SANITIZED, flyback
from shims import with_shim

SMALL = ["--monitor", "ideal", "--size", "64x48"]
RED, GREEN = (200, 0, 0), (0, 200, 0)

# Any device becomes a camera of 64x48 in grey, at 30 frames a second. Frame N has code 8 N. It has four buffers,
# loses the frames that find none free, and is unplugged after 30. A request for any other format ends the program.
CAMERA = """
#include <linux/videodev2.h>
#include <stdarg.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <time.h>
enum { kBytes = 64 * 48, kBuffers = 4 };
static int camera = -1, mapped, taken, filled, given_back, due;
static char* buffers[kBuffers];
static double started_s;
static double now_s(void) {
  struct timespec t;
  clock_gettime(CLOCK_MONOTONIC, &t);
  return t.tv_sec + 1e-9 * t.tv_nsec;
}
void* mmap64(void* at, size_t size, int access, int flags, int file, off64_t offset) {
  void* memory = REAL(mmap64)(at, size, access, flags, file, file == camera ? 0 : offset);
  if (file == camera && file >= 0) buffers[mapped++] = memory;
  return memory;
}
int ioctl(int file, unsigned long request, ...) {
  va_list rest;
  va_start(rest, request);
  void* data = va_arg(rest, void*);
  struct v4l2_buffer* buffer = data;
  if (_IOC_TYPE(request) != 'V') return REAL(ioctl)(file, request, data);
  switch ((unsigned)request) {
    case VIDIOC_QUERYCAP:
      camera = file;
      ((struct v4l2_capability*)data)->capabilities = V4L2_CAP_VIDEO_CAPTURE | V4L2_CAP_STREAMING;
      return 0;
    case VIDIOC_S_FMT:
      if (((struct v4l2_format*)data)->fmt.pix.pixelformat != V4L2_PIX_FMT_GREY) exit(9);
    case VIDIOC_G_FMT:
      ((struct v4l2_format*)data)->fmt.pix = (struct v4l2_pix_format){64, 48, V4L2_PIX_FMT_GREY, V4L2_FIELD_NONE};
      return 0;
    case VIDIOC_G_PARM:
      ((struct v4l2_streamparm*)data)->parm.capture.timeperframe = (struct v4l2_fract){1, 30};
      return 0;
    case VIDIOC_G_INPUT: *(int*)data = 0; return 0;
    case VIDIOC_REQBUFS: ((struct v4l2_requestbuffers*)data)->count = kBuffers; return 0;
    case VIDIOC_QUERYBUF: buffer->length = kBytes; return 0;
    case VIDIOC_QBUF: ++given_back; return 0;
    case VIDIOC_STREAMON: started_s = now_s(); return 0;
    case VIDIOC_ENUMINPUT: case VIDIOC_STREAMOFF: return 0;
    case VIDIOC_DQBUF:
      for (; due < 30 * (now_s() - started_s); ++due) {
        if (filled < given_back) memset(buffers[filled++ % kBuffers], 8 * due, kBytes);
      }
      errno = due > 30 ? ENODEV : EAGAIN;
      if (due > 30 || taken == filled) return -1;
      buffer->index = taken++ % kBuffers;
      buffer->bytesused = kBytes;
      return 0;
  }
  errno = ENOTTY;
  return -1;
}
"""


class Source:
    """A window of one colour, which the window manager leaves where it is put."""

    def __init__(self, desktop, title, place=(600, 400, 160, 120)):
        self.server = desktop.server
        self.window = desktop.root.create_window(*place, 0, X.CopyFromParent, override_redirect=True)
        self.window.change_property(self.server.intern_atom("_NET_WM_NAME"), self.server.intern_atom("UTF8_STRING"),
                                    8, title.encode())
        self.window.map()
        self.paint(RED)

    def paint(self, colour):
        self.window.change_attributes(background_pixel=int.from_bytes(bytes(colour), "big"))
        self.window.clear_area()
        self.server.sync()

    def close(self):
        self.window.destroy(onerror=lambda *_: None)
        self.server.sync()


@pytest.fixture
def source(desktop):
    desktop.xdotool("mousemove", 0, 0)
    ours = Source(desktop, "Игра - Level 1")
    yield ours
    ours.close()


def on(desktop, **more):
    return {"env": {**os.environ, **desktop.environment, **more}}


def has_colour(picture, colour):
    return np.abs(picture[picture.shape[0] // 2, picture.shape[1] // 2] - np.array(colour)).max() < 6


def test_the_screen_a_region_and_a_window(desktop, source):
    whole = rendered("screen:", "--frames", 1, size=SCREEN, **on(desktop))[0]
    red = np.argwhere((whole[..., 0] > 150) & (whole[..., 1] < 50) & (np.arange(SCREEN[0]) > 50))
    assert np.abs(np.r_[red.min(axis=0), red.max(axis=0)] - [400, 600, 519, 759]).max() <= 1
    for name in ["screen:600,400,160x120", "window:Игра - Level 1", "window:level"]:
        picture = rendered(name, "--frames", 1, **on(desktop))[0]
        assert np.abs(picture[2:-2, 2:-2] - np.array(RED)).max() < 6


@pytest.mark.parametrize("extension", ["mkv", "y4m"])
def test_a_recording_keeps_to_the_clock(desktop, source, tmp_path, extension):
    path = tmp_path / f"out.{extension}"
    flyback("render", "window:Level", "-o", path, "--duration", 1, "--input-fps", 20, *SMALL, **on(desktop))
    ticks = examine(path).times_s * 20
    assert ticks[0] == 0 and 15 <= ticks[-1] <= 19 and np.abs(ticks - np.round(ticks)).max() < 0.03


@pytest.mark.parametrize("name, environment, words", [
    ("screen:700,0,200x100", {}, "800x600"), ("screen:1,2", {}, "X,Y,WxH"), ("screen:-1,0,9x9", {}, "X,Y,WxH"),
    ("window:nothing", {}, "no window"), ("window:", {}, "needs a title"), ("screen:", {"DISPLAY": ""}, "DISPLAY"),
    ("screen:", {"WAYLAND_DISPLAY": "wayland-0"}, "Wayland"), ("camera:/dev/video63", {}, "/dev/video63"),
    ("camera:/dev/null", {}, "camera")])
def test_a_source_that_cannot_be_had_is_refused(desktop, tmp_path, name, environment, words):
    said = refusal("render", name, "-o", tmp_path / "out.mp4", **on(desktop, **environment))
    assert words in said.replace(name, "", 1) and not list(tmp_path.glob("*.mp4"))


def test_a_title_that_two_windows_share_is_refused(desktop, source):
    other = Source(desktop, "Level 2", (0, 0, 20, 20))
    said = refusal("render", "window:Level", "--format", "null", **on(desktop))
    other.close()
    assert "Level 1" in said and "Level 2" in said


@pytest.mark.parametrize("ending, status, words", [("window", 0, "closed"), ("display", 0, "gone away"),
                                                   ("signal", 130, "interrupted")])
def test_a_recording_is_kept_however_it_ends(tmp_path, ending, status, words):
    with new_desktop(tmp_path) as own:
        source = Source(own, "Game")
        with launch("render", "window:Game", "-o", tmp_path / "out.mp4", "--report-progress", *SMALL,
                    **on(own)) as render:
            render.stderr.readline()
            {"window": source.close, "display": own.process.terminate,
             "signal": lambda: render.send_signal(signal.SIGINT)}[ending]()
            assert render.wait(PATIENCE_S) == status and words in render.stderr.read().decode().splitlines()[-1]
    assert has_colour(examine(tmp_path / "out.mp4").frames[0], RED)


def test_the_player_follows_a_window_and_reports_its_delay(play, source):
    player = play("window:Level", "--monitor", "ideal")
    player.wait_to_see(lambda picture: has_colour(picture, RED))
    source.window.configure(width=60)
    source.paint(GREEN)
    player.wait_to_see(lambda picture: has_colour(picture, GREEN) and picture[120, 40].max() < 9, "the narrow window")
    player.press("space")
    wait_for(lambda: player.processor_share() < 0.05, "an idle player")
    source.paint(RED)
    assert has_colour(player.screenshot(), GREEN)
    player.press("space")
    player.wait_to_see(lambda picture: has_colour(picture, RED))
    source.close()
    stats = player.wait_for_exit()
    assert 0 < stats["capture_delay_ms"] <= stats["capture_delay_ms_max"]
    assert len(player.said) == 1 and "closed" in player.said[0]


@pytest.mark.skipif(SANITIZED, reason="the camera would be unplugged before a slow build had started")
def test_a_camera_gives_its_newest_frame_until_it_is_unplugged(tmp_path):
    path = tmp_path / "out.mkv"
    environment = with_shim(tmp_path, CAMERA)
    said = flyback("render", "camera:/dev/zero", "-o", path, "--lossless", *SMALL, env=environment).stderr
    assert len(said.splitlines()) == 1 and "gone away" in said
    film = examine(path)
    numbers = np.round(film.frames[:, 24, 32, 1] / 8)
    assert numbers[-1] >= 25 and (np.diff(numbers) > 0).all()
    # Each frame is placed at the time when it was taken.
    assert abs(np.median(numbers - numbers[-1] - 30 * (film.times_s - film.times_s[-1]))) < 1.5
