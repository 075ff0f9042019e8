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

/**
 * @param {Blob} file
 * @returns {Promise<ImageDecoder | null>} Null if it is not an animation, or the browser cannot take it apart.
 */
export async function openAnimation(file) {
  const type = await animatableType(file);
  if (!type || typeof ImageDecoder === 'undefined' || !await ImageDecoder.isTypeSupported(type)) return null;
  const decoder = new ImageDecoder({type, data: await file.arrayBuffer()});
  const isRead = await Promise.all([decoder.tracks.ready, decoder.completed]).then(() => true, () => false);
  if (isRead && (decoder.tracks.selectedTrack?.frameCount ?? 0) > 1) return decoder;
  decoder.close();
  return null;
}

/**
 * A file that is cut short ends at its last whole frame.
 * @param {ImageDecoder} decoder
 * @returns {Promise<{timesS: number[], endS: number}>}
 */
export async function timesOfAnimation(decoder) {
  const timesS = [];
  let endUs = 0;
  for (let frameIndex = 0; frameIndex < (decoder.tracks.selectedTrack?.frameCount ?? 0); ++frameIndex) {
    const image = (await decoder.decode({frameIndex}).catch(() => null))?.image;
    if (!image) break;
    timesS.push(endUs / 1e6);
    const lastsUs = image.duration ?? 0;
    endUs += lastsUs > LONGEST_UNMEANT_US ? lastsUs : USUAL_FRAME_US;
    image.close();
  }
  return {timesS, endS: endUs / 1e6};
}
