"""A private X server with a window manager, and players on it. Everything waits for a condition."""

import contextlib
import json
import os
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
from Xlib import X, display, error, protocol

from clips import launch, number_in

SCREEN = (800, 600)
PATIENCE_S = float(os.environ.get("FLYBACK_PATIENCE_S", 40))
WINDOW_MANAGER_SETTINGS = """<openbox_config xmlns="http://openbox.org/3.4/rc"><applications>
<application class="*"><decor>%s</decor></application></applications></openbox_config>"""


def wait_for(condition, what="a condition"):
    """Returns the condition's first true value."""
    deadline = time.monotonic() + PATIENCE_S
    while not (value := condition()):
        assert time.monotonic() < deadline, f"timed out waiting for {what}"
        time.sleep(0.015)
    return value


@contextlib.contextmanager
def running(command, **options):
    with subprocess.Popen(command, stderr=subprocess.DEVNULL, **options) as process:
        try:
            yield process
        finally:
            process.terminate()


class Desktop:
    def __init__(self, name, process):
        self.name, self.process = name, process
        self.environment = {"DISPLAY": name, "WAYLAND_DISPLAY": "", "XDG_SESSION_TYPE": "x11"}
        self.server = display.Display(name)
        self.root = self.server.screen().root

    def property_of(self, window, name):
        found = window.get_full_property(self.server.intern_atom(name), X.AnyPropertyType)
        return found.value if found else []

    def focused_window_of(self, pid):
        with contextlib.suppress(error.XError):  # It may be closing.
            window = self.server.get_input_focus().focus
            if not isinstance(window, int) and list(self.property_of(window, "_NET_WM_PID")) == [pid]:
                return window
        return None

    def xdotool(self, *arguments):
        subprocess.run(["xdotool", *map(str, arguments)], env={**os.environ, "DISPLAY": self.name}, check=True)


@contextlib.contextmanager
def new_desktop(folder, title_bars="no"):
    (folder / "rc.xml").write_text(WINDOW_MANAGER_SETTINGS % title_bars)
    with running(["Xvfb", "-displayfd", "1", "-screen", "0", "%dx%dx24" % SCREEN, "-nolisten", "tcp", "-noreset"],
                 stdout=subprocess.PIPE) as server:
        name = f":{int(server.stdout.readline())}"
        with running(["openbox", "--sm-disable", "--config-file", folder / "rc.xml", "--startup", "touch ready"],
                     env={**os.environ, "DISPLAY": name, "HOME": str(folder)}, cwd=folder):
            wait_for((folder / "ready").exists, "the window manager")
            ours = Desktop(name, server)
            yield ours
            with contextlib.suppress(error.ConnectionClosedError):
                ours.server.close()


@pytest.fixture(scope="session")
def desktop(tmp_path_factory):
    with new_desktop(tmp_path_factory.mktemp("desktop")) as ours:
        yield ours


