// A picture of each preset, to choose it by. The monitor draws them, so they cost no download.

import {create, element, granted, list} from '../dom.js';
import {lookOfLink} from '../look.js';
import {Remote} from '../remote.js';

const WIDTH = 100;
const HEIGHT = 75;
// Close enough for the lines and the mask to show.
const CLOSE_UP = '7@0.5,0.5';

/** @returns {HTMLCanvasElement} A console's picture, with a ball, a sky and bars in its middle. */
function sample() {
  const canvas = create('canvas', {width: 320, height: 240});
  const pen = granted(canvas.getContext('2d'));
  /** @type {(ink: string, left: number, top: number, width: number, height: number) => void} */
  const paint = (ink, ...box) => {
    pen.fillStyle = ink;
    pen.fillRect(...box);
  };
  paint('#2848b0', 0, 0, 320, 240);
  pen.fillStyle = '#ffd860';
  pen.arc(160, 122, 13, 0, 2 * Math.PI);
  pen.fill();
  paint('#101018', 0, 124, 320, 116);
  ['#e03030', '#30c040', '#f0f0f0', '#30c0d0', '#d040c0'].forEach((ink, bar) => paint(ink, 140 + 8 * bar, 127, 8, 8));
  return canvas;
}

export class Presets {
  #module;
  #buttons;
  #strip = element('presets', HTMLElement);
  #marked = '';

  /**
   * @param {WebAssembly.Module} module
   * @param {readonly string[]} names
   */
  constructor(module, names) {
    this.#module = module;
    const size = {width: Math.round(WIDTH * devicePixelRatio), height: Math.round(HEIGHT * devicePixelRatio)};
    this.#buttons = names.map((value) => create('button', {value, tabIndex: -1}, create('canvas', size), value));
    this.#strip.append(...this.#buttons);
    for (const button of this.#buttons) {
      button.addEventListener('click', () => {
        list('monitor').value = button.value;
        list('monitor').dispatchEvent(new Event('change'));
      });
    }
  }

  /** Each is drawn when it comes into view. */
  #drawWhenSeen() {
    /** @type {Remote<import('../saving/still_worker.js').StillWorker>} */
    const worker = new Remote(new URL('../saving/still_worker.js', import.meta.url));
    let undrawn = this.#buttons.length;
    /** @type {(button: HTMLButtonElement) => Promise<void>} */
    const draw = async (button) => {
      const canvas = granted(button.querySelector('canvas'));
      const look = {...lookOfLink(new URLSearchParams({monitor: button.value})), zoom: CLOSE_UP};
      const size = {width: canvas.width, height: canvas.height};
      const job = {module: this.#module, look, size, framesPerS: 0, frame: await createImageBitmap(sample())};
      granted(canvas.getContext('2d')).putImageData(await worker.call('draw', job, [job.frame]), 0, 0);
      if (--undrawn === 0) worker.close();
    };
    const watcher = new IntersectionObserver((entries) => {
      for (const {target, isIntersecting} of entries) {
        if (!isIntersecting || !(target instanceof HTMLButtonElement)) continue;
        watcher.unobserve(target);
        draw(target).catch(() => {}); // Its name is still there.
      }
    });
    for (const button of this.#buttons) watcher.observe(button);
  }

  /** @param {string} chosen */
  show(chosen) {
    if (chosen === this.#marked) return;
    if (this.#marked === '') this.#drawWhenSeen();
    this.#marked = chosen;
    for (const button of this.#buttons) {
      button.ariaPressed = `${button.value === chosen}`;
      const {offsetLeft, offsetWidth} = button;
      const {scrollLeft, clientWidth} = this.#strip;
      if (button.value !== chosen) continue;
      this.#strip.scrollLeft = Math.min(Math.max(scrollLeft, offsetLeft + offsetWidth - clientWidth), offsetLeft);
    }
  }
}
