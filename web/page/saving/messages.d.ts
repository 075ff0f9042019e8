// What the page, the saver and the workers that draw its parts say to each other.

import type {Pixels, Size} from '../flyback.js';
import type {Look} from '../look.js';
import type {InputAudioTrack} from './mediabunny.js';

export interface Job {
  module: WebAssembly.Module;
  look: Look;
  /** A number is the length of the shorter side. */
  size: Size | number;
}

export interface FilmJob extends Job {
  kind: 'still' | 'animation' | 'film';
  name: string;
  file: Blob;
  workers: number;
  /** For the file in the browser's own storage. */
  scratchName: string;
}

/** In the source's own seconds. */
export interface Times {
  timesS: number[];
  endS: number;
}

/** A run of frames. The first `runIn` of them only lead up to the rest. */
export interface Part {
  firstFrame: number;
  timesS: number[];
  runIn: number;
}

export interface Film {
  /** For the option `aspect`, if its pixels are not square. */
  aspect: string | null;
  /** The one that a player would choose is first. */
  sounds: InputAudioTrack[];
  times(): Promise<Times>;
  /** A few frames from across it. */
  glimpses(): AsyncIterable<Pixels>;
  /** Those of the part that can be decoded, each with its place in `part.timesS`. */
  frames(part: Part): AsyncIterable<{index: number; pixels: Pixels}>;
}

export interface Encoding {
  container: 'mp4' | 'webm';
  codec: 'avc' | 'vp9' | 'vp8';
  bitsPerS: number;
  /** The mean, if it varies. */
  framesPerS: number;
}

export interface EncodedPart {
  /** In the order of decoding. `frame` counts from the film's first. */
  packets: {frame: number; type: 'key' | 'delta'; data: Uint8Array}[];
  decoderConfig: VideoDecoderConfig | undefined;
  transfer: Transferable[];
}

export interface Progress {
  framesDone: number;
  frames: number;
  /** What is left out or changed. */
  notes: string[];
}

export interface SavedFilm {
  file: Blob;
  container: Encoding['container'];
  size: Size;
  frames: number;
  notes: string[];
}
