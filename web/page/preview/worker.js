// Runs one copy of the preview's monitor.

import {load} from '../flyback.js';
import {FrameReader} from '../frame_reader.js';
import {messageOf, serve} from '../remote.js';
import {monitorFor, repeatWrites, writeRegister} from '../tuning.js';

/** @typedef {import('../flyback.js').Monitor} Monitor */
/** @typedef {import('../look.js').Write} Write */
/** @typedef {import('./messages.js').Change} Change */
/** @typedef {import('./messages.js').Request} Request */

const SUBADDRESSES = 0x21;
// With more, a frame still shows after two fields.
const MOST_SHORT_AFTERGLOW = 0.03;

/**
 * A console or a tape makes an RGB link composite.
 * @param {Monitor} monitor
 * @returns {Record<string, string>}
 */
function linkInUse(monitor) {
  const [kind, machine, speed] = ['link.kind', 'link.console', 'tape.speed'].map((key) => monitor.get(key));
  const isMadeComposite = kind === 'rgb' && (machine !== 'none' || speed !== 'off');
  return {'link.kind': isMadeComposite ? 'composite' : kind, 'link.console': machine, 'tape.speed': speed};
}

export class Previewer {
  /** @type {import('../flyback.js').Flyback | undefined} */
  #flyback;
  /** @type {Monitor | undefined} */
  #opened;
  #reader = new FrameReader();
  /** @type {string[]} */
  #faults = [];
  #commentary = '';
  #lines = 'auto';
  /** @type {Write[]} */
  #writes = [];
  /** @type {Pick<import('./messages.js').Drawn, 'preamp' | 'link' | 'usualSize' | 'hasLongAfterglow'> | null} */
  #facts = null;

  /**
   * @param {WebAssembly.Module} module
   * @returns {Promise<readonly string[]>} The presets.
   */
  async start(module) {
    this.#flyback = await load(module);
    return this.#flyback.presets;
  }

  /** @returns {Monitor} */
  get #monitor() {
    if (!this.#opened) throw new Error('no monitor is open');
    return this.#opened;
  }

  /**
   * A bad part of a link leaves the rest to work.
   * @param {() => void} work
   * @returns {boolean} Whether it succeeded.
   */
  #attempt(work) {
    try {
      work();
      return true;
    } catch (fault) {
      this.#faults.push(messageOf(fault));
      return false;
    }
  }

  /**
   * @param {Extract<Change, {kind: 'open'}>} change
   * @param {() => void} expose
   */
  #open({look, framesPerS}, expose) {
    if (!this.#flyback) throw new Error('the worker has not been started');
    this.#opened?.close();
    this.#lines = look.lines;
    const monitor = this.#opened = monitorFor(this.#flyback, look, framesPerS, (name, work) => {
      if (!this.#attempt(work) && name === 'lines') this.#lines = 'auto';
    });
    [this.#writes, this.#commentary] = [look.writes, ''];
    repeatWrites(monitor, look.writes, expose);
  }

  /**
   * @param {Change} change
   * @param {() => void} expose
   */
  #apply(change, expose) {
    if (change.kind === 'open' || change.kind === 'set') this.#facts = null;
    if (change.kind === 'open') return this.#open(change, expose);
    const monitor = this.#monitor;
    if (change.kind === 'set') monitor.set(change.key, change.value);
    if (change.kind === 'zoom') monitor.setOption('zoom', change.value);
    if (change.kind === 'afresh') monitor.startAfresh();
    // The copies last drew at different times, and the menu's timers and an auto size must be alike in all.
    if (change.kind === 'press' || change.kind === 'write') expose();
    if (change.kind === 'press') monitor.press(change.button);
    if (change.kind === 'write') {
      this.#commentary = writeRegister(monitor, change.write);
      this.#writes = [...this.#writes.filter(({name}) => name !== change.write.name), change.write];
    }
  }

  /**
   * @param {Request} request
   * @returns {ImageData} Its frame.
   */
  #prepare({changes, frame, timeS, size}) {
    const pixels = this.#reader.take(frame);
    /** @type {Monitor | undefined} */
    let exposed;
    const expose = () => {
      if (exposed !== this.#monitor) this.#monitor.expose(pixels, timeS, size);
      exposed = this.#monitor;
    };
    for (const change of changes) this.#attempt(() => this.#apply(change, expose));
    return pixels;
  }

  /**
   * For a frame that another copy draws, and tells of any fault in.
   * @param {Request} request
   */
  follow(request) {
    const pixels = this.#prepare(request);
    this.#attempt(() => this.#monitor.expose(pixels, request.timeS, request.size));
    this.#faults = [];
  }

  /**
   * @param {Request} request
   * @returns {import('./messages.js').Drawn}
   */
  draw(request) {
    const startedMs = performance.now();
    const {timeS, spare, size: {width, height}, bench} = request;
    const pixels = this.#prepare(request);
    const monitor = this.#monitor;
    const picture = spare?.width === width && spare.height === height ? spare : new ImageData(width, height);
    monitor.show(pixels, timeS, picture);

    const mode = monitor.mode();
    /** @type {(probe: string) => Float32Array} */
    const trace = (probe) => monitor.scope(probe, Math.round((bench?.line ?? 0) * (mode.height / (mode.interlaced ? 2 : 1) - 1)));
    /** @type {(address: number) => (number | null)[]} */
    const written = (address) => Array.from({length: SUBADDRESSES}, (_, at) => monitor.lastWritten(address, at));
    // The firmware may have written over one.
    this.#writes = this.#writes.filter(({address, subaddress, firstBit, bits, code}) => (
      ((monitor.lastWritten(address, subaddress) ?? 0) >> firstBit & 2 ** bits - 1) === code));
    this.#facts ??= {
      preamp: monitor.get('preamp.chip'),
      link: linkInUse(monitor),
      usualSize: monitor.usualSize(),
      hasLongAfterglow: ['red', 'green', 'blue'].some(
        (colour) => Number(monitor.get(`phosphor.afterglow_${colour}`)) > MOST_SHORT_AFTERGLOW),
    };
    return {
      ...this.#facts,
      picture,
      transfer: [picture.data.buffer],
      faults: this.#faults.splice(0),
      look: {keys: monitor.changes(), lines: this.#lines, writes: this.#writes},
      mode,
      noteOnLines: monitor.noteOnLines(),
      menuIsOpen: monitor.menuIsOpen(),
      commentary: this.#commentary,
      traces: bench?.probes.map(trace) ?? [],
      registers: Object.fromEntries(bench?.addresses.map((address) => [address, written(address)]) ?? []),
      costMs: performance.now() - startedMs,
    };
  }
}

serve(new Previewer());
