// Sizes, times and amounts, to and from text.

/** @typedef {import('./flyback.js').Size} Size */

export const LONGEST_SIDE = 4096;
const LEAST_SIDE = 16;

/**
 * @param {string} text
 * @returns {Size}
 */
export function parseSize(text) {
  const [width, height] = (/^(\d+)x(\d+)$/.exec(text) ?? []).slice(1).map(Number);
  if (Math.min(width, height) >= LEAST_SIDE && Math.max(width, height) <= LONGEST_SIDE) return {width, height};
  throw new Error(`The link's size must be WxH, from ${LEAST_SIDE} to ${LONGEST_SIDE} on a side, not "${text}".`);
}

/** @type {(size: Size) => string} */
export const sizeText = ({width, height}) => `${width}x${height}`;

/**
 * @param {Size | number} choice A size, or the length of the shorter side.
 * @param {Size} usual Gives the shape, in the second case.
 * @returns {Size}
 */
export function chosenSize(choice, usual) {
  if (typeof choice !== 'number') return choice;
  /** @type {(side: number) => number} */
  const scaled = (side) => 2 * Math.round(side * choice / Math.min(usual.width, usual.height) / 2);
  return {width: scaled(usual.width), height: scaled(usual.height)};
}

/**
 * @param {number} timeS
 * @returns {string} Such as 0:07 or 1:02:03.
 */
export function clockText(timeS) {
  const [hours, minutes, seconds] = [timeS / 3600, timeS / 60 % 60, timeS % 60].map(Math.floor);
  /** @type {(count: number) => string} */
  const padded = (count) => `${count}`.padStart(2, '0');
  return hours > 0 ? `${hours}:${padded(minutes)}:${padded(seconds)}` : `${minutes}:${padded(seconds)}`;
}

/**
 * @param {number} bytes
 * @returns {string}
 */
export function bytesText(bytes) {
  if (bytes < 1e6) return `${Math.ceil(bytes / 1e3)} kB`;
  return bytes >= 1e9 ? `${(bytes / 1e9).toFixed(1)} GB` : `${(bytes / 1e6).toFixed(bytes < 1e7 ? 1 : 0)} MB`;
}
