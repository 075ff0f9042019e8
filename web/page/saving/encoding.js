// The browser's video encoder: which one, and how it is fed.

import {messageOf} from '../remote.js';
import {sizeText} from '../units.js';

/** @typedef {import('../flyback.js').Size} Size */
/** @typedef {import('./messages.js').Encoding} Encoding */

/** @type {VideoColorSpaceInit} As the program tags its files. */
export const COLOURS = {primaries: 'bt709', transfer: 'iec61966-2-1', matrix: 'bt709', fullRange: false};

// Tuning choices. Lines and mask need far more bits than ordinary video does.
const BITS_PER_PIXEL = 0.35;
const USUAL_FRAMES_PER_S = 30;
const LEAST_BITS_PER_S = 3e6;
const KEY_FRAME_EVERY_S = 5;
const MOST_FRAMES_WAITING = 2;

// From table A-1 of H.264: a level, and its most macroblocks in a frame and in a second.
const H264_LEVELS = [[31, 3600, 108_000], [40, 8192, 245_760], [42, 8704, 522_240], [50, 22_080, 589_824],
  [51, 36_864, 983_040], [52, 36_864, 2_073_600], [60, 139_264, 4_177_920], [62, 139_264, Infinity]];

/** Keeps what comes out, and has the caller wait while the encoder is behind. */
export class Encoder {
  /** @type {VideoDecoderConfig | undefined} */
  decoderConfig;
  /** @type {EncodedVideoChunk[]} */
  #chunks = [];
  #encoder;
  #keyAtS = -Infinity;
  /** @type {unknown} */
  #fault = null;
  #wake = () => {};

  /** @param {VideoEncoderConfig} config */
  constructor(config) {
    this.#encoder = new VideoEncoder({
      output: (chunk, metadata) => {
        this.#chunks.push(chunk);
        this.decoderConfig = metadata?.decoderConfig ?? this.decoderConfig;
      },
      error: (fault) => {
        this.#fault = fault;
        this.#wake();
      },
    });
    this.#encoder.addEventListener('dequeue', () => this.#wake());
    this.#encoder.configure(config);
  }

  #check() {
    if (this.#fault) throw new Error(`This browser's video encoder failed: ${messageOf(this.#fault)}`);
  }

  /**
   * @param {import('../flyback.js').Yuv420} planes
   * @param {number} timeS
   * @param {number} lastsS
   */
  async add({data, width, height}, timeS, lastsS) {
    while (!this.#fault && this.#encoder.encodeQueueSize >= MOST_FRAMES_WAITING) {
      await new Promise((wake) => {
        this.#wake = () => wake(null);
      });
    }
    this.#check();
    const keyFrame = timeS >= this.#keyAtS + KEY_FRAME_EVERY_S;
    if (keyFrame) this.#keyAtS = timeS;
    const frame = new VideoFrame(data, {
      format: 'I420', codedWidth: width, codedHeight: height, colorSpace: COLOURS,
      timestamp: Math.round(1e6 * timeS), duration: Math.round(1e6 * lastsS),
    });
    this.#encoder.encode(frame, {keyFrame});
    frame.close();
  }

  /** @returns {Promise<EncodedVideoChunk[]>} */
  async finish() {
    await this.#encoder.flush().catch((fault) => {
      this.#fault ??= fault;
    });
    this.#check();
    return this.#chunks;
  }

  close() {
    if (this.#encoder.state !== 'closed') this.#encoder.close();
  }
}

/**
 * A browser may claim an encoder that then does not start, so it is tried on a frame.
 * @param {VideoEncoderConfig} config
 * @returns {Promise<boolean>}
 */
async function works(config) {
  if (!(await VideoEncoder.isConfigSupported(config).catch(() => null))?.supported) return false;
  const {width, height} = config;
  const encoder = new Encoder(config);
  try {
    await encoder.add({width, height, data: new Uint8Array(1.5 * width * height)}, 0, 1 / USUAL_FRAMES_PER_S);
    return (await encoder.finish()).length === 1;
  } catch {
    return false;
  } finally {
    encoder.close();
  }
}

/**
 * H.264 in MP4 if the browser can, and otherwise WebM.
 * @param {Size} size
 * @param {number} framerate
 * @returns {Promise<Encoding>}
 */
export async function chooseEncoding({width, height}, framerate) {
  // The closer frames are, the less each differs from the last.
  const framesWorth = Math.sqrt(USUAL_FRAMES_PER_S * framerate);
  const bitrate = Math.round(Math.max(BITS_PER_PIXEL * width * height * framesWorth, LEAST_BITS_PER_S));
  const blocks = Math.ceil(width / 16) * Math.ceil(height / 16);
  const fitting = H264_LEVELS.find(([, most, mostPerS]) => blocks <= most && blocks * framerate <= mostPerS);
  const level = (fitting?.[0] ?? 62).toString(16);
  /** @type {[Encoding['container'], Encoding['codec'], string][]} */
  const choices = [
    ['mp4', 'avc', `avc1.6400${level}`], ['mp4', 'avc', `avc1.42e0${level}`],
    ['webm', 'vp9', 'vp09.00.51.08'], ['webm', 'vp8', 'vp8']];
  for (const [container, codec, codecString] of choices) {
    const config = {codec: codecString, width, height, framerate, bitrate};
    if (await works(config)) return {container, codec, config};
  }
  throw new Error(`This browser cannot encode a video of ${sizeText({width, height})}. It may manage a smaller size.`);
}
