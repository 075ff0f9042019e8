// The browser's video encoder: which one, and how it is fed.

import {messageOf} from '../remote.js';
import {sizeText} from '../units.js';
import {Mp4OutputFormat, NullTarget, Output, VideoSample, VideoSampleSource, WebMOutputFormat} from './mediabunny.js';

/** @typedef {import('./messages.js').Encoding} Encoding */

/** @type {VideoColorSpaceInit} As the program tags its files. */
export const COLOURS = {primaries: 'bt709', transfer: 'iec61966-2-1', matrix: 'bt709', fullRange: false};

/** @type {Pick<Encoding, 'container' | 'codec'>[]} The best first. */
const CHOICES = [{container: 'mp4', codec: 'avc'}, {container: 'webm', codec: 'vp9'}, {container: 'webm', codec: 'vp8'}];
// Tuning choices. Lines and mask need far more bits than ordinary video does.
const BITS_PER_PIXEL = 0.5;
const USUAL_FRAMES_PER_S = 30;
const FEWEST_PIXELS_PAID_FOR = 800 * 600;
const KEY_FRAME_EVERY_S = 5;
// Encoders begin coarsely, whatever the rate, which would show at each join. These are encoded first, and thrown away.
const WARM_UP_FRAMES = 4;

/**
 * @param {Encoding} encoding
 * @returns {import('./mediabunny.js').OutputFormat}
 */
export function formatFor({container}) {
  return container === 'mp4' ? new Mp4OutputFormat({fastStart: false}) : new WebMOutputFormat();
}

/** Encodes a part into memory. It goes through the library, which mends what some browsers' encoders get wrong. */
export class Encoder {
  /** @type {import('./messages.js').EncodedPart} */
  #part = {packets: [], decoderConfig: undefined, transfer: []};
  #firstFrame;
  #framesPerS;
  #source;
  #output;

  /**
   * @param {Encoding} encoding
   * @param {number} firstFrame
   */
  constructor(encoding, firstFrame) {
    const {codec, bitsPerS, framesPerS} = encoding;
    this.#firstFrame = firstFrame;
    this.#framesPerS = framesPerS;
    this.#source = new VideoSampleSource({
      codec, bitrate: bitsPerS, keyFrameInterval: KEY_FRAME_EVERY_S,
      onEncodedPacket: ({timestamp, type, data}, metadata) => {
        const frame = firstFrame + Math.round(timestamp * framesPerS) - WARM_UP_FRAMES;
        if (frame >= firstFrame) this.#part.packets.push({frame, type, data});
        this.#part.decoderConfig ??= metadata?.decoderConfig;
      },
    });
    this.#output = new Output({format: formatFor(encoding), target: new NullTarget()});
    this.#output.addVideoTrack(this.#source, {frameRate: framesPerS});
  }

  /**
   * @param {unknown} cause
   * @returns {never}
   */
  static #fail(cause) {
    throw new Error(`This browser's video encoder failed: ${messageOf(cause)}`, {cause});
  }

  /**
   * The encoder is given even times from 0, which its rate control goes by.
   * @param {import('../flyback.js').Yuv420} planes
   * @param {number} tick
   * @param {VideoEncoderEncodeOptions} [options]
   */
  async #encode({data, width, height}, tick, options) {
    const sample = new VideoSample(new VideoFrame(data, {
      format: 'I420', codedWidth: width, codedHeight: height, colorSpace: COLOURS, timestamp: 0,
    }), {timestamp: tick / this.#framesPerS, duration: 1 / this.#framesPerS});
    await this.#source.add(sample, options).catch(Encoder.#fail).finally(() => sample.close());
  }

  /**
   * It waits while the encoder is behind.
   * @param {import('../flyback.js').Yuv420} planes
   * @param {number} frame
   */
  async add(planes, frame) {
    const tick = WARM_UP_FRAMES + frame - this.#firstFrame;
    if (this.#output.state !== 'pending') return this.#encode(planes, tick);
    await this.#output.start();
    for (let early = 0; early < WARM_UP_FRAMES; ++early) await this.#encode(planes, early);
    await this.#encode(planes, tick, {keyFrame: true});
  }

  /** @returns {Promise<import('./messages.js').EncodedPart>} */
  async finish() {
    if (this.#output.state !== 'pending') await this.#output.finalize().catch(Encoder.#fail);
    return {...this.#part, transfer: [...new Set(this.#part.packets.map(({data}) => data.buffer))]};
  }
}

/**
 * H.264 in MP4 if the browser can, and otherwise WebM. A browser may claim an encoder that then does not start, so each is
 * tried on a frame.
 * @param {import('../flyback.js').Size} size
 * @param {number} framesPerS
 * @returns {Promise<Encoding>}
 */
export async function chooseEncoding({width, height}, framesPerS) {
  // The closer frames are, the less each differs from the last.
  const framesWorth = Math.sqrt(USUAL_FRAMES_PER_S * framesPerS);
  const bitsPerS = Math.round(BITS_PER_PIXEL * Math.max(width * height, FEWEST_PIXELS_PAID_FOR) * framesWorth);
  const planes = {width, height, data: new Uint8Array(1.5 * width * height)};
  for (const choice of CHOICES) {
    const encoding = {...choice, bitsPerS, framesPerS};
    const encoder = new Encoder(encoding, 0);
    const part = await encoder.add(planes, 0).then(() => encoder.finish()).catch(() => null);
    if (part?.packets[0]?.type === 'key') return encoding;
  }
  throw new Error(`This browser cannot encode a video of ${sizeText({width, height})}. It may manage a smaller size.`);
}
