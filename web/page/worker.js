// Runs the monitor, off the page's own thread.

import {load} from './flyback.js';

/** @typedef {import('./messages.js').Answer} Answer */
/** @typedef {import('./messages.js').Change} Change */
/** @typedef {import('./messages.js').Request} Request */

const SUBADDRESSES = 0x21;

/**
 * @param {unknown} fault
 * @returns {string}
 */
function messageOf(fault) {
  return fault instanceof Error ? fault.message : String(fault);
}

class Host {
  #flyback;
  #monitor;
  #preset;
  #reader = /** @type {OffscreenCanvasRenderingContext2D} */ (
    new OffscreenCanvas(1, 1).getContext('2d', {willReadFrequently: true, alpha: false}));
  /** @type {string[]} */
  #faults = [];
  #commentary = '';

  /** @param {import('./flyback.js').Flyback} flyback */
  constructor(flyback) {
    this.#flyback = flyback;
    this.#preset = flyback.presets[0];
    this.#monitor = flyback.open();
  }

  /**
   * A bad part of a link leaves the rest to work.
   * @param {() => void} work
   */
  #attempt(work) {
    try {
      work();
    } catch (fault) {
      this.#faults.push(messageOf(fault));
    }
  }

  /** @param {import('./look.js').Look} look */
  #open(look) {
    const monitor = this.#flyback.open(look.monitor);
    this.#monitor.close();
    [this.#monitor, this.#preset, this.#commentary] = [monitor, look.monitor, ''];
    for (const [key, value] of Object.entries(look.keys)) this.#attempt(() => monitor.set(key, value));
    monitor.setOption('pixels', 'usual');
    monitor.setOption('fill', look.fill);
    monitor.setOption('portrait', look.portrait);
  }

  /** @param {Change} change */
  #apply(change) {
    const monitor = this.#monitor;
    if (change.kind === 'open') this.#open(change.look);
    if (change.kind === 'set') monitor.set(change.key, change.value);
    if (change.kind === 'option') monitor.setOption(change.name, change.value);
    if (change.kind === 'press') monitor.press(change.button);
    if (change.kind === 'write') {
      const {address, subaddress, firstBit, bits, code} = change;
      const others = (monitor.lastWritten(address, subaddress) ?? 0) & ~((2 ** bits - 1) << firstBit);
      const {bytes, commentary} = monitor.i2c(address, [subaddress, others | code << firstBit]);
      this.#commentary = bytes === null ? 'The chip did not acknowledge that.' : commentary;
    }
  }

  /**
   * A console or a tape makes an RGB link composite.
   * @returns {Record<string, string>}
   */
  #linkInUse() {
    const [kind, machine, speed] = ['link.kind', 'link.console', 'tape.speed'].map((key) => this.#monitor.get(key));
    const isMadeComposite = kind === 'rgb' && (machine !== 'none' || speed !== 'off');
    return {'link.kind': isMadeComposite ? 'composite' : kind, 'link.console': machine, 'tape.speed': speed};
  }

  /**
   * Over black.
   * @param {ImageBitmap} frame
   * @returns {ImageData}
   */
  #pixelsOf(frame) {
    const {width, height} = frame;
    const {canvas} = this.#reader;
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, {width, height});
    this.#reader.fillRect(0, 0, width, height);
    this.#reader.drawImage(frame, 0, 0);
    frame.close();
    return this.#reader.getImageData(0, 0, width, height);
  }

  /**
   * @param {Request} request
   * @returns {import('./messages.js').Drawn}
   */
  draw({changes, frame, timeS, spare, width, height, bench}) {
    const startedMs = performance.now();
    for (const change of changes) this.#attempt(() => this.#apply(change));
    const monitor = this.#monitor;
    const picture = spare?.width === width && spare.height === height ? spare : new ImageData(width, height);
    monitor.show(this.#pixelsOf(frame), timeS, picture);
    const mode = monitor.mode();
    /** @type {(probe: string) => Float32Array} */
    const trace = (probe) => monitor.scope(probe, Math.round((bench?.line ?? 0) * (mode.height / (mode.interlaced ? 2 : 1) - 1)));
    /** @type {(address: number) => (number | null)[]} */
    const written = (address) => Array.from({length: SUBADDRESSES}, (_, at) => monitor.lastWritten(address, at));
    return {
      picture,
      faults: this.#faults.splice(0),
      monitor: this.#preset,
      preamp: monitor.get('preamp.chip'),
      keys: monitor.changes(),
      link: this.#linkInUse(),
      mode,
      costMs: performance.now() - startedMs,
      memoryBytes: this.#flyback.memoryBytes(),
      commentary: this.#commentary,
      traces: bench?.probes.map(trace) ?? [],
      registers: Object.fromEntries(bench?.addresses.map((address) => [address, written(address)]) ?? []),
    };
  }
}

/**
 * @param {Answer} answer
 * @param {Transferable[]} transfer
 */
function reply(answer, transfer = []) {
  self.postMessage(answer, {transfer});
}

load().then((flyback) => {
  const host = new Host(flyback);
  self.addEventListener('message', ({data}) => {
    try {
      const drawn = host.draw(data);
      reply({kind: 'drawn', ...drawn}, [drawn.picture.data.buffer]);
    } catch (fault) {
      reply({kind: 'failed', message: messageOf(fault)});
    }
  });
  reply({kind: 'ready', presets: flyback.presets});
}).catch((fault) => reply({kind: 'failed', message: `The monitor cannot run in this browser: ${messageOf(fault)}`}));
