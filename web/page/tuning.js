// From a look to a monitor, in a worker. The preview and all that is saved go through here, so they cannot differ.

/** @typedef {import('./flyback.js').Monitor} Monitor */
/** @typedef {import('./look.js').Write} Write */

/**
 * @param {import('./flyback.js').Flyback} flyback
 * @param {import('./look.js').Look} look
 * @param {number} framesPerS The source's, or 0.
 * @param {(name: string, work: () => void) => void} attempt Runs each step that a link's text can make fail.
 * @returns {Monitor}
 */
export function monitorFor(flyback, look, framesPerS, attempt = (_, work) => work()) {
  const monitor = flyback.open(look.monitor);
  for (const [key, value] of Object.entries(look.keys)) attempt(key, () => monitor.set(key, value));
  monitor.setFrameRate(framesPerS);
  monitor.setOption('pixels', 'usual');
  for (const name of /** @type {const} */ (['fill', 'portrait', 'zoom'])) monitor.setOption(name, look[name]);
  attempt('lines', () => monitor.setOption('lines', look.lines));
  return monitor;
}

/**
 * @param {Monitor} monitor
 * @param {Write} write
 * @returns {string} What the chip made of it.
 */
export function writeRegister(monitor, {address, subaddress, firstBit, bits, code}) {
  const others = (monitor.lastWritten(address, subaddress) ?? 0) & ~((2 ** bits - 1) << firstBit);
  const {bytes, commentary} = monitor.i2c(address, [subaddress, others | code << firstBit]);
  return bytes === null ? 'The chip did not acknowledge that.' : commentary;
}

/**
 * The firmware sets the registers as the monitor comes on, so the bench's writes have to follow that.
 * @param {Monitor} monitor Not yet shown a frame.
 * @param {Write[]} writes
 * @param {() => void} exposeFirstFrame
 */
export function repeatWrites(monitor, writes, exposeFirstFrame) {
  if (writes.length === 0) return;
  exposeFirstFrame();
  for (const write of writes) writeRegister(monitor, write);
  monitor.startAfresh();
}
