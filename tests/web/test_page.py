"""The page, used as a visitor would, against the program."""

import shlex
from urllib.parse import quote

import numpy as np
import pytest
from selenium.webdriver import ActionChains
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys

from art import tile_art
from clips import encode, examine, number_in, numbered
from desktop import wait_for
from harness import flyback, read_image
from pictures import FIXED, by_the_program, frame_of_the_demo, png
from visitor import SITE

IS_IN_VIEW = """const {top, bottom, left} = arguments[0].getBoundingClientRect();
return top >= 0 && bottom <= innerHeight && document.elementFromPoint(left + 2, bottom - 2) === arguments[0];"""


@pytest.fixture
def still(tmp_path):
    return frame_of_the_demo(tmp_path / "it's.png")


def type_keys(page, *keys):
    ActionChains(page.browser).send_keys(*keys).perform()


def allow_clipboard(page):
    page.browser.execute_cdp_cmd("Browser.grantPermissions", {
        "origin": page.site, "permissions": ["clipboardReadWrite", "clipboardSanitizedWrite"]})


def test_it_opens_on_the_demo_playing_is_small_and_asks_no_other_host(any_page):
    page = any_page.open(FIXED)
    first = page.picture()
    page.wait_to_see(lambda picture: np.abs(picture - first).mean() > 5)
    assert page.text("message") == "" and page.value("before") == "0" and not page["loupe"].is_selected()
    fetched = page.run("return performance.getEntriesByType('resource').map((entry) => entry.name)")
    assert len(fetched) > 5 and all(address.startswith((page.site, f"blob:{page.site}")) for address in fetched)
    assert "flyback.wasm" in page.server.asked
    assert sum((SITE / name).stat().st_size for name in page.server.asked if name != "demo.mp4") < 2.5e6


def test_a_still_is_the_programs_on_every_preset(page, still):
    page.open(FIXED).choose(still)
    presets = [line.split()[0] for line in flyback("list", "monitors").stdout.splitlines()]
    assert [option.get_property("value") for option in page["monitor"].find_elements(By.TAG_NAME, "option")] == presets
    for preset in presets:
        page.select("monitor", preset)
        page.wait_to_match(by_the_program(still, "--monitor", preset))


def test_each_preset_has_a_picture_of_its_own_to_choose_it_by(page, still):
    page.open(FIXED).choose(still)
    pictures = {}
    for button in page["presets"].find_elements(By.TAG_NAME, "button"):
        page.run("arguments[0].scrollIntoView({block: 'nearest'})", button)
        pictures[button.text] = page.wait_to_see(np.any, button.find_element(By.TAG_NAME, "canvas"))
    assert len({picture.tobytes() for picture in pictures.values()}) == len(pictures) > 10
    assert pictures["green-12"][..., 1].mean() > 2 * pictures["green-12"][..., 2].mean()
    page["presets"].find_element(By.CSS_SELECTOR, "[value=vga-14]").click()
    page.wait_to_match(by_the_program(still, "--monitor", "vga-14"))
    assert page.value("monitor") == "vga-14"


@pytest.mark.parametrize("name, value, option", [
    ("link.kind", "svideo", "--link"), ("link.kind", "rf", "--link"), ("link.console", "nes", "--console"),
    ("tape.speed", "ep", "--tape"), ("lines", "240", "--lines")])
def test_each_list_is_in_the_picture_the_command_and_the_address(page, still, name, value, option):
    if name == "lines":
        png(still, tile_art(320, 240))  # It needs no scaling, in which the two differ a little.
    page.open(FIXED).choose(still).select(name, value)
    expected = by_the_program(still, option, value)
    page.wait_to_match(expected)
    wait_for(lambda: f"{name}={value}" in page.browser.current_url, "the address")
    assert f" {option} {value}" in page.value("command")
    page.open("?" + page.browser.current_url.partition("?")[2]).choose(still).wait_to_match(expected)
    assert page.value(name) == value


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
    flyback(*shlex.split(page["command"].get_property("value"))[1:], cwd=tmp_path)
    assert np.array_equal(read_image(tmp_path / "it's-crt.png"), expected)
    allow_clipboard(page)
    page["link"].send_keys(Keys.ENTER)
    wait_for(lambda: "copied" in page.text("copied"))
    link = page.browser.execute_async_script("navigator.clipboard.readText().then(arguments[0])")
    wait_for(lambda: page.browser.current_url == link)
    assert page.server.asked.count("index.html") == 1 and page.text("status").startswith("it's.png")
    page.open("?" + link.partition("?")[2]).choose(still)
    page.wait_to_match(expected)


@pytest.mark.parametrize("query, size, options", [
    ("", None, []), ("?portrait=1", None, ["--portrait"]), ("?fill=1", None, ["--fill"]),
    ("?fill=1", "480", ["--fill", "--size", "854x480"])])
