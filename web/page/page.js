// Wires the page's controls to the monitor.

import {Bench} from './bench.js';
import {complain, download, element} from './dom.js';
import {isSupported} from './flyback.js';
import {commandFor, linkFor, lookOfLink, monitorFileFor} from './look.js';
import {Projector, nextAnswer} from './projector.js';
import {Sound, startRecording} from './recorder.js';
import {openFile, openLive, openVideo, sizeOf} from './sources.js';
import {Stage, parseSize} from './stage.js';

/** @typedef {import('./sources.js').Source} Source */

const LOOK_KEYS = ['look.scanlines', 'look.mask', 'look.glow', 'look.curvature'];
const LINK_KEYS = ['link.kind', 'link.console', 'tape.speed'];
const AS_BUILT = '50';
const LOUPE_FACTOR = 8;
const LOUPE_STEP = 0.02;
const ADDRESS_WAITS_MS = 200;

/**
 * A fault in `work` is shown, in place of the last.
 * @param {string} id
 * @param {string} event
 * @param {(event: Event) => unknown} work
 */
function on(id, event, work) {
  element(id, HTMLElement).addEventListener(event, async (happened) => {
    try {
      await work(happened);
    } catch (fault) {
      complain(fault);
    }
  });
}

/**
 * @param {string} id
 * @param {string} text
 */
function setText(id, text) {
  const target = element(id, HTMLElement);
  if (target.textContent !== text) target.textContent = text;
}

/** @type {(id: string) => HTMLInputElement} */
const input = (id) => element(id, HTMLInputElement);

class Page {
  #look = lookOfLink(new URLSearchParams(location.search));
  #linkedSize = new URLSearchParams(location.search).get('size');
  #projector;
  #stage;
  #bench;
  #loupe = {x: 0.5, y: 0.5};
  #sourcesAskedFor = 0;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #addressTimer;
  /** @type {Sound | null} */
  #sound = null;
  /** @type {MediaRecorder | null} */
  #recorder = null;

  /**
   * @param {Worker} worker
   * @param {readonly string[]} presets
   */
  constructor(worker, presets) {
    this.#projector = new Projector(worker, (source) => this.#wishes(source), (...shown) => this.#show(...shown));
    this.#stage = new Stage(() => this.#projector.send());
    this.#bench = new Bench((...changes) => this.#projector.send(...changes));
    this.#followLink(presets);
    this.#wireSources();
    this.#wireMonitor();
    this.#wireLoupe();
    this.#wireKeeping();
    this.#wireTabs();
    const chosen = input('file').files?.[0];
    this.#use(chosen ? openFile(chosen) : openVideo('demo.mp4', 'demo.mp4', 'demo.mp4')).catch(complain);
  }

  /** @param {readonly string[]} presets */
  #followLink(presets) {
    const look = this.#look;
    if (!presets.includes(look.monitor)) {
      if (look.monitor !== '') complain(`The link names the preset "${look.monitor}", which does not exist.`);
      look.monitor = presets[0];
    }
    const choice = element('monitor', HTMLSelectElement);
    choice.append(...presets.map((name) => new Option(name, name)));
    choice.value = look.monitor;
    input('fill').checked = look.fill;
    input('portrait').checked = look.portrait;
    try {
      if (this.#linkedSize !== null) this.#stage.fixedSize = parseSize(this.#linkedSize);
    } catch (fault) {
      complain(fault);
    }
  }

