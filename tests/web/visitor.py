"""The built page, on a plain static server, as a visitor works it."""

import base64
import contextlib
import functools
import http.server
import io
import threading
import time

import numpy as np
from PIL import Image
from selenium.webdriver.common.by import By
from selenium.webdriver.support.ui import Select

from desktop import wait_for
from harness import ROOT

SITE = ROOT / "build/web"


class Handler(http.server.SimpleHTTPRequestHandler):
    """The server's `asked` lists the requests. A script in its `preludes` gets that text in front of it."""

    def do_GET(self):
        name = self.path.partition("?")[0][1:]
        self.server.asked.append(name)
        if name not in self.server.preludes:
            return super().do_GET()
        text = (self.server.preludes[name] + (SITE / name).read_text()).encode()
        self.send_response(200)
        self.send_header("Content-Type", "text/javascript")
        self.end_headers()
        self.wfile.write(text)

    def log_message(self, *_):
        pass


@contextlib.contextmanager
def serving():
    """On a port of its own, so the browser has no cache or storage for it."""
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), functools.partial(Handler, directory=SITE)) as server:
        server.asked, server.preludes = [], {}
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        yield server
        server.shutdown()


class Page:
    def __init__(self, browser, server, downloads):
        self.browser, self.server, self.downloads = browser, server, downloads
        self.site = f"http://127.0.0.1:{server.server_port}/"
        self.is_chromium = hasattr(browser, "execute_cdp_cmd")

    def open(self, query="", width=1280, height=800, scale=1):
        if self.is_chromium:
            self.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
                "width": width, "height": height, "deviceScaleFactor": scale, "mobile": False})
        else:
            self.browser.set_window_rect(width=width, height=height)
        self.browser.get(f"{self.site}index.html{query}")
        wait_for(lambda: "drawn at" in self.text("status") or self.text("message"), "the first picture")
        return self

    def __getitem__(self, name):
        return self.browser.find_element(By.ID, name)

    def run(self, script, *arguments):
        return self.browser.execute_script(script, *arguments)

    def text(self, name):
        return self.run("return document.getElementById(arguments[0]).textContent", name)

    def value(self, name):
        return self[name].get_property("value")

    def select(self, name, value):
        Select(self[name]).select_by_value(value)

    def offer(self, path):
        self.browser.find_element(By.CSS_SELECTOR, "input[type=file]").send_keys(str(path))

    def choose(self, path):
        self.offer(path)
        wait_for(lambda: self.text("status").startswith(path.name), path.name)
        return self

    def picture(self, name="picture"):
        canvas = self[name] if isinstance(name, str) else name
        data = base64.b64decode(self.run("return arguments[0].toDataURL()", canvas).partition(",")[2])
        return np.asarray(Image.open(io.BytesIO(data)).convert("RGB"), int)

    def wait_to_see(self, condition, name="picture"):
        return wait_for(lambda: [picture] if condition(picture := self.picture(name)) else None, "a picture")[0]

    def wait_to_match(self, expected):
        self.wait_to_see(lambda picture: picture.shape == expected.shape and np.abs(picture - expected).max() <= 1)

    def download(self, button, name):
        self[button].click()
        return self.downloaded(name)

    def downloaded(self, name):
        """Firefox first makes an empty file of that name."""
        path = self.downloads / name
        wait_for(lambda: path.exists() and path.stat().st_size > 0, name)
        return path

    def try_to_save_video(self):
        """Returns what the page says at the end. It may take as long as it shows progress."""
        self["save-video"].click()
        while not self["save-video"].is_enabled():
            said = self.text("saved")
            wait_for(lambda: time.sleep(0.25) or self.text("saved") != said or self["save-video"].is_enabled(),
                     "progress")
        return self.text("message") or self.text("saved")

    def save_video(self, name):
        said = self.try_to_save_video()
        assert said.startswith(f"Saved {name}:"), said
        return self.downloaded(name)