def test_a_png_has_the_chosen_size_whatever_the_window(page, tmp_path, query, size, options):
    wide = png(tmp_path / "wide.png", np.full((450, 800, 3), 150))
    page.open(query, width=400, height=500).choose(wide)
    if size:
        page.select("size", size)
    page["save-png"].send_keys(Keys.ENTER)
    saved, expected = read_image(page.downloaded("wide-crt.png")), by_the_program(wide, *options, size=None)
    assert saved.shape == expected.shape and np.abs(saved - expected).mean() < 0.5
    assert page["size"].find_element(By.CSS_SELECTOR, ":checked").text == "%dx%d" % saved.shape[1::-1]


def test_a_picture_is_pasted_by_key_or_by_button(page, still):
    allow_clipboard(page)
    expected = by_the_program(still)
    page.open(FIXED).choose(still)
    page.browser.execute_async_script(
        "navigator.clipboard.write([new ClipboardItem({'image/png': arguments[0].files[0]})]).then(arguments[1])",
        page["file"])
    for paste in (lambda: ActionChains(page.browser).key_down(Keys.CONTROL).send_keys("v").key_up(Keys.CONTROL)
                  .perform(), lambda: page["paste"].click()):
        page.open(FIXED)
        paste()
        page.wait_to_match(expected)


@pytest.mark.parametrize("name", ["film.mp4", "film.gif"])
def test_the_bar_pauses_and_seeks(any_page, tmp_path, name):
    film = encode(tmp_path / name, numbered(100), *(["-pix_fmt", "yuv420p"] if "mp4" in name else []), rate=5)
    page = any_page.open("?size=128x96&monitor=ideal").choose(film)
    page["pause"].click()
    wait_for(lambda: page.text("pause") == "Play")
    page["seek"].send_keys(Keys.END)
    page.wait_to_see(lambda picture: number_in(picture) == 99)
    page["seek"].send_keys(Keys.LEFT)
    page.wait_to_see(lambda picture: number_in(picture) == 89)
    wait_for(lambda: page.text("time") == "0:17 / 0:20")
    page["pause"].click()
    page.wait_to_see(lambda picture: number_in(picture) != 89)


def test_full_screen_is_drawn_at_the_screens_size(page, still):
    page.open(width=1000, height=500).choose(still)
    height = page.picture().shape[0]
    page["full-screen"].click()
    wait_for(lambda: page.run("return document.fullscreenElement?.id") == "theatre")
    page.wait_to_see(lambda picture: picture.shape[0] > height + 30)
    type_keys(page, "f")
    page.wait_to_see(lambda picture: picture.shape[0] == height)


def test_tab_opens_the_menu_and_h_lists_the_keys_as_the_demo_says(any_page, still):
    page = any_page.open(FIXED).choose(still)
    plain = by_the_program(still)
    page["look-tab"].click()
    type_keys(page, Keys.TAB)
    page.wait_to_see(lambda picture: np.abs(picture - plain).mean() > 3)
    type_keys(page, Keys.ENTER, Keys.LEFT, Keys.TAB)
    wait_for(lambda: "controls.contrast=78" in page.value("command"), "the menu's change")
    assert page.run("return document.activeElement.id") != "picture"
    type_keys(page, "h")
    assert page["keys"].get_property("open")


def test_workers_that_take_turns_show_one_monitor(page, tmp_path):
    page.server.preludes["preview/crew.js"] = "Math.ceil = () => 2;"  # As on a machine that needs both.
    film = encode(tmp_path / "film.mp4", np.full((90, 120, 160, 3), 140, np.uint8), "-pix_fmt", "yuv420p", rate=30)
    page.open("?size=160x120&workers=2").choose(film)
    before = page.picture()
    page["look.curvature"].send_keys(Keys.END)
    for button, times in (("left", 8), ("back", 1)):
        page["buttons"].find_element(By.CSS_SELECTOR, f"[value={button}]").send_keys(Keys.ENTER * times)
    wait_for(lambda: "controls.contrast=64" in page.value("command"))
    means = page.browser.execute_async_script("""const [done, means] = [arguments[0], []];
const {putImageData} = CanvasRenderingContext2D.prototype;
CanvasRenderingContext2D.prototype.putImageData = function (picture, ...place) {
  putImageData.call(this, picture, ...place);
  if (this.canvas.id === 'picture' && means.push(picture.data.reduce((sum, code) => sum + code)) === 24) done(means);
};""")
    assert np.ptp(means[-8:]) < 0.001 * means[-1] and page.picture().mean() < 0.95 * before.mean()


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


