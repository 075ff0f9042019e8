// Any file that the page shows, as a film.

import {FrameReader} from '../frame_reader.js';
import {Animation} from '../sources/animation.js';
import {openContainer} from './container.js';

/** @typedef {import('./messages.js').Film} Film */

const STILL_LASTS_S = 5;
const STILL_FRAMES_PER_S = 30;

/**
 * @param {Film['times']} times
 * @param {(frame: number) => Promise<ImageData>} pixelsOf
 * @returns {Film}
 */
function filmOfPictures(times, pixelsOf) {
  return {
    aspect: null,
    sounds: [],
    times,
    async *glimpses() {
      yield await pixelsOf(0);
    },
    async *frames({firstFrame, timesS}) {
      for (const index of timesS.keys()) yield {index, pixels: await pixelsOf(firstFrame + index)};
    },
  };
}

/**
 * @param {import('./messages.js').FilmJob} job
 * @returns {Promise<Film>}
 */
export async function openFilm({kind, file, name}) {
  if (kind === 'film') return openContainer(file, name);
  const reader = new FrameReader();
  if (kind === 'still') {
    const pixels = reader.take(await createImageBitmap(file));
    const timesS = Array.from({length: STILL_LASTS_S * STILL_FRAMES_PER_S}, (_, frame) => frame / STILL_FRAMES_PER_S);
    return filmOfPictures(async () => ({timesS, endS: STILL_LASTS_S}), async () => pixels);
  }
  const animation = await Animation.open(file);
  if (animation === null) throw new Error(`This browser cannot decode ${name} frame by frame.`);
  return filmOfPictures(() => animation.times(), async (frame) => reader.take(await animation.frame(frame)));
}
