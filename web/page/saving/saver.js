// Saves a film, in a worker that starts one more for each core:
//
//   file -+-> part 0: decode -> monitor -> 4:2:0 -> encode -+
//         +-> part 1: ...                                   +-> in order -> MP4 or WebM -> disk
//         +-> sound ----------------------------------------+

import {Remote, serve, tell} from '../remote.js';
import {sizeText} from '../units.js';
import {chooseEncoding} from './encoding.js';
import {openFilm} from './film.js';
import {partsOf, rateOf, workersWorthStarting} from './parts.js';
import {openScratch} from './scratch.js';
import {soundFor} from './sound.js';
import {Writer} from './writer.js';

/** @typedef {Remote<import('./part_worker.js').PartWorker>} PartRemote */

// For the sound, and an encoder that overshoots.
const ROOM_TO_SPARE = 1.1;

/**
 * Each worker takes the next part when it is free, and has at most two that are not yet written.
 * @param {PartRemote[]} workers
 * @param {import('./messages.js').Part[]} parts
 * @param {import('./messages.js').Encoding} encoding
 * @param {Writer} writer
 */
async function encodeAll(workers, parts, encoding, writer) {
  const untaken = parts.values();
  let allWritten = Promise.resolve();
  await Promise.all(workers.map(async (worker) => {
    let ownWritten = Promise.resolve();
    for (const part of untaken) {
      const [coming, before] = [worker.call('encode', {part, encoding}), ownWritten];
      ownWritten = allWritten = allWritten.then(async () => writer.add(await coming));
      ownWritten.catch(() => {}); // It is awaited later.
      await Promise.all([coming, before]);
    }
    await ownWritten;
  }));
}

export class Saver {
  /**
   * It tells its Progress.
   * @param {import('./messages.js').FilmJob} job
   * @returns {Promise<import('./messages.js').SavedFilm>}
   */
  async save(job) {
    const film = await openFilm(job);
    const times = await film.times();
    const [frames, firstFrameS] = [times.timesS.length, times.timesS[0]];
    if (frames === 0) throw new Error(`${job.name} has no frames.`);
    const {framesPerS, isConstant} = rateOf(times);

    /** @type {import('./messages.js').Progress} */
    const progress = {framesDone: 0, frames, notes: []};
    const countFrame = () => tell({...progress, framesDone: ++progress.framesDone});
    /** @type {PartRemote[]} */
    const workers = Array.from({length: workersWorthStarting(times, job.workers)},
      () => new Remote(new URL('part_worker.js', import.meta.url), countFrame));
    const [asked] = await Promise.all(workers.map((worker) => worker.call('prepare', {job, framesPerS, firstFrameS})));
    const size = {width: asked.width + asked.width % 2, height: asked.height + asked.height % 2};
    if (sizeText(size) !== sizeText(asked)) progress.notes.push(`A video's sides must be even, so it is ${sizeText(size)}.`);

    const encoding = await chooseEncoding(size, framesPerS);
    const originS = Math.max(Math.min(firstFrameS, await film.sounds[0]?.getFirstTimestamp() ?? Infinity), 0);
    const {sound, notes} = await soundFor(film.sounds, encoding.container, originS);
    progress.notes.push(...notes);
    const scratch = await openScratch(job.scratchName, ROOM_TO_SPARE * encoding.bitsPerS / 8 * (times.endS - originS));
    // A rate would move the frames onto its own ticks from 0.
    const frameRate = isConstant && firstFrameS === originS ? framesPerS : undefined;
    const edgesS = [...times.timesS, times.endS].map((timeS) => Math.max(timeS - originS, 0));
    const writer = new Writer({encoding, edgesS, frameRate, sound, scratch});
    await writer.start();
    tell(progress);

    await encodeAll(workers, partsOf(times, workers.length, encoding.bitsPerS), encoding, writer);
    await writer.finish();
    const lost = frames - writer.framesWritten;
    if (lost > 0) progress.notes.push(`This browser could not convert ${lost} of the ${frames} frames, which are left out.`);
    return {file: await scratch.finish(), container: encoding.container, size, frames: frames - lost, notes: progress.notes};
  }
}

serve(new Saver());
