// The controls that save a picture or a video, and their progress.

import {complain, download, element, list, on, setText} from '../dom.js';
import {Remote} from '../remote.js';
import {startRecording} from '../saving/recorder.js';
import {KEPT_FOR_DOWNLOAD_MS, discardScratch, sweepScratch} from '../saving/scratch.js';
import {savedName} from '../sources/sources.js';
import {bytesText, chosenSize, clockText, parseSize, sizeText} from '../units.js';

/** @typedef {import('../flyback.js').Size} Size */
/** @typedef {import('../sources/sources.js').Source} Source */

const SHORTER_SIDES = [480, 720, 1080, 1440, 2160];
const USUAL_SIDE = 1080;
const TOLD_EVERY_MS = 250;
const JUDGED_AFTER_MS = 2000;

/** @returns {(progress: import('../saving/messages.js').Progress) => void} */
function progressShower() {
  const bar = element('progress', HTMLProgressElement);
  let [startedMs, toldMs] = [0, -Infinity];
  bar.removeAttribute('value');
  setText('saved', 'Reading the film…');
  return ({framesDone, frames, notes}) => {
    const nowMs = performance.now();
    if (framesDone <= 1) startedMs = nowMs;
    if (nowMs < toldMs + TOLD_EVERY_MS) return;
    toldMs = nowMs;
    bar.value = framesDone / frames;
    const leftS = (nowMs - startedMs) / 1000 * (frames - framesDone) / framesDone;
    const left = nowMs - startedMs > JUDGED_AFTER_MS ? `, about ${clockText(Math.ceil(leftS))} left` : '';
    setText('saved', [`Frame ${framesDone} of ${frames}${left}.`, ...notes].join(' '));
  };
}

export class Saving {
  #module;
  #look;
  #workers;
  #sizes = list('size');
  /** @type {Size} */
  #usualSize = {width: 1440, height: USUAL_SIDE};
  /** @type {(() => void) | null} */
  #stop = null;
  /** The canvas must then keep its size. */
  isRecording = false;

