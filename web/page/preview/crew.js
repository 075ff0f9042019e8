// The preview's workers. Each has a copy of the monitor and gets every change, and they take turns at the frames.

import {Remote} from '../remote.js';

/** @typedef {import('./messages.js').Change} Change */
/** @typedef {import('./messages.js').Drawn} Drawn */
/** @typedef {{remote: Remote<import('./worker.js').Previewer>, changes: Change[]}} Member */

// Tuning choices. Enough take turns for a frame this often, since more would only make each one's afterglow older.
const WANTED_FRAME_MS = 12;
const COST_SMOOTHING = 0.1;
const LONGEST_AUTO_SIZE_S = 3;

export class Crew {
  /** @type {Member[]} The first is the lead. */
  #members;
  #turn = 0;
  #costMs = 0;
  #inStepUntilS = 0;
  #hasLongAfterglow = false;
  #leadsMode = '';

  /** @param {number} size */
  constructor(size) {
    this.#members = Array.from({length: size}, () => ({remote: new Remote(new URL('worker.js', import.meta.url)), changes: []}));
  }

  /**
   * @param {WebAssembly.Module} module
   * @returns {Promise<readonly string[]>} The presets.
   */
  async start(module) {
    return (await Promise.all(this.#members.map(({remote}) => remote.call('start', module))))[0];
  }

  /** @returns {number} */
  get size() {
    return this.#members.length;
  }

  /** @returns {number} How many take turns while a film plays. */
  get hands() {
    return Math.min(Math.max(Math.ceil(this.#costMs / WANTED_FRAME_MS), 1), this.size);
  }

  /** @returns {number} How often they can then begin a frame. */
  get frameMs() {
    return this.#costMs / this.hands;
  }

  /** @param {Change[]} changes They go with each worker's next frame. */
  queue(changes) {
    for (const change of changes) {
      for (const member of this.#members) {
        if (change.kind === 'open') member.changes = [];
        member.changes.push(change);
      }
    }
  }

  /**
   * The copies stay alike only if all see the frame at which they open, those that an auto size may measure, and all
   * that go into a long afterglow.
   * @param {number} timeS
   * @returns {boolean}
   */
  #mustAllSee(timeS) {
    const kinds = this.#members[0].changes.map(({kind}) => kind);
    if (kinds.includes('press')) this.#inStepUntilS = timeS + LONGEST_AUTO_SIZE_S;
    return kinds.includes('open') || timeS < this.#inStepUntilS || this.#hasLongAfterglow;
  }

  /**
   * @param {Omit<import('./messages.js').Request, 'changes'>} request
   * @param {'still' | 'paused' | 'playing'} motion A still needs only the lead.
   * @returns {Promise<Drawn | null>} Null if the worker has framed the source otherwise than the lead has.
   */
  async draw(request, motion) {
    const [lead] = this.#members;
    const allSee = motion !== 'still' && this.#mustAllSee(request.timeS);
    // It is the lead that tells the page what came of a change.
    this.#turn = motion === 'playing' && !lead.changes.some(({kind}) => kind === 'open') ? (this.#turn + 1) % this.hands : 0;
    const drawer = this.#members[this.#turn];
    const following = this.#members.filter((member) => allSee && member !== drawer).map(
      ({remote, changes}) => remote.call('follow', {...request, spare: null, changes: changes.splice(0)}));
    const transfer = request.spare ? [request.frame, request.spare.data.buffer] : [request.frame];
    const [drawn] = await Promise.all([
      drawer.remote.call('draw', {...request, changes: drawer.changes.splice(0)}, transfer), ...following]);

    if (motion === 'playing') this.#costMs += COST_SMOOTHING * (drawn.costMs - this.#costMs);
    this.#hasLongAfterglow = drawn.hasLongAfterglow;
    if (drawer === lead) this.#leadsMode = JSON.stringify(drawn.mode);
    return JSON.stringify(drawn.mode) === this.#leadsMode ? drawn : null;
  }
}
