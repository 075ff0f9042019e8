// How much of its full size the preview of a playing film can afford.

// These are all tuning choices.
const SLOWEST_FRAME_MS = 45;
const AIMED_FRAME_MS = 36;
const STEP = 0.8;
const LEAST_SHARE = 0.25;
const FRAMES_JUDGED = 12;
// A very slow machine is judged sooner.
const FEWEST_FRAMES_JUDGED = 5;
const LONGEST_JUDGED_MS = 1000;

export class Pace {
  /** Of each side. */
  share = 1;
  /** @type {number[]} */
  #framesMs = [];

  /** @param {number} frameMs How often the workers together could draw a frame like the last. */
  note(frameMs) {
    const count = this.#framesMs.push(frameMs);
    const totalMs = this.#framesMs.reduce((sum, each) => sum + each);
    if (count < (totalMs > LONGEST_JUDGED_MS ? FEWEST_FRAMES_JUDGED : FRAMES_JUDGED)) return;
    const medianMs = this.#framesMs.splice(0).sort((a, b) => a - b)[count >> 1];
    // At worst, the cost goes with the area.
    const affordable = Math.sqrt(AIMED_FRAME_MS / medianMs);
    if (medianMs > SLOWEST_FRAME_MS) this.share = Math.max(this.share * Math.min(affordable, STEP), LEAST_SHARE);
    else if (affordable >= Math.min(1 / STEP, 1 / this.share)) this.share = Math.min(this.share * affordable, 1);
  }
}
