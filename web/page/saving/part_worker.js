// Decodes, draws and encodes parts of a film, each later than the last, with a monitor of its own.

import {load} from '../flyback.js';
import {serve, tell} from '../remote.js';
import {monitorFor, repeatWrites} from '../tuning.js';
import {chosenSize} from '../units.js';
import {Encoder} from './encoding.js';
import {openFilm} from './film.js';

/** @typedef {import('../flyback.js').Pixels} Pixels */

// The monitor takes a step of over a minute for a jump of the host's clock.
const LONGEST_STEP_S = 50;

/**
 * @typedef {object} Setup
 * @property {import('./messages.js').Film} film
 * @property {import('../flyback.js').Monitor} monitor
 * @property {import('../look.js').Write[]} writes
 * @property {import('../flyback.js').Yuv420} planes
 * @property {number} firstFrameS
 */

export class PartWorker {
  /** @type {Setup | undefined} */
  #setup;
  #shownS = -Infinity;

  /**
   * Every worker looks at the same frames, so all find the same pixel art.
   * @param {{job: import('./messages.js').FilmJob, framesPerS: number, firstFrameS: number}} order
   * @returns {Promise<import('../flyback.js').Size>} The size that is asked for, which may be odd.
   */
  async prepare({job, framesPerS, firstFrameS}) {
    const film = await openFilm(job);
    const monitor = monitorFor(await load(job.module), job.look, job.kind === 'still' ? 0 : framesPerS);
    if (film.aspect !== null) monitor.setOption('aspect', film.aspect);
    let hasFrame = false;
    for await (const pixels of film.glimpses()) {
      monitor.lookAhead(pixels);
      hasFrame = true;
    }
    if (!hasFrame) throw new Error(`This browser cannot decode any frame of ${job.name}.`);
    const size = chosenSize(job.size, monitor.usualSize());
    const [width, height] = [size.width, size.height].map((side) => side + side % 2);
    const planes = {width, height, data: new Uint8Array(1.5 * width * height)};
    this.#setup = {film, monitor, writes: job.look.writes, planes, firstFrameS};
    return size;
  }

  /**
   * Its clock starts with the film, so that its fields and its noise are those of a monitor that has seen all of it.
   * @param {Setup} setup
   * @param {Pixels} pixels
   * @param {number} timeS
   */
  #catchUp({monitor, writes, planes, firstFrameS}, pixels, timeS) {
    if (this.#shownS === -Infinity) {
      repeatWrites(monitor, writes, () => monitor.expose(pixels, firstFrameS, planes));
      if (timeS > firstFrameS) monitor.expose(pixels, firstFrameS, planes);
      this.#shownS = firstFrameS;
    }
    while (timeS - this.#shownS > LONGEST_STEP_S) monitor.expose(pixels, this.#shownS += LONGEST_STEP_S, planes);
    this.#shownS = timeS;
  }

  /**
   * It tells of each frame that it has drawn.
   * @param {{part: import('./messages.js').Part, encoding: import('./messages.js').Encoding}} order
   * @returns {Promise<import('./messages.js').EncodedPart>}
   */
  async encode({part, encoding}) {
    if (!this.#setup) throw new Error('the worker has not been prepared');
    const {film, monitor, planes} = this.#setup;
    const encoder = new Encoder(encoding, part.firstFrame + part.runIn);
    for await (const {index, pixels} of film.frames(part)) {
      const timeS = part.timesS[index];
      if (timeS <= this.#shownS) continue;
      this.#catchUp(this.#setup, pixels, timeS);
      if (index < part.runIn) {
        monitor.expose(pixels, timeS, planes);
      } else {
        monitor.showYuv420(pixels, timeS, planes);
        await encoder.add(planes, part.firstFrame + index);
        tell(null);
      }
    }
    return encoder.finish();
  }
}

serve(new PartWorker());