  #reopen() {
    this.#projector.send({kind: 'open', look: structuredClone(this.#look)});
    if (input('loupe').checked) this.#moveLoupe(this.#loupe);
  }

  /** @param {Promise<Source>} coming */
  async #use(coming) {
    const turn = ++this.#sourcesAskedFor;
    const source = await coming;
    if (turn !== this.#sourcesAskedFor && this.#projector.source !== null) return source.close();
    source.stream?.getVideoTracks()[0].addEventListener('ended', () => complain(`The ${source.name} has stopped.`));
    this.#stage.tryFullSize();
    this.#reopen();
    this.#projector.connect(source);
    this.#sound?.follow(source);
  }

  /** @returns {Sound} */
  #soundNow() {
    this.#sound ??= new Sound();
    if (this.#projector.source) this.#sound.follow(this.#projector.source);
    return this.#sound;
  }

  #wireSources() {
    /** @type {(coming: Promise<Source>) => Promise<void>} */
    const choose = (coming) => {
      complain('');
      return this.#use(coming);
    };
    on('file', 'change', () => {
      const file = input('file').files?.[0];
      return file && choose(openFile(file));
    });
    window.addEventListener('dragover', (event) => event.preventDefault());
    window.addEventListener('drop', (event) => {
      event.preventDefault();
      const file = event.dataTransfer?.files[0];
      if (file) choose(openFile(file)).catch(complain);
    });
    for (const kind of /** @type {const} */ (['camera', 'screen'])) on(kind, 'click', () => choose(openLive(kind)));
    on('pause', 'click', () => {
      const video = this.#projector.source?.image;
      return video instanceof HTMLVideoElement && (video.paused ? video.play() : video.pause());
    });
    on('sound', 'change', () => this.#soundNow().switchSpeakers(input('sound').checked));
  }

  #wireMonitor() {
    const look = this.#look;
    on('monitor', 'change', () => {
      look.monitor = element('monitor', HTMLSelectElement).value;
      look.keys = Object.fromEntries(Object.entries(look.keys).filter(([key]) => LOOK_KEYS.includes(key)));
      this.#reopen();
    });
    for (const key of LOOK_KEYS) {
      on(key, 'input', () => {
        look.keys[key] = input(key).value;
        this.#projector.send({kind: 'set', key, value: look.keys[key]});
      });
    }
    for (const key of LINK_KEYS) {
      on(key, 'change', () => {
        look.keys[key] = element(key, HTMLSelectElement).value;
        if (look.keys[key] === 'rgb') Object.assign(look.keys, {'link.console': 'none', 'tape.speed': 'off'});
        this.#reopen();
      });
    }
    for (const name of /** @type {const} */ (['fill', 'portrait'])) {
      on(name, 'change', () => {
        look[name] = input(name).checked;
        this.#reopen();
      });
    }
    on('before', 'input', () => this.#projector.send());
    on('buttons', 'click', ({target}) => {
      if (!(target instanceof HTMLButtonElement)) return;
      this.#projector.send({kind: 'press', button: /** @type {import('./flyback.js').Button} */ (target.value)});
    });
    on('factory', 'click', () => this.#reopen());
  }

  /** @param {{x: number, y: number}} place As shares of the picture. */
  #moveLoupe({x, y}) {
    /** @type {(share: number) => number} */
    const within = (share) => Math.min(Math.max(share, 0), 1);
    this.#loupe = {x: within(x), y: within(y)};
    const zoom = input('loupe').checked ? `${LOUPE_FACTOR}@${within(x).toFixed(4)},${within(y).toFixed(4)}` : '1';
    this.#projector.send({kind: 'option', name: 'zoom', value: zoom});
  }

  #wireLoupe() {
    const {canvas} = this.#stage;
    on('loupe', 'change', () => this.#moveLoupe(this.#loupe));
    canvas.addEventListener('pointermove', ({offsetX, offsetY}) => {
      if (input('loupe').checked) this.#moveLoupe({x: offsetX / canvas.clientWidth, y: offsetY / canvas.clientHeight});
    });
    canvas.addEventListener('keydown', (event) => {
      const step = {ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1]}[event.key];
      if (!step || !input('loupe').checked) return;
      event.preventDefault();
      this.#moveLoupe({x: this.#loupe.x + LOUPE_STEP * step[0], y: this.#loupe.y + LOUPE_STEP * step[1]});
    });
  }

  /** @returns {string} */
  #stem() {
    return `${(this.#projector.source?.name ?? 'flyback').replace(/\.[^.]*$/, '')}-crt`;
  }

  #wireKeeping() {
    const {canvas} = this.#stage;
    on('save-png', 'click', () => canvas.toBlob((png) => png && download(png, `${this.#stem()}.png`)));
    on('save-toml', 'click', () => {
      download(new Blob([monitorFileFor(this.#look)], {type: 'application/toml'}), 'my-monitor.toml');
    });
    on('record', 'click', () => {
      this.#recorder?.stop();
      this.#recorder = this.#recorder ? null : startRecording(canvas, this.#soundNow(), this.#stem());
      this.#projector.keepsDrawing = this.#recorder !== null;
      this.#projector.send();
      setText('record', this.#recorder ? 'Stop, and save the video' : 'Record a video');
    });
  }

  #wireTabs() {
    const names = ['look', 'bench'];
    /** @type {(chosen: string) => void} */
    const open = (chosen) => {
      for (const name of names) {
        element(name, HTMLElement).hidden = name !== chosen;
        element(`${name}-tab`, HTMLElement).setAttribute('aria-selected', `${name === chosen}`);
      }
      element('scope', HTMLElement).hidden = chosen !== 'bench';
      element(`${chosen}-tab`, HTMLElement).focus();
      this.#projector.send();
    };
    names.forEach((name, index) => {
      on(`${name}-tab`, 'click', () => open(name));
      on(`${name}-tab`, 'keydown', (event) => {
        if (event instanceof KeyboardEvent && /^Arrow(Left|Right)$/.test(event.key)) open(names[1 - index]);
      });
    });
  }

  /**
   * A recording keeps its size.
   * @param {Source} source
   * @returns {Pick<import('./messages.js').Request, 'width' | 'height' | 'bench'>}
   */
  #wishes(source) {
    const own = sizeOf(source);
    const aspect = this.#look.fill ? own.width / own.height : this.#look.portrait ? 3 / 4 : 4 / 3;
    const {width, height} = this.#recorder ? this.#stage.canvas : this.#stage.sizeFor(aspect);
    return {width, height, bench: element('bench', HTMLElement).hidden ? null : this.#bench.request()};
  }

  /**
   * @param {import('./messages.js').Drawn} drawn
   * @param {Source} source
   * @param {boolean} isStale
   */
  #show(drawn, source, isStale) {
    const stage = this.#stage;
    stage.show(drawn.picture);
    const before = input('before').valueAsNumber / 100;
    if (before > 0) stage.showSource(source.image, sizeOf(source), before);
    if (this.#projector.isPlaying && !this.#recorder) stage.noteCost(drawn.costMs);
    if (drawn.traces.length > 0) this.#bench.show(drawn);
    stage.canvas.dataset.memoryBytes = `${drawn.memoryBytes}`;

    const {mode, picture} = drawn;
    setText('status', `${source.name}, scanned as ${mode.width}x${mode.height}${mode.interlaced ? 'i' : ''} at `
      + `${mode.lineKhz.toFixed(1)} kHz, drawn at ${picture.width}x${picture.height}`
      + (stage.isReduced ? ', which is smaller since this machine is too slow for more.' : '.'));
    setText('pause', this.#projector.isPlaying ? 'Pause' : 'Play');
    element('pause', HTMLButtonElement).disabled = source.image instanceof ImageBitmap;
    if (isStale) return;
    this.#look.keys = drawn.keys;
    for (const key of LINK_KEYS) {
      const list = element(key, HTMLSelectElement);
      if (list.value !== drawn.link[key]) list.value = drawn.link[key];
    }
    this.#showLook(source);
  }

  /** @param {Source} source */
  #showLook(source) {
    const look = this.#look;
    const command = commandFor(look, source.input, this.#stem() + (source.image instanceof ImageBitmap ? '.png' : '.mp4'));
    for (const key of LOOK_KEYS) {
      input(key).value = look.keys[key] ?? AS_BUILT;
      const shown = input(key).nextElementSibling;
      if (shown && shown.textContent !== input(key).value) shown.textContent = input(key).value;
    }
    const field = element('command', HTMLTextAreaElement);
    if (field.value === command) return;
    field.value = command;
    const query = linkFor(look);
    if (this.#stage.fixedSize && this.#linkedSize) query.set('size', this.#linkedSize);
    element('link', HTMLAnchorElement).href = `?${query}`;
    // Some browsers allow only so many of these a minute.
    clearTimeout(this.#addressTimer);
    this.#addressTimer = setTimeout(() => history.replaceState(null, '', `?${query}`), ADDRESS_WAITS_MS);
  }
}

async function start() {
  if (!isSupported()) throw new Error('This browser lacks WebAssembly SIMD, which the monitor needs. A newer one has it.');
  const worker = new Worker(new URL('worker.js', import.meta.url), {type: 'module'});
  const answer = await nextAnswer(worker);
  if (answer.kind === 'failed') throw new Error(answer.message);
  if (answer.kind === 'ready') new Page(worker, answer.presets);
}

start().catch((fault) => {
  setText('status', '');
  complain(fault);
});
