// Sends the source's frames through the crew, only while something changes, and hands the pictures on in order.

import {complain} from '../dom.js';

/** @typedef {import('./messages.js').Change} Change */
/** @typedef {import('./messages.js').Drawn} Drawn */
/** @typedef {import('../sources/sources.js').Source} Source */

// A standing picture goes on being drawn this long after a change: for the monitor to settle, or its menu to close.
const SETTLES_MS = 3000;
const MENU_CLOSES_MS = 20_000;
const LONGEST_GAP_MS = 50;
const LONGEST_STEP_MS = 500;
// Of the even spacing. Without any, workers that are behind would draw their frames in bursts.
const LEAST_SPACING = 0.6;

/**
 * A new monitor is warm, and the look is only the tube's, so those show at once.
 * @param {Change} change
 * @returns {number}
 */
function settlingMs(change) {
  if (change.kind === 'open' || change.kind === 'afresh' || (change.kind === 'set' && change.key.startsWith('look.'))) return 0;
  return change.kind === 'press' ? MENU_CLOSES_MS : SETTLES_MS;
}

export class Projector {
  #crew;
  #wishes;
  #show;
  /** @type {Source | null} */
  #source = null;
  /** @type {ImageData[]} */
  #spares = [];
  #sendings = 0;
  #framesUnderWay = 0;
  #allShown = Promise.resolve();
  #isDue = false;
  #busyUntilMs = 0;
  #drawnAtMs = 0;
  #timeS = 0;
  #wake = () => {};

  /**
   * @param {import('./crew.js').Crew} crew
   * @param {(source: Source) => import('./messages.js').Wishes} wishes
   * @param {(drawn: Drawn, source: Source, isStale: boolean) => void} show `isStale` if there were changes since.
   */
  constructor(crew, wishes, show) {
    this.#crew = crew;
    this.#wishes = wishes;
    this.#show = show;
    this.#run();
  }

  /** @returns {Source | null} */
  get source() {
    return this.#source;
  }

  /** @returns {boolean} */
  get isPlaying() {
    return this.#source?.player?.paused === false;
  }

  /** @param {Source} source */
  connect(source) {
    this.#source?.close();
    this.#source = source;
    source.onEachFrame(() => this.send());
    // Time stands while it is paused, so the afterglow of the frame before would stay.
    for (const event of ['play', 'pause', 'seeked']) {
      source.player?.addEventListener(event, () => (this.isPlaying ? this.send() : this.send({kind: 'afresh'})));
    }
    this.send();
  }

  /** @param {Change[]} changes With none, it only draws again. */
  send(...changes) {
    this.#crew.queue(changes);
    this.#sendings += changes.length;
    if (changes.some(({kind}) => kind === 'open')) this.#busyUntilMs = 0;
    for (const change of changes) this.#busyUntilMs = Math.max(this.#busyUntilMs, performance.now() + settlingMs(change));
    this.#isDue = true;
    this.#wake();
  }

  /** @returns {boolean} Otherwise the monitor's time stands, and a still stays as the program draws it. */
  get #isInMotion() {
    return this.isPlaying || performance.now() < this.#busyUntilMs;
  }

  /** @returns {number} Infinite if only a change or an answer can make a frame due. */
  #msUntilNextFrame() {
    const hands = this.isPlaying ? this.#crew.hands : 1;
    if (this.#source === null || this.#framesUnderWay >= hands || (!this.#isDue && !this.#isInMotion)) return Infinity;
    if (!this.#source.hasFrame()) return LONGEST_GAP_MS;
    const spacingMs = this.#framesUnderWay > 0 ? LEAST_SPACING * this.#crew.frameMs : 0;
    // Not every browser tells of a new frame, and none does in a tab that is hidden.
    return this.#drawnAtMs + Math.max(spacingMs, this.#isDue ? 0 : LONGEST_GAP_MS) - performance.now();
  }

  async #run() {
    for (;;) {
      const waitMs = this.#msUntilNextFrame();
      if (waitMs <= 0 && this.#source !== null) {
        await this.#begin(this.#source).catch(complain);
        continue;
      }
      await new Promise((wake) => {
        const timer = waitMs === Infinity ? undefined : setTimeout(wake, waitMs);
        this.#wake = () => wake(clearTimeout(timer));
      });
    }
  }

  /** @param {Source} source */
  async #begin(source) {
    const nowMs = performance.now();
    if (this.#isInMotion) this.#timeS += Math.min(nowMs - this.#drawnAtMs, LONGEST_STEP_MS) / 1000;
    [this.#isDue, this.#drawnAtMs] = [false, nowMs];
    const frame = await createImageBitmap(source.image).catch(() => null);
    if (frame === null || source !== this.#source) return frame?.close();

    const sendings = this.#sendings;
    const request = {frame, timeS: this.#timeS, spare: this.#spares.pop() ?? null, ...this.#wishes(source)};
    const coming = this.#crew.draw(request, this.isPlaying ? 'playing' : source.player ? 'paused' : 'still').catch(complain);
    ++this.#framesUnderWay;
    this.#allShown = this.#allShown.then(async () => {
      const drawn = await coming;
      --this.#framesUnderWay;
      this.#wake();
      if (!drawn) return;
      if (drawn.faults.length > 0) complain(drawn.faults.join('; '));
      if (source === this.#source) this.#show(drawn, source, sendings !== this.#sendings);
      this.#spares.push(drawn.picture);
    }).catch(complain);
  }
}
