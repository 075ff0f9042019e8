// A video file's frames, each at its own time, through WebCodecs.

import {FrameReader} from '../frame_reader.js';
import {rematrix, rgbHasWrongMatrix, tagsForPlanes} from './colours.js';
import {ALL_FORMATS, BlobSource, EncodedPacketSink, Input, VideoSample, VideoSampleSink} from './mediabunny.js';
import {indexNearest} from './parts.js';

/** @typedef {import('./mediabunny.js').InputVideoTrack} InputVideoTrack */

const GLIMPSES = 5;
const PACKETS_FOR_THE_RATE = 120;
// Decoders round a time to a microsecond.
const SAME_TIME_S = 1e-5;

/** @type {(file: Blob) => Input} */
const inputOf = (file) => new Input({formats: ALL_FORMATS, source: new BlobSource(file)});

/**
 * What a video element does not tell.
 * @param {Blob} file
 * @returns {Promise<{framesPerS: number, hasUndecodableSound: boolean}>}
 */
export async function factsOf(file) {
  const input = inputOf(file);
  try {
    const [video, sound] = [await input.getPrimaryVideoTrack(), await input.getPrimaryAudioTrack()];
    return {
      framesPerS: (await video?.computePacketStats(PACKETS_FOR_THE_RATE))?.averagePacketRate ?? 0,
      hasUndecodableSound: sound !== null && typeof AudioDecoder !== 'undefined' && !await sound.canDecode(),
    };
  } finally {
    input.dispose();
  }
}

class SampleReader {
  #track;
  #reader = new FrameReader();
  #planes = new Uint8Array();
  /** @type {Promise<VideoColorSpaceInit | null> | undefined} */
  #tags;
  /** @type {Promise<boolean> | undefined} */
  #hasWrongMatrix;

  /** @param {InputVideoTrack} track */
  constructor(track) {
    this.#track = track;
  }

  /**
   * @param {VideoSample} sample
   * @returns {Promise<VideoSample>}
   */
  async #retagged(sample) {
    const {format, rotation, flip, visibleRect} = sample;
    const tags = /^(I4|NV12)/.test(`${format}`) && await (this.#tags ??= tagsForPlanes(this.#track));
    if (!tags) return sample.clone();
    if (this.#planes.length !== sample.allocationSize()) this.#planes = new Uint8Array(sample.allocationSize());
    const layout = await sample.copyTo(this.#planes);
    const colorSpace = {...tags, fullRange: tags.fullRange ?? sample.colorSpace.fullRange ?? false};
    return new VideoSample(new VideoFrame(this.#planes, {
      format: /** @type {VideoPixelFormat} */ (format), layout, colorSpace, timestamp: 0,
      codedWidth: visibleRect.width, codedHeight: visibleRect.height,
    }), {rotation, flip});
  }

  /**
   * Upright, and pixel for pixel whatever their shape.
   * @param {VideoSample} sample It is closed.
   * @returns {Promise<ImageData>}
   */
  async take(sample) {
    const retagged = await this.#retagged(sample).finally(() => sample.close());
    const {width, height} = retagged.visibleRect;
    const size = retagged.rotation % 180 === 0 ? {width, height} : {width: height, height: width};
    try {
      const pixels = this.#reader.drawn(size, (pen) => retagged.draw(pen, 0, 0, size.width, size.height));
      const isRgb = /^(RGB|BGR)/.test(`${retagged.format}`);
      if (isRgb && await (this.#hasWrongMatrix ??= rgbHasWrongMatrix(this.#track))) rematrix(pixels.data);
      return pixels;
    } finally {
      retagged.close();
    }
  }
}

/**
 * Frames before time 0 are only there for those after it to be decoded.
 * @param {InputVideoTrack} track
 * @returns {Promise<import('./messages.js').Times>}
 */
async function timesOfTrack(track) {
  /** @type {Set<number>} */
  const seen = new Set();
  let endS = 0;
  for await (const packet of new EncodedPacketSink(track).packets(undefined, undefined, {metadataOnly: true})) {
    if (packet.timestamp > -SAME_TIME_S) seen.add(packet.timestamp);
    endS = Math.max(endS, packet.timestamp + packet.duration);
  }
  const timesS = [...seen].sort((a, b) => a - b);
  // WebM need not say how long its last frame lasts.
  const [beforeLastS, lastS = beforeLastS + 1 / 30] = timesS.slice(-2);
  return {timesS, endS: endS > (timesS.at(-1) ?? 0) + SAME_TIME_S ? endS : 2 * lastS - beforeLastS};
}

/**
 * @param {Blob} file
 * @param {string} name
 * @returns {Promise<import('./messages.js').Film>}
 */
export async function openContainer(file, name) {
  const input = inputOf(file);
  const track = await input.getPrimaryVideoTrack().catch(() => null);
  if (track === null) throw new Error(`The page cannot read the frames of ${name}. It reads MP4, MOV, WebM and Matroska.`);
  if (!await track.canDecode()) {
    const codec = await track.getCodec() ?? await track.getInternalCodecId();
    throw new Error(`This browser cannot decode the video of ${name} (${codec}) frame by frame, so it cannot save it.`);
  }
  const reader = new SampleReader(track);
  const [sink, pixel] = [new VideoSampleSink(track), await track.getPixelAspectRatio()];
  const chosenSound = await input.getPrimaryAudioTrack();
  return {
    aspect: pixel.num === pixel.den ? null : `${await track.getDisplayWidth()}:${await track.getDisplayHeight()}`,
    sounds: (await input.getAudioTracks()).sort((a, b) => Number(b === chosenSound) - Number(a === chosenSound)),
    times: () => timesOfTrack(track),

    // Key frames, since any other may take seconds to reach.
    async *glimpses() {
      const packets = new EncodedPacketSink(track);
      const [fromS, untilS] = [await track.getFirstTimestamp(), await track.computeDuration()];
      /** @type {Set<number>} */
      const keysS = new Set();
      for (let glimpse = 0; glimpse < GLIMPSES; ++glimpse) {
        const key = await packets.getKeyPacket(fromS + (untilS - fromS) * (glimpse + 0.5) / GLIMPSES, {metadataOnly: true});
        keysS.add(key?.timestamp ?? fromS);
      }
      for await (const sample of sink.samplesAtTimestamps(keysS)) {
        if (sample) yield await reader.take(sample);
      }
    },

    async *frames({timesS}) {
      const [firstS, lastS] = [timesS[0], timesS[timesS.length - 1]];
      let last = -1;
      for await (const sample of sink.samples(firstS, lastS + SAME_TIME_S)) {
        const index = indexNearest(timesS, sample.timestamp);
        if (index <= last || sample.timestamp < firstS - SAME_TIME_S) {
          sample.close();
          continue;
        }
        last = index;
        yield {index, pixels: await reader.take(sample)};
      }
    },
  };
}
