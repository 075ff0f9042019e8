"""The module by itself, as npm packs it."""

import json
import re
import subprocess

import pytest

from harness import ROOT

SITE = ROOT / "build/web"
START = """import {load} from 'flyback';
const flyback = await load();
const monitor = flyback.open();
const image = (width, height) => ({width, height, data: new Uint8ClampedArray(4 * width * height)});
"""


@pytest.fixture(scope="module")
def node(tmp_path_factory):
    folder = tmp_path_factory.mktemp("project")
    subprocess.run(["npm", "pack", "--silent", SITE], cwd=folder, check=True)
    subprocess.run(["npm", "install", "--silent", "--offline", "--prefix", folder, *folder.glob("*.tgz")], check=True)
    assert {path.name for path in (folder / "node_modules/flyback").iterdir()} == {
        "flyback.js", "flyback.d.ts", "flyback.wasm", "package.json", "LICENSE"}

    def run(script):
        (folder / "main.mjs").write_text(script)
        return json.loads(subprocess.run(["node", "main.mjs"], cwd=folder, stdout=subprocess.PIPE, check=True).stdout)
    return run


def test_it_is_under_two_megabytes():
    assert sum((SITE / name).stat().st_size for name in ("flyback.wasm", "flyback.js")) < 2e6


def test_memory_is_flat_over_a_long_film_and_many_monitors(node):
    early, late = node(START + """
const [frame, picture] = [image(64, 48), image(64, 48)];
const play = (from, to) => {
  for (let n = from; n < to; ++n) {
    frame.data.fill(n % 256);
    monitor.show(frame, n / 30, picture);
    if (n % 50 === 0) {
      const other = flyback.open('arcade-20');
      other.show(frame, 0, picture);
      other.scope('preamp.g', 3);
      other.close();
    }
  }
  return flyback.memoryBytes();
};
console.log(JSON.stringify([play(0, 200), play(200, 2200)]));""")
    assert late == early


def test_bad_input_throws_and_the_chips_answer(node):
    faults, period, refused, contrast = node(START + """
const faults = [() => flyback.open('nope'), () => monitor.set('look.glow', 101), () => monitor.scope('preamp.g', 0),
  () => monitor.get('nope'), () => monitor.show({...image(4, 4), width: 5}, 0, image(32, 32))].map((work) => {
  try { work(); } catch (fault) { return fault.message; }
});
monitor.show(image(640, 480), 0, image(32, 32));
monitor.i2c(0x44, [2, 99]);
console.log(JSON.stringify([faults, [...monitor.i2c(0x3a, [6], 2).bytes], monitor.i2c(0x11, [0]).bytes,
  monitor.lastWritten(0x44, 2)]));""")
    for fault, words in zip(faults, ["nope", "0 to 100", "drawn", "nope", "5x4"], strict=True):
        assert words in fault
    assert (period[0] << 8 | period[1]) >> 4 == 525 and refused is None and contrast == 99


def test_the_example_in_the_docs_draws(page):
    example = re.search(r"```js\n(.*?)```", (ROOT / "docs/browser.md").read_text(), re.S)[1]
    assert len(example.splitlines()) <= 10
    page.open().run("""
document.body.insertAdjacentHTML('beforeend',
  '<canvas id=game width=256 height=224></canvas><canvas id=crt width=320 height=240></canvas>');
const pen = document.getElementById('game').getContext('2d');
pen.fillStyle = 'lime';
pen.fillRect(0, 0, 256, 224);
document.body.append(Object.assign(document.createElement('script'), {type: 'module', textContent: arguments[0]}));
""", example)
    page.wait_to_see(lambda picture: picture[120, 160, 1] > 200 > picture[120, 160, 0], "crt")
