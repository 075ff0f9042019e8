// What the page and the preview's workers say to each other.

import type {Button, Mode, Size} from '../flyback.js';
import type {Look, Write} from '../look.js';

export type Change =
  | {kind: 'open'; look: Look; framesPerS: number}
  | {kind: 'set'; key: string; value: string}
  | {kind: 'zoom'; value: string}
  | {kind: 'press'; button: Button}
  | {kind: 'write'; write: Write}
  | {kind: 'afresh'};

export interface Wishes {
  size: Size;
  /** `line` is a share of the picture's height. */
  bench: {probes: string[]; line: number; addresses: number[]} | null;
}

export interface Request extends Wishes {
  changes: Change[];
  frame: ImageBitmap;
  timeS: number;
  /** An earlier answer's picture, to be used again if it has the size. */
  spare: ImageData | null;
}

export interface Drawn {
  picture: ImageData;
  transfer: Transferable[];
  faults: string[];
  preamp: string;
  /** The parts of the look that the monitor can change, or refuse. */
  look: Pick<Look, 'keys' | 'lines' | 'writes'>;
  /** The values of the keys that have a list on the page. */
  link: Record<string, string>;
  mode: Mode;
  usualSize: Size;
  noteOnLines: string;
  menuIsOpen: boolean;
  hasLongAfterglow: boolean;
  costMs: number;
  commentary: string;
  traces: Float32Array[];
  /** By address, then by subaddress. */
  registers: Record<number, (number | null)[]>;
}
