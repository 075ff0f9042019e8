// A film's times, and its division among the workers. No I/O.

/** @typedef {import('./messages.js').Times} Times */

// As long as the monitor remembers: its limiter, its clamps and its afterglow.
const RUN_IN_S = 2;
// Tuning choices. A part is held in memory until those before it are written, and each costs a run-in.
const PART_BYTES = 24e6;
const LONGEST_PART_S = 60;
const SHORTEST_FULL_PART_S = 6;
const FEWEST_FRAMES_FOR_A_WORKER = 15;
// Matroska's times are whole milliseconds.
const ROUNDED_BY_S = 1.1e-3;

/**
 * @param {number[]} timesS In order.
 * @param {number} timeS
 * @returns {number}
 */
export function indexNearest(timesS, timeS) {
  let [low, high] = [0, timesS.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (timeS > (timesS[middle] + timesS[middle + 1]) / 2) low = middle + 1;
    else high = middle;
  }
  return low;
}

/**
 * @param {Times} times
 * @returns {{framesPerS: number, isConstant: boolean}} The mean, if it is not constant.
 */
export function rateOf({timesS, endS}) {
  const mean = timesS.length / (endS - timesS[0]);
  const constant = [Math.round(mean), Math.round(1.001 * mean) / 1.001].find(
    (rate) => rate > 0 && [...timesS, endS].every((timeS, frame) => Math.abs(timeS - timesS[0] - frame / rate) < ROUNDED_BY_S));
  return {framesPerS: constant ?? mean, isConstant: constant !== undefined};
}

/**
 * @param {Times} times
 * @param {number} offered
 * @returns {number}
 */
export function workersWorthStarting({timesS}, offered) {
  return Math.max(Math.min(offered, Math.floor(timesS.length / FEWEST_FRAMES_FOR_A_WORKER)), 1);
}

/**
 * Parts of equal length, as many for each worker.
 * @param {Times} times
 * @param {number} workers
 * @param {number} bitsPerS
 * @returns {import('./messages.js').Part[]}
 */
export function partsOf({timesS, endS}, workers, bitsPerS) {
  const fullPartS = Math.min(Math.max(8 * PART_BYTES / bitsPerS, SHORTEST_FULL_PART_S), LONGEST_PART_S);
  const count = Math.min(workers * Math.ceil((endS - timesS[0]) / fullPartS / workers), timesS.length);
  return Array.from({length: count}, (_, part) => {
    const [first, end] = [part, part + 1].map((edge) => Math.round(edge * timesS.length / count));
    let firstFrame = first;
    while (firstFrame > 0 && timesS[firstFrame] > timesS[first] - RUN_IN_S) --firstFrame;
    return {firstFrame, timesS: timesS.slice(firstFrame, end), runIn: first - firstFrame};
  });
}