class Player:
    """`flyback play`, in a folder of its own. Its sound goes to a file, in real time."""

    def __init__(self, desktop, folder, arguments, environment, size="320x240", **options):
        self.desktop, self.folder = desktop, folder
        self.sound_file, self.stats_file = folder / "sound.raw", folder / "stats.json"
        environment = {**os.environ, **desktop.environment, "SDL_VIDEODRIVER": "x11", "SDL_AUDIODRIVER": "disk",
                       "SDL_DISKAUDIOFILE": str(self.sound_file), **environment}
        self.sound_file.unlink(missing_ok=True)
        self.process = launch("play", *(["--size", size] if size else []), "--stats", self.stats_file, *arguments,
                              env=environment, cwd=folder, **options)
        self.said = None
        self._window = None

    @property
    def window(self):
        def find():
            assert self.process.poll() is None, self.process.stderr.read()
            return self.desktop.focused_window_of(self.process.pid)

        self._window = self._window or wait_for(find, "the window")
        return self._window

    def title(self):
        return bytes(self.desktop.property_of(self.window, "_NET_WM_NAME")).decode()

    def screenshot(self):
        def grab():
            with contextlib.suppress(error.BadMatch):  # It is being resized.
                size = self.window.get_geometry()
                return size, self.window.get_image(0, 0, size.width, size.height, X.ZPixmap, 0xffffffff).data
            return None

        size, data = wait_for(grab)
        return np.frombuffer(data, np.uint8).reshape(size.height, size.width, 4)[..., 2::-1].astype(int)

    def wait_to_see(self, condition, what="a picture"):
        def look():
            picture = self.screenshot()
            return [picture] if condition(picture) else None

        return wait_for(look, what)[0]

    def wait_for_number(self, condition):
        return number_in(self.wait_to_see(lambda picture: condition(number_in(picture)), "a frame"))

    def press(self, *keys):
        assert self.window
        self.desktop.xdotool("key", *keys)

    def point_at(self, x, y):
        self.desktop.xdotool("mousemove", "--window", self.window.id, x, y)

    def click(self, x, y, times=1, button=1):
        self.point_at(x, y)
        self.desktop.xdotool("click", "--repeat", times, "--delay", 30, button)

    def drag(self, *points):
        self.point_at(*points[0])
        self.desktop.xdotool("mousedown", 1)
        try:
            for point in points[1:]:
                self.point_at(*point)
        finally:
            self.desktop.xdotool("mouseup", 1)

    def wait_for_picture(self, expected, part=np.s_[:]):
        self.wait_to_see(lambda picture: np.array_equal(picture[part], expected[part]), "the expected picture")

    def drop(self, path):
        """Plays a file manager's part in the XDND protocol."""
        server, atom = self.desktop.server, self.desktop.server.intern_atom
        source = self.desktop.root.create_window(0, 0, 1, 1, 0, X.CopyFromParent)
        source.set_selection_owner(atom("XdndSelection"), X.CurrentTime)
        for kind, data in [("XdndEnter", [5 << 24, atom("text/uri-list"), 0, 0]),
                           ("XdndPosition", [0, 0, 0, atom("XdndActionCopy")]), ("XdndDrop", [0] * 4)]:
            self.window.send_event(protocol.event.ClientMessage(
                window=self.window, client_type=atom(kind), data=(32, [source.id, *data])))
        server.flush()
        request = wait_for(lambda: server.pending_events() and (event := server.next_event()).type
                           == X.SelectionRequest and event, "the player to ask for the file")
        request.requestor.change_property(request.property, request.target, 8, f"{path.as_uri()}\r\n".encode())
        request.requestor.send_event(protocol.event.SelectionNotify(
            time=request.time, requestor=request.requestor, selection=request.selection,
            target=request.target, property=request.property))
        server.flush()

    def sound(self):
        """The left channel of all that has been played."""
        data = self.sound_file.read_bytes()
        return np.frombuffer(data[:len(data) // 8 * 8], np.float32)[::2]

    def processor_share(self, during_s=0.5):
        def used_s():
            user, system = Path(f"/proc/{self.process.pid}/stat").read_text().split()[13:15]
            return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")

        before_s = used_s()
        time.sleep(during_s)
        return (used_s() - before_s) / during_s

    def wait_for_exit(self, status=0):
        """Returns the figures of --stats. `said` then holds the lines of standard error."""
        self.process.wait(PATIENCE_S)
        self.said = self.process.stderr.read().decode().splitlines()
        assert self.process.returncode == status, (self.process.returncode, self.said)
        return json.loads(self.stats_file.read_text())

    def quit(self):
        self.press("q")
        return self.wait_for_exit()


@pytest.fixture
def play(desktop, tmp_path):
    """Starts a player, in place of the last."""
    with contextlib.ExitStack() as stack:
        def start(*arguments, environment=None, **options):
            stack.close()
            player = Player(desktop, tmp_path, arguments, environment or {}, **options)
            stack.enter_context(player.process)
            stack.callback(player.process.kill)
            return player

        yield start
