// A close-up that follows the pointer.

import {input, on} from '../dom.js';
import {NO_ZOOM} from '../look.js';

const FACTOR = 8;
const STEP = 0.02;

export class Loupe {
  #place = {x: 0.5, y: 0.5};
  #onZoom;

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {(zoom: string) => void} onZoom
   */
  constructor(canvas, onZoom) {
    this.#onZoom = onZoom;
    input('loupe').checked = false;
    on('loupe', 'change', () => this.#moveTo(this.#place));
    canvas.addEventListener('pointermove', ({offsetX, offsetY}) => {
      if (this.isOn) this.#moveTo({x: offsetX / canvas.clientWidth, y: offsetY / canvas.clientHeight});
    });
  }

  /** @returns {boolean} */
  get isOn() {
    return input('loupe').checked;
  }

  /**
   * @param {number} across
   * @param {number} down
   */
  step(across, down) {
    this.#moveTo({x: this.#place.x + STEP * across, y: this.#place.y + STEP * down});
  }

  /** @param {{x: number, y: number}} place As shares of the picture. */
  #moveTo(place) {
    const [x, y] = [place.x, place.y].map((share) => Math.min(Math.max(share, 0), 1));
    this.#place = {x, y};
    this.#onZoom(this.isOn ? `${FACTOR}@${x.toFixed(4)},${y.toFixed(4)}` : NO_ZOOM);
  }
}