  /**
   * @param {object} page
   * @param {WebAssembly.Module} page.module
   * @param {import('../look.js').Look} page.look
   * @param {number} page.workers
   * @param {Size | null} page.fixedSize The address's, which is then chosen.
   * @param {() => Source | null} page.source
   */
  constructor({module, look, workers, fixedSize, source}) {
    this.#module = module;
    this.#look = look;
    this.#workers = workers;
    this.#sizes.append(...SHORTER_SIDES.map((side) => new Option('', `${side}`)));
    if (fixedSize) this.#sizes.append(new Option(sizeText(fixedSize), sizeText(fixedSize)));
    this.#sizes.value = fixedSize ? sizeText(fixedSize) : `${USUAL_SIDE}`;
    /** @type {(id: string, save: (source: Source) => Promise<void>) => void} */
    const wire = (id, save) => on(id, 'click', async () => {
      const shown = source();
      complain('');
      if (shown) await save(shown);
    });
    wire('save-png', (shown) => this.#savePicture(shown));
    wire('save-video', (shown) => this.#saveVideo(shown));
    on('stop', 'click', () => this.#stop?.());
    window.addEventListener('beforeunload', (event) => this.#stop && event.preventDefault());
    sweepScratch().catch(() => {}); // It is tried again at the next visit.
  }

  /** @returns {Size | number} */
  get #choice() {
    const {value} = this.#sizes;
    return value.includes('x') ? parseSize(value) : Number(value);
  }

  /** @returns {string | null} For the command. Null if it is the program's own. */
  get unusualSize() {
    return this.#choice === USUAL_SIDE ? null : sizeText(chosenSize(this.#choice, this.#usualSize));
  }

  /**
   * @param {Source} source
   * @param {Size} usualSize
   */
  show(source, usualSize) {
    this.#usualSize = usualSize;
    SHORTER_SIDES.forEach((side, index) => {
      const [option, text] = [this.#sizes.options[index], sizeText(chosenSize(side, usualSize))];
      if (option.text !== text) option.text = text;
    });
    setText('save-video', source.kind === 'live' ? 'Record a video' : 'Save a video');
  }

  /** @returns {import('../saving/messages.js').Job} */
  #job() {
    return {module: this.#module, look: structuredClone(this.#look), size: this.#choice};
  }

  /** @param {Source} source */
  async #savePicture(source) {
    const job = {...this.#job(), framesPerS: source.framesPerS, frame: await createImageBitmap(source.image)};
    /** @type {Remote<import('../saving/still_worker.js').StillWorker>} */
    const worker = new Remote(new URL('../saving/still_worker.js', import.meta.url));
    const {file, size} = await worker.call('png', job, [job.frame]).finally(() => worker.close());
    download(file, savedName(source, 'png'));
    if (!this.#stop) setText('saved', `Saved ${savedName(source, 'png')}: ${sizeText(size)}, ${bytesText(file.size)}.`);
  }

  /** @param {Source} source */
  async #saveVideo(source) {
    const [button, working] = [element('save-video', HTMLButtonElement), element('working', HTMLElement)];
    const hadFocus = document.activeElement === button;
    [button.disabled, working.hidden] = [true, false];
    if (hadFocus) element('stop', HTMLElement).focus();
    // A phone that goes to sleep would stop the work.
    const awake = navigator.wakeLock?.request().catch(() => null);
    try {
      const {contents, kind} = source;
      if (contents instanceof MediaStream) await this.#record(source, contents);
      else if (kind !== 'live') await this.#convert(source, {kind, file: contents});
    } catch (fault) {
      setText('saved', '');
      throw fault;
    } finally {
      const hasFocus = working.contains(document.activeElement);
      [this.#stop, this.isRecording, button.disabled, working.hidden] = [null, false, false, true];
      if (hasFocus) button.focus({preventScroll: true});
      (await awake)?.release();
    }
  }

  /**
   * @param {Source} source
   * @param {MediaStream} stream
   */
  async #record(source, stream) {
    const {stop, recorded} = startRecording(element('picture', HTMLCanvasElement), stream);
    [this.#stop, this.isRecording] = [stop, true];
    element('progress', HTMLProgressElement).removeAttribute('value');
    setText('saved', 'Recording the picture as it is shown. Stop saves it.');
    const {file, container} = await recorded;
    download(file, savedName(source, container));
    setText('saved', `Saved ${savedName(source, container)}: ${bytesText(file.size)}.`);
  }

  /**
   * @param {Source} source
   * @param {Pick<import('../saving/messages.js').FilmJob, 'kind' | 'file'>} film
   */
  async #convert(source, film) {
    if (typeof VideoEncoder === 'undefined') {
      throw new Error(isSecureContext ? 'This browser cannot encode video, since it lacks WebCodecs. A newer one has them.'
        : 'Browsers encode video only for a page that comes over HTTPS, or from localhost.');
    }
    const scratchName = crypto.randomUUID();
    const stopped = new Error('Stopped. Nothing was saved.');
    /** @type {Remote<import('../saving/saver.js').Saver>} */
    const saver = new Remote(new URL('../saving/saver.js', import.meta.url), progressShower());
    this.#stop = () => saver.close(stopped);
    source.player?.pause(); // The cores are needed.
    try {
      const {file, container, size, frames, notes} = await saver.call(
        'save', {...this.#job(), ...film, name: source.name, workers: this.#workers, scratchName});
      const name = savedName(source, container);
      download(file.slice(0, file.size, `video/${container}`), name);
      setText('saved', [`Saved ${name}: ${frames} frames of ${sizeText(size)}, ${bytesText(file.size)}.`, ...notes].join(' '));
      setTimeout(() => discardScratch(scratchName), KEPT_FOR_DOWNLOAD_MS);
    } catch (fault) {
      discardScratch(scratchName);
      if (fault !== stopped) throw fault;
      setText('saved', stopped.message);
    } finally {
      saver.close();
    }
  }
}