@pytest.mark.parametrize("kind", ["camera", "screen"])
def test_a_live_source_is_shown_and_recorded(page, kind):
    page.open("?size=160x120&workers=1")[kind].click()
    wait_for(lambda: page.text("status").startswith(kind) or page.text("message"))
    wait_for(lambda: page.text("save-video") == "Record a video" or page.text("message"))
    assert page.text("message") == "" and f" {kind}: " in page.value("command") and not page["seek"].is_enabled()
    page.wait_to_see(lambda picture: picture[30:90, 40:120].mean() > 15)
    page.run("""const {start} = MediaRecorder.prototype;
MediaRecorder.prototype.start = function (...options) {
  this.addEventListener('dataavailable', ({data}) => { window.bytes = (window.bytes ?? 0) + data.size; });
  start.apply(this, options);
};""")
    page["save-video"].click()
    wait_for(lambda: page.run("return window.bytes > 2000"), "a frame")
    recording = examine(page.download("stop", f"{kind}-crt.webm"))
    assert recording.frames.shape[1:] == (120, 160, 3) and recording.frames[-1].mean() > 15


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


@pytest.mark.parametrize("width, height", [(1280, 800), (375, 740)])
def test_a_write_is_explained_in_view_listed_beside_the_look_saved_and_undone(page, still, width, height):
    page.open(FIXED, width, height).choose(still)
    page["bench-tab"].click()
    for name in ("Gain, red", "VFOCUS"):
        wait_for(lambda: page["registers"].find_elements(By.NAME, name))[0].send_keys(Keys.HOME)
    wait_for(lambda: "VFOCUS" in page.text("commentary"))
    assert page.run("return scrollY") > 300 and page.run(IS_IN_VIEW, page["commentary"])

    page["look-tab"].send_keys(Keys.ENTER)
    wait_for(lambda: page.text("bench-list") == "TDA4887PS Gain, red: 0UndoTDA4856 VFOCUS: 0Undo")
    page["look.mask"].send_keys(Keys.LEFT, Keys.RIGHT)
    page["fill"].send_keys(Keys.SPACE, Keys.SPACE)
    page["save-png"].send_keys(Keys.ENTER)
    saved, plain = read_image(page.downloaded("it's-crt.png")), by_the_program(still)
    assert saved[..., 0].mean() < 0.6 * plain[..., 0].mean()
    page.wait_to_match(saved.astype(int))
    page["bench-list"].find_element(By.TAG_NAME, "button").send_keys(Keys.ENTER)
    wait_for(lambda: page.text("bench-list") == "TDA4856 VFOCUS: 0Undo")
    page.wait_to_see(lambda picture: picture[..., 0].mean() > 0.95 * plain[..., 0].mean())
    page["undo-bench"].send_keys(Keys.ENTER)
    page.wait_to_match(plain)
    wait_for(lambda: page["bench-changes"].get_property("hidden"))


def test_bad_files_and_links_get_plain_text(page, tmp_path):
    mark = "<img src=x onerror=document.title=1>"
    for query in ("monitor=", "look.glow=", "size=", "workers=", "lines=", "look.mask=70&tube.nothing="):
        page.open(f"?{query}{quote(mark)}", width=500, height=400)
        wait_for(lambda: page.text("message") and "drawn at" in page.text("status"))
    assert page["look.mask"].get_property("value") == "70"
    (tmp_path / f"{mark}.mp4").write_text("not a video")
    page.offer(tmp_path / f"{mark}.mp4")
    wait_for(lambda: page.text("message") == f"This browser cannot decode {mark}.mp4 as a picture or a video.")
    assert "demo.mp4" in page.text("status") and not page.browser.find_elements(By.TAG_NAME, "img")


def test_a_browser_without_simd_is_told_so(page):
    page.server.preludes["page.js"] = "WebAssembly.validate = () => false;"
    page.open()
    assert "SIMD" in page.text("message")


def test_a_phone_gets_its_real_pixels_and_nothing_overflows(page, still):
    page.open(width=375, height=740, scale=2).choose(still)
    assert page.picture().shape[1] == 2 * page["picture"].size["width"] > 660
    for tab in ("bench-tab", "look-tab"):
        page[tab].click()
        assert page.run("return document.documentElement.scrollWidth") <= 375


def test_a_preview_that_shrinks_fills_its_place_says_so_is_whole_when_paused_and_grows_back(page):
    # In the worker, a frame takes a second or nothing, as this test says.
    page.server.preludes["preview/worker.js"] = """let [nowMs, stepMs] = [0, 1000];
new BroadcastChannel('pace').onmessage = () => { stepMs = 0.001; };
performance.now = () => nowMs += stepMs;"""
    page.open("?workers=1", width=1000, height=600)
    place = page["picture"].size
    wait_for(lambda: "too slow" in page.text("status"), "the notice")
    assert page.picture().shape[1] < 0.6 * place["width"]
    assert page["picture"].size == pytest.approx(place, abs=2)
    page["pause"].click()
    page.wait_to_see(lambda picture: picture.shape[1] == place["width"])
    assert "too slow" not in page.text("status")
    page["pause"].click()
    wait_for(lambda: "too slow" in page.text("status"), "the notice")
    page.run("new BroadcastChannel('pace').postMessage('')")
    page.wait_to_see(lambda picture: picture.shape[1] == place["width"])
    assert "too slow" not in page.text("status") and page.text("pause") == "Pause"
