"""Headless Chromium and Firefox under Selenium, with all their own traffic turned off."""

import contextlib
import json
import os
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path

from selenium import webdriver
from selenium.common.exceptions import WebDriverException
from selenium.webdriver.chrome.service import Service

from desktop import running, wait_for

SWITCHES = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
            "--disable-background-networking", "--disable-component-update", "--disable-sync",
            "--disable-dev-shm-usage", "--mute-audio", "--use-fake-device-for-media-stream",
            "--use-fake-ui-for-media-stream", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
TURNED_OFF = ["app.normandy.enabled", "app.update.auto", "browser.newtabpage.enabled", "browser.region.update.enabled",
              "browser.safebrowsing.blockedURIs.enabled", "browser.safebrowsing.downloads.enabled",
              "browser.safebrowsing.malware.enabled", "browser.safebrowsing.phishing.enabled",
              "browser.download.alwaysOpenPanel", "browser.search.update", "datareporting.healthreport.uploadEnabled",
              "datareporting.policy.dataSubmissionEnabled", "datareporting.usage.uploadEnabled",
              "dom.push.connection.enabled", "extensions.getAddons.cache.enabled", "extensions.update.enabled",
              "extensions.systemAddon.update.enabled", "media.gmp-manager.updateEnabled",
              "network.captive-portal-service.enabled", "network.connectivity-service.enabled",
              "toolkit.telemetry.enabled", "toolkit.telemetry.unified"]
PREFERENCES = {**dict.fromkeys(TURNED_OFF, False), "network.dns.disabled": True, "network.trr.mode": 5,
               "network.proxy.type": 0, "services.settings.server": "data:,#remote-settings-dummy/v1",
               "browser.startup.page": 0, "marionette.port": 0, "browser.download.folderList": 2}
# Debian 12 has no geckodriver. That only gives WebDriver's commands the names of Firefox's own protocol.
MARIONETTE_NAMES = {
    "newSession": "NewSession", "get": "Navigate", "getCurrentUrl": "GetCurrentURL", "findElement": "FindElement",
    "findElements": "FindElements", "findChildElement": "FindElement", "findChildElements": "FindElements",
    "w3cExecuteScript": "ExecuteScript", "w3cExecuteScriptAsync": "ExecuteAsyncScript", "clickElement": "ElementClick",
    "sendKeysToElement": "ElementSendKeys", "getElementProperty": "GetElementProperty",
    "getElementTagName": "GetElementTagName", "getElementAttribute": "GetElementAttribute",
    "getElementRect": "GetElementRect", "isElementSelected": "IsElementSelected",
    "isElementEnabled": "IsElementEnabled", "setWindowRect": "SetWindowRect", "screenshot": "TakeScreenshot",
    "actions": "PerformActions"}


@contextlib.contextmanager
def chromium(downloads):
    options = webdriver.ChromeOptions()
    for switch in SWITCHES:
        options.add_argument(switch)
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")  # Chromium does not start as root with it.
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    with webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options) as driver:
        driver.execute_cdp_cmd("Browser.setDownloadBehavior", {"behavior": "allow", "downloadPath": str(downloads)})
        yield driver


class Marionette:
    """What Selenium takes for a connection to a driver. A packet is its length, a colon, and JSON."""

    def __init__(self, connection):
        self.stream = connection.makefile("rwb")
        self.receive()

    def receive(self):
        digits = b""
        while (byte := self.stream.read(1)).isdigit():
            digits += byte
        return json.loads(self.stream.read(int(digits)))

    def execute(self, command, parameters):
        parameters = {"newSession": {}, "screenshot": {"full": False}}.get(command, parameters)
        if command.startswith("findChild"):
            parameters["element"] = parameters.pop("id")
        packet = json.dumps([0, 0, f"WebDriver:{MARIONETTE_NAMES[command]}", parameters]).encode()
        self.stream.write(b"%d:%s" % (len(packet), packet))
        self.stream.flush()
        _, _, fault, result = self.receive()
        if fault:
            raise WebDriverException(f"{fault['error']}: {fault['message']}")
        return result if isinstance(result, dict) and "value" in result else {"value": result}


@contextlib.contextmanager
def firefox(downloads):
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        preferences = {**PREFERENCES, "browser.download.dir": str(downloads)}
        Path(profile, "user.js").write_text(
            "".join(f"user_pref({json.dumps(name)}, {json.dumps(value)});\n" for name, value in preferences.items()))
        port = Path(profile, "MarionetteActivePort")
        with running(["firefox-esr", "--headless", "--marionette", "--no-remote", "--profile", profile],
                     stdout=subprocess.DEVNULL, env={**os.environ, "MOZ_REMOTE_SETTINGS_DEVTOOLS": "1"}):
            number = int(wait_for(lambda: port.exists() and port.read_text(), "Firefox"))
            with socket.create_connection(("127.0.0.1", number)) as connection:
                driver = webdriver.Remote(Marionette(connection), options=webdriver.FirefoxOptions())
                driver.file_detector = webdriver.remote.file_detector.UselessFileDetector()
                yield driver
