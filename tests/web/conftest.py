"""The built page, on a plain static server, in headless Chromium."""

import base64
import functools
import http.server
import io
import os
import shutil
import threading

import numpy as np
import pytest
from PIL import Image
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.support.ui import Select

from desktop import wait_for
from harness import ROOT
from isolation import isolate

isolate()

SITE = ROOT / "build/web"
SWITCHES = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
            "--disable-background-networking", "--disable-component-update", "--disable-sync",
            "--disable-dev-shm-usage", "--mute-audio", "--use-fake-device-for-media-stream",
            "--use-fake-ui-for-media-stream", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]


class QuietHandler(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture(scope="session")
def site():
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), functools.partial(QuietHandler, directory=SITE)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


@pytest.fixture(scope="session")
def browser():
    options = webdriver.ChromeOptions()
    for switch in SWITCHES:
        options.add_argument(switch)
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")  # Chromium does not start as root with it.
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    with webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options) as driver:
        yield driver


class Page:
    def __init__(self, browser, site, downloads):
        self.browser, self.site, self.downloads = browser, site, downloads

    def open(self, query="", width=1280, height=800, scale=1):
        self.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride",
                                     {"width": width, "height": height, "deviceScaleFactor": scale, "mobile": False})
        self.browser.get(f"{self.site}index.html{query}")
        wait_for(lambda: "drawn at" in self.text("status") or self.text("message"), "the first picture")
        return self

    def __getitem__(self, name):
        return self.browser.find_element(By.ID, name)

    def run(self, script, *arguments):
        return self.browser.execute_script(script, *arguments)

    def text(self, name):
        return self[name].get_property("textContent")

    def select(self, name, value):
        Select(self[name]).select_by_value(value)

    def choose(self, path):
        self.browser.find_element(By.CSS_SELECTOR, "input[type=file]").send_keys(str(path))

    def picture(self, name="picture"):
        data = base64.b64decode(self.run("return arguments[0].toDataURL()", self[name]).partition(",")[2])
        return np.asarray(Image.open(io.BytesIO(data)).convert("RGB"), int)

    def wait_to_see(self, condition, name="picture"):
        return wait_for(lambda: [picture] if condition(picture := self.picture(name)) else None, "a picture")[0]

    def wait_to_match(self, expected):
        self.wait_to_see(lambda picture: picture.shape == expected.shape and np.abs(picture - expected).max() <= 1)

    def download(self, button, name):
        self[button].click()
        wait_for((self.downloads / name).exists, name)
        return self.downloads / name


@pytest.fixture
def page(browser, site, tmp_path):
    browser.execute_cdp_cmd("Browser.setDownloadBehavior", {"behavior": "allow", "downloadPath": str(tmp_path)})
    yield Page(browser, site, tmp_path)
    browser.get("about:blank")
    assert browser.get_log("browser") == []
