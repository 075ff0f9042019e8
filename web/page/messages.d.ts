// What the page and its worker say to each other. Each request gets one answer, in order.

import type {Button, Mode} from './flyback.js';
import type {Look} from './look.js';

export type Change =
  | {kind: 'open'; look: Look}
  | {kind: 'set'; key: string; value: string}
  | {kind: 'option'; name: string; value: string}
  | {kind: 'press'; button: Button}
  | {kind: 'write'; address: number; subaddress: number; firstBit: number; bits: number; code: number};

export interface Request {
  changes: Change[];
  frame: ImageBitmap;
  timeS: number;
  /** The last answer's, to be used again if it has the size. */
  spare: ImageData | null;
  width: number;
  height: number;
  /** `line` is a share of the picture's height. */
  bench: {probes: string[]; line: number; addresses: number[]} | null;
}

export interface Drawn {
  picture: ImageData;
  faults: string[];
  monitor: string;
  preamp: string;
  keys: Record<string, string>;
  /** The values of the keys that have a list on the page. */
  link: Record<string, string>;
  mode: Mode;
  costMs: number;
  memoryBytes: number;
  commentary: string;
  traces: Float32Array[];
  /** By address, then by subaddress. */
  registers: Record<number, (number | null)[]>;
}

export type Answer =
  | {kind: 'ready'; presets: readonly string[]}
  | ({kind: 'drawn'} & Drawn)
  | {kind: 'failed'; message: string};
