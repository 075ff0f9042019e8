// Animated GIF, PNG and WebP, frame by frame. It works in a worker too.

/** @type {[type: string, signature: RegExp][]} */
const TYPES = [
  ['image/gif', /^GIF8/], ['image/png', /^.PNG/s], ['image/webp', /^RIFF....WEBP/s], ['image/avif', /^....ftypavis/s]];
// Browsers and FFmpeg agree that a frame of 10 ms or less means 100 ms.
const LONGEST_UNMEANT_US = 10_000;
const USUAL_FRAME_US = 100_000;

/**
 * By its contents, whatever its name says.
 * @param {Blob} file
 * @returns {Promise<string | undefined>} If it is of a type that can be animated.
 */
export async function animatableType(file) {
  const start = String.fromCharCode(...new Uint8Array(await file.slice(0, 12).arrayBuffer()));
  return TYPES.find(([, signature]) => signature.test(start))?.[0];
}

export class Animation {
  #init;
  #decoder;

  /** @param {ImageDecoderInit} init */
  constructor(init) {
    this.#init = init;
    this.#decoder = new ImageDecoder(init);
  }

  /**
   * @param {Blob} file
   * @returns {Promise<Animation | null>} Null if it is not an animation, or the browser cannot take it apart.
   */
  static async open(file) {
    const type = await animatableType(file);
    if (!type || typeof ImageDecoder === 'undefined' || !await ImageDecoder.isTypeSupported(type)) return null;
    const animation = new Animation({type, data: await file.arrayBuffer()});
    const {tracks, completed} = animation.#decoder;
    await Promise.all([tracks.ready, completed]).catch(() => {});
    if (animation.#frameCount > 1) return animation;
    animation.close();
    return null;
  }

  /** @returns {number} */
  get #frameCount() {
    return this.#decoder.tracks.selectedTrack?.frameCount ?? 0;
  }

  /**
   * @param {number} frameIndex
   * @returns {Promise<VideoFrame>} The caller closes it.
   */
  async frame(frameIndex) {
    const {image} = await this.#decoder.decode({frameIndex});
    if (image.displayWidth > 0) return image;
    // Firefox hands out the same object again, though it has been closed.
    this.#decoder.close();
    this.#decoder = new ImageDecoder(this.#init);
    return (await this.#decoder.decode({frameIndex})).image;
  }

  /**
   * A file that is cut short ends at its last whole frame.
   * @returns {Promise<{timesS: number[], endS: number}>}
   */
  async times() {
    const [timesS, count] = [/** @type {number[]} */ ([]), this.#frameCount];
    let endUs = 0;
    while (timesS.length < count) {
      const image = await this.frame(timesS.length).catch(() => null);
      if (!image) break;
      timesS.push(endUs / 1e6);
      const lastsUs = image.duration ?? 0;
      endUs += lastsUs > LONGEST_UNMEANT_US ? lastsUs : USUAL_FRAME_US;
      image.close();
    }
    return {timesS, endS: endUs / 1e6};
  }

  close() {
    this.#decoder.close();
  }
}
