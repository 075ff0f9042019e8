// Plays an animation on a canvas, with as much of a video element's interface as the page uses.

import {create, granted} from '../dom.js';

export class AnimationPlayer extends EventTarget {
  canvas = create('canvas');
  paused = true;
  muted = true;
  duration;
  #animation;
  #timesS;
  #positionS = 0;
  #positionAtMs = 0;
  #frameShown = -1;
  #turn = 0;

  /**
   * @param {import('./animation.js').Animation} animation
   * @param {{timesS: number[], endS: number}} times
   */
  constructor(animation, {timesS, endS}) {
    super();
    this.#animation = animation;
    this.#timesS = timesS;
    this.duration = endS;
  }

  /** @returns {number} */
  get currentTime() {
    return this.paused ? this.#positionS : (this.#positionS + (performance.now() - this.#positionAtMs) / 1000) % this.duration;
  }

  /** @param {number} timeS */
  set currentTime(timeS) {
    this.#goOnFrom(timeS, 'seeked');
  }

  /** @returns {Promise<void>} Once it has a frame. */
  play() {
    const timeS = this.currentTime;
    this.paused = false;
    return this.#goOnFrom(timeS, 'play');
  }

  pause() {
    const timeS = this.currentTime;
    this.paused = true;
    this.#goOnFrom(timeS, 'pause');
  }

  close() {
    ++this.#turn;
    this.#animation.close();
  }

  /**
   * @param {number} timeS
   * @param {string} event
   */
  #goOnFrom(timeS, event) {
    [this.#positionS, this.#positionAtMs] = [Math.min(Math.max(timeS, 0), this.duration), performance.now()];
    return this.#showFrame(++this.#turn, event);
  }

  /**
   * @param {number} turn Any later one takes over.
   * @param {string} event
   */
  async #showFrame(turn, event) {
    if (turn !== this.#turn) return;
    const [timeS, startedMs] = [this.currentTime, performance.now()];
    const frameIndex = this.#timesS.findLastIndex((each) => each <= timeS);
    if (frameIndex !== this.#frameShown) {
      const image = await this.#animation.frame(frameIndex).catch(() => null);
      if (!image || turn !== this.#turn) return image?.close();
      Object.assign(this.canvas, {width: image.displayWidth, height: image.displayHeight});
      granted(this.canvas.getContext('2d')).drawImage(image, 0, 0);
      image.close();
      this.#frameShown = frameIndex;
    }
    this.dispatchEvent(new Event(event));
    const nextAtMs = startedMs + 1000 * ((this.#timesS[frameIndex + 1] ?? this.duration) - timeS);
    if (!this.paused) setTimeout(() => this.#showFrame(turn, 'frame'), Math.ceil(nextAtMs - performance.now()));
  }
}
