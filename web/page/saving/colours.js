// The program takes ordinary video's codes as sRGB's, and takes a small film that names no matrix as BT.601. Browsers each
// do otherwise. Some hand over planes, which can be tagged again. Others hand over RGB, which has to be put right.

import {FrameReader} from '../frame_reader.js';

/** @typedef {import('./mediabunny.js').InputVideoTrack} InputVideoTrack */

/** @type {Record<string, {codec: string, base64: string} | undefined>} A frame of 200, 0, 200 in BT.601, with no tags. */
const PROBES = {
  avc: {codec: 'avc1.42c00a',
    base64: 'AAAAAWdCwArZBCbARAAAAwAEAAADAMg8SJkgAAAAAWjLg8sgAAABZYiECvEYoAAjexwABF4jgACPVJycnXXXXXXXXXXXXg=='},
  vp9: {codec: 'vp09.00.10.08', base64: 'gkmDQgAD8AP2ADgkHBhKAAAwYAAAZz///fAc/////5YA/////7asHUTAAA=='},
};
// In BT.709 the probe's green is 31.
const MOST_GREEN_IN_BT601 = 15;
// BT.709's matrix from RGB, and then BT.601's back.
const REMATRIX = [0.9136, 0.0785, 0.0079, -0.1050, 1.1722, -0.0671, 0.0096, 0.0322, 0.9582];

/**
 * @param {InputVideoTrack} track
 * @returns {Promise<boolean>}
 */
async function isHighDefinition(track) {
  return await track.getCodedWidth() >= 1280 || await track.getCodedHeight() > 576;
}

/**
 * @param {InputVideoTrack} track
 * @returns {Promise<VideoColorSpaceInit | null>} Null where the browser has to convert the colours, as for HDR.
 */
export async function tagsForPlanes(track) {
  const {matrix, primaries, fullRange} = await track.getColorSpace();
  if (await track.hasHighDynamicRange() || /2020|432/.test(`${primaries} ${matrix}`) || matrix === 'rgb') return null;
  const guess = await isHighDefinition(track) ? 'bt709' : 'smpte170m';
  return {matrix: matrix ?? guess, primaries: 'bt709', transfer: 'iec61966-2-1', fullRange};
}

/**
 * Only a trial tells, since the tags of such frames are not what they were converted by.
 * @param {InputVideoTrack} track
 * @returns {Promise<boolean>} Whether the browser's RGB is by BT.709, where the program's would be by BT.601.
 */
export async function rgbHasWrongMatrix(track) {
  const probe = PROBES[await track.getCodec() ?? ''];
  if (!probe || (await track.getColorSpace()).matrix || await isHighDefinition(track)) return false;
  let green = 0;
  const decoder = new VideoDecoder({
    output: (frame) => {
      green = new FrameReader().take(frame).data[1];
    },
    error: () => {},
  });
  decoder.configure({codec: probe.codec, codedWidth: 64, codedHeight: 64});
  const data = Uint8Array.from(atob(probe.base64), (letter) => letter.charCodeAt(0));
  decoder.decode(new EncodedVideoChunk({type: 'key', timestamp: 0, data}));
  await decoder.flush().then(() => decoder.close(), () => {});
  return green > MOST_GREEN_IN_BT601;
}

/**
 * A channel that the wrong matrix has clipped was most likely at that limit.
 * @param {Uint8ClampedArray} rgba
 */
export function rematrix(rgba) {
  const [rr, rg, rb, gr, gg, gb, br, bg, bb] = REMATRIX;
  for (let at = 0; at < rgba.length; at += 4) {
    const red = rgba[at], green = rgba[at + 1], blue = rgba[at + 2];
    if (red > 0 && red < 255) rgba[at] = rr * red + rg * green + rb * blue;
    if (green > 0 && green < 255) rgba[at + 1] = gr * red + gg * green + gb * blue;
    if (blue > 0 && blue < 255) rgba[at + 2] = br * red + bg * green + bb * blue;
  }
}
