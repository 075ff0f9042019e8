// Joins the page's parts: the source, the look, the preview and what is saved.

import {Bench} from './bench/bench.js';
import {BenchChanges} from './bench/changes.js';
import {complain, element, input, on, setText} from './dom.js';
import {compile, isSupported} from './flyback.js';
import {lookOfLink} from './look.js';
import {wireSources} from './panel/choosing.js';
import {Controls} from './panel/controls.js';
import {Keys} from './panel/keys.js';
import {Loupe} from './panel/loupe.js';
import {Presets} from './panel/presets.js';
import {Saving} from './panel/saving.js';
import {Sharing} from './panel/sharing.js';
import {wireTabs} from './panel/tabs.js';
import {Transport} from './panel/transport.js';
import {Crew} from './preview/crew.js';
import {Pace} from './preview/pace.js';
import {Projector} from './preview/projector.js';
import {Stage} from './preview/stage.js';
import {sizeOf} from './sources/sources.js';
import {parseSize, sizeText} from './units.js';

/** @typedef {import('./preview/messages.js').Change} Change */
/** @typedef {import('./sources/sources.js').Source} Source */

// Each worker has a monitor's memory, and in saving a decoder and an encoder too.
const MOST_WORKERS = 16;
const MOST_PREVIEW_WORKERS = 8;

/**
 * @template T
 * @param {string | null} text
 * @param {(text: string) => T} parse
 * @returns {T | null} Null if the address has none, or a bad one, which is told.
 */
function fromAddress(text, parse) {
  try {
    return text === null ? null : parse(text);
  } catch (fault) {
    complain(fault);
    return null;
  }
}

/**
 * @param {string} text
 * @returns {number}
 */
function parseWorkers(text) {
  if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= MOST_WORKERS) return Number(text);
  throw new Error(`The link's workers must be 1 to ${MOST_WORKERS}, not "${text}".`);
}

class Page {
  #look;
  #crew;
  #pace = new Pace();
  #projector;
  #stage;
  #transport = new Transport();
  #controls;
  #presets;
  #keys;
  #bench;
  #benchChanges;
  #saving;
  #sharing;

  /**
   * @param {URLSearchParams} query
   * @param {{module: WebAssembly.Module, crew: Crew, presets: readonly string[], workers: number}} engine
   */
  constructor(query, {module, crew, presets, workers}) {
    const look = this.#look = lookOfLink(query);
    const fixedSize = fromAddress(query.get('size'), parseSize);
    /** @type {(...changes: Change[]) => void} */
    const send = (...changes) => this.#projector.send(...changes);
    const [redraw, reopen] = [() => send(), () => this.#reopen()];
    this.#crew = crew;
    this.#projector = new Projector(crew, (source) => this.#wishes(source), (...shown) => this.#show(...shown));
    this.#stage = new Stage(fixedSize, redraw);
    this.#controls = new Controls(look, presets, send, reopen);
    this.#presets = new Presets(module, presets);
    this.#bench = new Bench(send);
    this.#benchChanges = new BenchChanges(look, reopen);
    this.#saving = new Saving({module, look, workers, fixedSize, source: () => this.#projector.source});
    this.#sharing = new Sharing(look, fixedSize ? {size: sizeText(fixedSize)} : {});
    const loupe = new Loupe(this.#stage.canvas, (value) => send({kind: 'zoom', value: look.zoom = value}));
    this.#keys = new Keys((...buttons) => buttons.forEach((button) => send({kind: 'press', button})), loupe, this.#transport);
    on('size', 'change', redraw);
    wireTabs(redraw);
    wireSources((source) => {
      this.#projector.connect(source);
      this.#transport.connect(source);
      reopen();
    });
  }

  #reopen() {
    this.#projector.send({kind: 'open', look: structuredClone(this.#look), framesPerS: this.#projector.source?.framesPerS ?? 0});
  }

  /**
   * @param {Source} source
   * @returns {import('./preview/messages.js').Wishes}
   */
  #wishes(source) {
    const [own, {width, height}] = [sizeOf(source), this.#stage.canvas];
    const aspect = this.#look.fill ? own.width / own.height : this.#look.portrait ? 3 / 4 : 4 / 3;
    const share = this.#projector.isPlaying ? this.#pace.share : 1;
    return {
      size: this.#saving.isRecording ? {width, height} : this.#stage.sizeFor(aspect, share),
      bench: element('bench', HTMLElement).hidden ? null : this.#bench.request(),
    };
  }

  /**
   * @param {import('./preview/messages.js').Drawn} drawn
   * @param {Source} source
   * @param {boolean} isStale
   */
  #show(drawn, source, isStale) {
    const [stage, {mode, picture}] = [this.#stage, drawn];
    stage.show(picture);
    const before = input('before').valueAsNumber / 100;
    if (before > 0) stage.showSource(source.image, sizeOf(source), before);
    if (this.#projector.isPlaying && !this.#saving.isRecording) this.#pace.note(drawn.costMs / this.#crew.size);
    if (drawn.traces.length > 0) this.#bench.show(drawn);
    this.#transport.show();
    setText('lines-note', drawn.noteOnLines.replace(/^./, (first) => first.toUpperCase()));
    setText('status', `${source.name}, scanned as ${sizeText(mode)}${mode.interlaced ? 'i' : ''} at `
      + `${mode.lineKhz.toFixed(1)} kHz, drawn at ${sizeText(picture)}`
      + (stage.isReduced ? ' and enlarged: this machine is too slow for more. Pause or save for the full size.' : '.'));
    if (isStale) return;

    Object.assign(this.#look, drawn.look);
    this.#keys.menuIsOpen = drawn.menuIsOpen;
    this.#controls.show(drawn.link);
    this.#presets.show(this.#look.monitor);
    this.#benchChanges.show();
    this.#saving.show(source, drawn.usualSize);
    this.#sharing.show(source, this.#saving.unusualSize);
  }
}

async function start() {
  if (!isSupported()) throw new Error('This browser lacks WebAssembly SIMD, which the monitor needs. A newer one has it.');
  const query = new URLSearchParams(location.search);
  const workers = fromAddress(query.get('workers'), parseWorkers) ?? Math.min(navigator.hardwareConcurrency || 2, MOST_WORKERS);
  const crew = new Crew(Math.min(workers, MOST_PREVIEW_WORKERS));
  const module = await compile().catch((cause) => {
    throw new Error(`The monitor cannot run in this browser: ${cause.message}`, {cause});
  });
  new Page(query, {module, crew, presets: await crew.start(module), workers});
}

start().catch((fault) => {
  setText('status', '');
  complain(fault);
});
