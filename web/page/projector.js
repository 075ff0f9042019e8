// Sends the source's frames through the worker, one at a time, and only while something changes.

import {complain} from './dom.js';

/** @typedef {import('./messages.js').Answer} Answer */
/** @typedef {import('./messages.js').Change} Change */
/** @typedef {import('./messages.js').Drawn} Drawn */
/** @typedef {import('./sources.js').Source} Source */

// A standing picture goes on being drawn this long after a change: for the monitor to settle, or its menu to close.
const SETTLES_MS = 3000;
const MENU_CLOSES_MS = 20_000;
const LONGEST_GAP_MS = 50;
const LONGEST_STEP_MS = 500;

/**
 * A new monitor is warm, and the look is only the tube's, so those two show at once.
 * @param {Change} change
 * @returns {number}
 */
function settlingMs(change) {
  if (change.kind === 'open' || (change.kind === 'set' && change.key.startsWith('look.'))) return 0;
  return change.kind === 'press' ? MENU_CLOSES_MS : SETTLES_MS;
}

/**
 * @param {Worker} worker
 * @returns {Promise<Answer>}
 */
export function nextAnswer(worker) {
  return new Promise((settle) => {
    worker.onmessage = ({data}) => settle(data);
    worker.onerror = () => settle({kind: 'failed', message: 'The monitor cannot run in this browser.'});
  });
}

export class Projector {
  #worker;
  #wishes;
  #show;
  /** @type {Source | null} */
  #source = null;
  /** @type {Change[]} */
  #changes = [];
  /** @type {ImageData | null} */
  #spare = null;
  #isDue = false;
  #busyUntilMs = 0;
  #drawnAtMs = 0;
  #timeS = 0;
  #wake = () => {};
  /** A recording needs frames even of a still. */
  keepsDrawing = false;

  /**
   * @param {Worker} worker
   * @param {(source: Source) => Pick<import('./messages.js').Request, 'width' | 'height' | 'bench'>} wishes
   * @param {(drawn: Drawn, source: Source, isStale: boolean) => void} show `isStale` if more changes are waiting.
   */
  constructor(worker, wishes, show) {
    this.#worker = worker;
    this.#wishes = wishes;
    this.#show = show;
    this.#run();
  }

  /** @returns {Source | null} */
  get source() {
    return this.#source;
  }

  /** @param {Source} source */
  connect(source) {
    this.#source?.close();
    this.#source = source;
    const {image} = source;
    if (image instanceof HTMLVideoElement) {
      const onFrame = () => {
        this.#isDue = true;
        image.requestVideoFrameCallback(onFrame);
      };
      if ('requestVideoFrameCallback' in image) onFrame();
      for (const event of ['play', 'pause']) image.addEventListener(event, () => this.send());
    }
    this.send();
  }

  /** @param {Change[]} changes */
  send(...changes) {
    this.#changes.push(...changes);
    if (changes.some(({kind}) => kind === 'open')) this.#busyUntilMs = 0;
    for (const change of changes) this.#keepBusy(settlingMs(change));
    this.#isDue = true;
    this.#wake();
  }

  /** @param {number} forMs */
  #keepBusy(forMs) {
    this.#busyUntilMs = Math.max(this.#busyUntilMs, performance.now() + forMs);
  }

  /** @returns {boolean} Otherwise the monitor's time stands, and a still stays as the program draws it. */
  get #isInMotion() {
    return this.isPlaying || this.keepsDrawing || performance.now() < this.#busyUntilMs;
  }

  /** @returns {boolean} */
  get isPlaying() {
    return this.#source?.image instanceof HTMLVideoElement && !this.#source.image.paused;
  }

  /** @returns {boolean} */
  #wantsFrame() {
    const image = this.#source?.image;
    if (image instanceof HTMLVideoElement && image.readyState < image.HAVE_CURRENT_DATA) return false;
    // Not every browser tells of a new frame, and none does in a tab that is hidden.
    return this.#isDue || performance.now() > this.#drawnAtMs + LONGEST_GAP_MS;
  }

  async #run() {
    for (;;) {
      if (this.#source === null || (!this.#isDue && !this.#isInMotion)) {
        await new Promise((wake) => {
          this.#wake = () => wake(null);
        });
      } else if (this.#wantsFrame()) {
        await this.#draw(this.#source).catch(complain);
      } else {
        await new Promise((wake) => setTimeout(wake, 4));
      }
    }
  }

  /** @param {Source} source */
  async #draw(source) {
    const nowMs = performance.now();
    if (this.#isInMotion) this.#timeS += Math.min(nowMs - this.#drawnAtMs, LONGEST_STEP_MS) / 1000;
    [this.#isDue, this.#drawnAtMs] = [false, nowMs];
    const frame = await createImageBitmap(source.image).catch(() => null);
    if (frame === null || source !== this.#source) return frame?.close();
    const spare = this.#spare;
    this.#spare = null;
    /** @type {import('./messages.js').Request} */
    const request = {changes: this.#changes.splice(0), frame, timeS: this.#timeS, spare, ...this.#wishes(source)};
    this.#worker.postMessage(request, spare === null ? [frame] : [frame, spare.data.buffer]);
    const answer = await nextAnswer(this.#worker);
    if (answer.kind === 'failed') throw new Error(answer.message);
    if (answer.kind !== 'drawn') return;
    if (answer.faults.length > 0) complain(answer.faults.join('; '));
    if (source === this.#source) this.#show(answer, source, this.#changes.length > 0);
    this.#spare = answer.picture;
  }
}
