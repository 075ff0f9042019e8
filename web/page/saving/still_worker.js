// Draws single pictures, each on a monitor that is new and warm, as `flyback render` does.

import {load} from '../flyback.js';
import {FrameReader} from '../frame_reader.js';
import {serve} from '../remote.js';
import {monitorFor, repeatWrites} from '../tuning.js';
import {chosenSize} from '../units.js';

/** @typedef {import('./messages.js').Job & {frame: ImageBitmap, framesPerS: number}} StillJob */

export class StillWorker {
  /** @type {Promise<import('../flyback.js').Flyback> | undefined} */
  #flyback;
  #reader = new FrameReader();

  /**
   * @param {StillJob} job
   * @returns {Promise<ImageData>}
   */
  async draw({module, look, size, frame, framesPerS}) {
    const monitor = monitorFor(await (this.#flyback ??= load(module)), look, framesPerS);
    try {
      const pixels = this.#reader.take(frame);
      monitor.lookAhead(pixels);
      const {width, height} = chosenSize(size, monitor.usualSize());
      const picture = new ImageData(width, height);
      repeatWrites(monitor, look.writes, () => monitor.expose(pixels, 0, picture));
      monitor.show(pixels, 0, picture);
      return picture;
    } finally {
      monitor.close();
    }
  }

  /**
   * @param {StillJob} job
   * @returns {Promise<{file: Blob, size: import('../flyback.js').Size}>}
   */
  async png(job) {
    const picture = await this.draw(job);
    const {width, height} = picture;
    const canvas = new OffscreenCanvas(width, height);
    canvas.getContext('2d', {alpha: false})?.putImageData(picture, 0, 0);
    return {file: await canvas.convertToBlob(), size: {width, height}};
  }
}

serve(new StillWorker());
