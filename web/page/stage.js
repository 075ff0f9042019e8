// The canvas: its size in real pixels, and what goes onto it.

import {element, granted} from './dom.js';

/** @typedef {{width: number, height: number}} Size */

// These are all tuning choices.
const SLOWEST_FRAME_MS = 45;
const FRAMES_JUDGED = 12;
const SMALLER_BY = 0.8;
const LEAST_SIDE = 320;
const LONGEST_SIDE = 4096;

/**
 * @param {string} text
 * @returns {Size}
 */
export function parseSize(text) {
  const [width, height] = (/^(\d+)x(\d+)$/.exec(text) ?? []).slice(1).map(Number);
  if (Math.min(width, height) >= 16 && Math.max(width, height) <= LONGEST_SIDE) return {width, height};
  throw new Error(`The link's size must be WxH, from 16 to ${LONGEST_SIDE} on a side, not "${text}".`);
}

export class Stage {
  canvas = element('picture', HTMLCanvasElement);
  #pen = granted(this.canvas.getContext('2d', {alpha: false}));
  #room = element('room', HTMLElement);
  #longestAffordable = LONGEST_SIDE;
  /** @type {number[]} */
  #costsMs = [];
  /** @type {Size | null} */
  fixedSize = null;
  isReduced = false;

  /** @param {() => void} onResize */
  constructor(onResize) {
    new ResizeObserver(onResize).observe(this.#room);
    window.addEventListener('resize', onResize);
  }

  /**
   * @param {number} aspect
   * @returns {Size}
   */
  sizeFor(aspect) {
    this.isReduced = false;
    if (this.fixedSize) return this.fixedSize;
    const room = devicePixelRatio * Math.min(this.#room.clientWidth, aspect * this.#room.clientHeight);
    const fitting = Math.min(room, LONGEST_SIDE * Math.min(aspect, 1));
    const width = Math.min(fitting, this.#longestAffordable * Math.min(aspect, 1));
    this.isReduced = width < fitting;
    /** @type {(side: number) => number} */
    const even = (side) => Math.max(2 * Math.floor(side / 2), 16);
    return {width: even(width), height: even(width / aspect)};
  }

  /** Another source may be quicker. */
  tryFullSize() {
    this.#longestAffordable = LONGEST_SIDE;
    this.#costsMs = [];
  }

  /** @param {number} costMs Of a frame of a film that is playing. */
  noteCost(costMs) {
    if (this.#costsMs.push(costMs) < FRAMES_JUDGED) return;
    const medianMs = this.#costsMs.splice(0).sort((a, b) => a - b)[FRAMES_JUDGED / 2];
    if (medianMs <= SLOWEST_FRAME_MS) return;
    this.#longestAffordable = Math.max(SMALLER_BY * Math.max(this.canvas.width, this.canvas.height), LEAST_SIDE);
  }

  /**
   * It is never enlarged, which would give moire.
   * @param {ImageData} picture
   */
  show(picture) {
    const {width, height} = picture;
    if (this.canvas.width !== width || this.canvas.height !== height) Object.assign(this.canvas, {width, height});
    this.canvas.style.width = `${width / devicePixelRatio}px`;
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
