// The canvas: its size in real pixels, and what goes onto it.

import {element, granted} from '../dom.js';
import {LONGEST_SIDE} from '../units.js';

/** @typedef {import('../flyback.js').Size} Size */

const LEAST_REDUCED_SIDE = 320;

export class Stage {
  canvas = element('picture', HTMLCanvasElement);
  #pen = granted(this.canvas.getContext('2d', {alpha: false}));
  #room = element('room', HTMLElement);
  #fixedSize;
  #fullWidth = 0;
  #isAskedForLess = false;

  /**
   * @param {Size | null} fixedSize
   * @param {() => void} onResize
   */
  constructor(fixedSize, onResize) {
    this.#fixedSize = fixedSize;
    new ResizeObserver(onResize).observe(this.#room);
    window.addEventListener('resize', onResize);
  }

  /** @returns {boolean} Whether the picture has fewer pixels than its place. */
  get isReduced() {
    return this.#isAskedForLess && this.canvas.width < this.#fullWidth;
  }

  /**
   * @param {number} aspect
   * @param {number} share Of each side, that the machine can afford.
   * @returns {Size}
   */
  sizeFor(aspect, share) {
    if (this.#fixedSize) {
      this.#fullWidth = this.#fixedSize.width;
      return this.#fixedSize;
    }
    /** @type {(side: number) => number} */
    const even = (side) => Math.max(2 * Math.floor(side / 2), 16);
    const room = devicePixelRatio * Math.min(this.#room.clientWidth, aspect * this.#room.clientHeight);
    const full = Math.min(room, LONGEST_SIDE * Math.min(aspect, 1));
    const width = Math.min(full, Math.max(share * full, LEAST_REDUCED_SIDE * Math.min(aspect, 1)));
    [this.#fullWidth, this.#isAskedForLess] = [even(full), width < full];
    return {width: even(width), height: even(width / aspect)};
  }

  /**
   * At its full size it is shown pixel for pixel, since scaling gives moire.
   * @param {ImageData} picture
   */
  show(picture) {
    const {width, height} = picture;
    if (this.canvas.width !== width || this.canvas.height !== height) Object.assign(this.canvas, {width, height});
    this.canvas.style.width = `${this.#fullWidth / devicePixelRatio}px`;
    this.#pen.putImageData(picture, 0, 0);
  }

  /**
   * @param {CanvasImageSource} image
   * @param {Size} size
   * @param {number} share Of the canvas, from its left edge.
   */
  showSource(image, size, share) {
    const {width, height} = this.canvas;
    const scale = Math.min(width / size.width, height / size.height);
    const pen = this.#pen;
    pen.save();
    pen.beginPath();
    pen.rect(0, 0, share * width, height);
    pen.clip();
    pen.fillRect(0, 0, width, height);
    pen.imageSmoothingEnabled = scale < 2;
    pen.drawImage(image, (width - scale * size.width) / 2, (height - scale * size.height) / 2,
      scale * size.width, scale * size.height);
    pen.fillStyle = '#fff';
    pen.fillRect(share * width - 2, 0, 2, height);
    pen.restore();
  }
}
