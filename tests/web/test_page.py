"""The page, used as a visitor would, against the program."""

import shlex
import time
from urllib.parse import quote

import numpy as np
import pytest
from PIL import Image
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys

from art import tile_art
from clips import encode, examine, numbered
from desktop import wait_for
from harness import ROOT, ffmpeg, flyback, read_image

SIZE = "480x360"
FIXED = f"?size={SIZE}"


@pytest.fixture
def still(tmp_path):
    ffmpeg("-ss", 9.6, "-i", ROOT / "assets/demo.mp4", "-frames:v", 1, "-pix_fmt", "rgb24", tmp_path / "it's.png")
    return tmp_path / "it's.png"


def png(path, codes):
    Image.fromarray(codes.astype(np.uint8)).save(path)
    return path


def by_the_program(source, *options):
    path = source.with_name("expected.png")
    flyback("render", source, "-o", path, "--overwrite", "--size", SIZE, *options)
    return read_image(path).astype(int)


def test_it_opens_on_the_demo_playing_and_asks_no_other_host(page):
    first = page.open().picture()
    page.wait_to_see(lambda picture: picture.shape != first.shape or np.abs(picture - first).mean() > 5)
    assert page.text("message") == "" and page["before"].get_property("value") == "0"
    assert not page["loupe"].is_selected()
    fetched = page.run("return performance.getEntriesByType('resource').map((entry) => entry.name)")
    assert len(fetched) > 5 and all(address.startswith(page.site) for address in fetched)


def test_a_still_is_the_programs_on_every_preset(page, still):
    page.open(FIXED).choose(still)
    presets = [line.split()[0] for line in flyback("list", "monitors").stdout.splitlines()]
    assert [option.get_property("value") for option in page["monitor"].find_elements(By.TAG_NAME, "option")] == presets
    for preset in presets:
        page.select("monitor", preset)
        page.wait_to_match(by_the_program(still, "--monitor", preset))


def test_a_console_makes_the_link_composite_and_rgb_takes_it_away(page, still):
    page.open(FIXED).choose(still)
    page.select("link.console", "megadrive")
    page.wait_to_match(by_the_program(still, "--console", "megadrive"))
    wait_for(lambda: page["link.kind"].get_property("value") == "composite")
    page.select("link.kind", "rgb")
    page.wait_to_match(by_the_program(still))


def test_it_finds_pixel_art_as_the_program_does(page, tmp_path):
    art = png(tmp_path / "art.png", tile_art(256, 224).repeat(4, axis=0).repeat(4, axis=1))
    page.open(FIXED + "&monitor=arcade-20").choose(art)
    page.wait_to_match(by_the_program(art, "--monitor", "arcade-20"))
    assert "256x224" in page.text("status")


def test_a_look_made_by_keyboard_leaves_as_a_picture_a_file_a_command_and_a_link(page, still, tmp_path):
    page.open(FIXED).choose(still)
    wait_for(lambda: "it's.png" in page.text("status"))
    page["look.scanlines"].send_keys(Keys.END)
    page["look.glow"].send_keys(Keys.LEFT * 3)
    page["fill"].send_keys(Keys.SPACE)
    for button in ("left", "left", "back"):
        page["buttons"].find_element(By.CSS_SELECTOR, f"[value={button}]").send_keys(Keys.ENTER)
    expected = by_the_program(still, "--fill", "--set=look.scanlines=100", "--set=look.glow=47",
                              "--set=controls.contrast=76")
    page.wait_to_match(expected)

    assert np.abs(read_image(page.download("save-png", "it's-crt.png")) - expected).max() <= 1
    file = page.download("save-toml", "my-monitor.toml")
    assert np.array_equal(by_the_program(still, "--fill", "--monitor", file), expected)
    flyback(*shlex.split(page["command"].get_property("value"))[1:], "--size", SIZE, "--overwrite", cwd=tmp_path)
    assert np.array_equal(read_image(tmp_path / "it's-crt.png"), expected)
    link = page["link"].get_property("href")
    wait_for(lambda: page.browser.current_url == link)
    page.open("?" + link.partition("?")[2]).choose(still)
    page.wait_to_match(expected)


def test_portrait_the_loupe_and_the_source_beside_it(page, still, tmp_path):
    upright = png(tmp_path / "upright.png", tile_art(224, 288))
    page.open(FIXED).choose(upright)
    page["portrait"].click()
    page.wait_to_match(by_the_program(upright, "--portrait"))
    page["portrait"].click()
    page.choose(still)
    page["loupe"].click()
    page["picture"].send_keys(Keys.UP * 5)
    page.wait_to_match(by_the_program(still, "--zoom", "8@0.5,0.4"))
    page["loupe"].click()
    plain = by_the_program(still)
    page["before"].send_keys(Keys.PAGE_UP * 5)
    picture = page.wait_to_see(lambda picture: np.abs(picture - plain)[:, 240:].max() <= 1
                               and (picture[:, 239] == 255).all())
    assert picture[60:300, 1:4].mean() > 1.5 * plain[60:300, 1:4].mean()  # The source has no bezel.


def test_a_video_is_recorded_with_its_sound(page, tmp_path):
    film = encode(tmp_path / "film.webm", numbered(60), "-pix_fmt", "yuv420p", rate=20,
                  beside=[["-f", "lavfi", "-i", "aevalsrc=0.5*sin(2*PI*440*t):s=48000:d=3"]])
    page.open("?size=320x240").choose(film)
    wait_for(lambda: "film.webm" in page.text("status"))
    page["record"].click()
    time.sleep(2.5)
    recording = examine(page.download("record", "film-crt.webm"))
    assert recording.frames.shape[1:] == (240, 320, 3) and np.ptp(recording.frames.mean(axis=(1, 2, 3))) > 10
    assert np.percentile(np.abs(recording.sound), 95) > 0.3


@pytest.mark.parametrize("kind", ["camera", "screen"])
def test_a_live_source(page, kind):
    page.open(FIXED)[kind].click()
    wait_for(lambda: page.text("status").startswith(kind) or page.text("message"))
    assert page.text("message") == "" and f" {kind}: " in page["command"].get_property("value")
    page.wait_to_see(lambda picture: picture[90:270, 120:360].mean() > 15)


def test_the_bench_writes_a_register_and_the_scope_shows_it(page, still):
    page.open(FIXED).choose(still)
    page["look-tab"].send_keys(Keys.RIGHT)
    slider = wait_for(lambda: page["registers"].find_elements(By.NAME, "Gain, red"))[0]
    before = page.wait_to_see(lambda trace: (trace[..., 0] > trace[..., 2] + 60).sum() > 200, "trace")
    wait_for(lambda: int(slider.get_property("value")) > 100, "the firmware's value")
    slider.send_keys(Keys.HOME)
    wait_for(lambda: "gain 1, -13.50 dB" in page.text("commentary"))
    page.wait_to_see(lambda picture: picture[100:180, 200:280, 0].mean() < 110)
    page.wait_to_see(lambda trace: np.abs(trace - before).mean() > 0.2, "trace")
    page["factory"].click()
    page.wait_to_match(by_the_program(still))
    page.select("preamp", "tda9206")
    wait_for(lambda: page["registers"].find_elements(By.NAME, "Drive, red"))


def test_bad_files_and_links_get_plain_text(page, tmp_path):
    mark = "<img src=x onerror=document.title=1>"
    for query in ("monitor=", "look.glow=", "size=", "look.mask=70&tube.nothing="):
        page.open(f"?{query}{quote(mark)}")
        wait_for(lambda: page.text("message") and "drawn at" in page.text("status"))
    assert page["look.mask"].get_property("value") == "70"
    (tmp_path / f"{mark}.mp4").write_text("not a video")
    page.choose(tmp_path / f"{mark}.mp4")
    wait_for(lambda: page.text("message") == f"This browser cannot decode {mark}.mp4 as a picture or a video.")
    assert "demo.mp4" in page.text("status") and not page.browser.find_elements(By.TAG_NAME, "img")


def test_a_browser_without_simd_is_told_so(page):
    added = page.browser.execute_cdp_cmd("Page.addScriptToEvaluateOnNewDocument",
                                         {"source": "WebAssembly.validate = () => false"})
    page.open()
    page.browser.execute_cdp_cmd("Page.removeScriptToEvaluateOnNewDocument", added)
    assert "SIMD" in page.text("message")


def test_a_phone_gets_its_real_pixels_and_nothing_overflows(page, still):
    page.open(width=375, height=740, scale=2).choose(still)
    wait_for(lambda: "it's.png" in page.text("status"))
    assert page.picture().shape[1] == 2 * page["picture"].size["width"] > 660
    for tab in ("bench-tab", "look-tab"):
        page[tab].click()
        assert page.run("return document.documentElement.scrollWidth") <= 375


def test_a_machine_that_is_too_slow_gets_a_smaller_picture(page):
    page.open(width=2600, height=1700, scale=2)
    wait_for(lambda: "too slow" in page.text("status"), "the notice")
    assert page.picture().shape[1] == pytest.approx(2 * page["picture"].size["width"], abs=2)
    assert page["picture"].size["width"] < 1800
