export interface Size {
  readonly width: number;
  readonly height: number;
}

/** Packed RGBA, as in an ImageData. Alpha is ignored, and is written as 255. */
export interface Pixels extends Size {
  readonly data: Uint8ClampedArray | Uint8Array;
}

/** Packed planes of Y', Cb and Cr in BT.709's limited range, as in a VideoFrame of the format I420. Both sides are even. */
export interface Yuv420 extends Size {
  readonly data: Uint8Array;
}

export interface Mode {
  width: number;
  height: number;
  fieldHz: number;
  lineKhz: number;
  interlaced: boolean;
}

export type Button = 'menu' | 'up' | 'down' | 'left' | 'right' | 'back' | 'auto' | 'degauss' | 'power';

/** One monitor, as in flyback.h. Bad input throws an Error that names the cause, and changes nothing. */
export interface Monitor {
  /** Shows a frame of any size at this time, and draws the monitor into `picture`, which may have any. */
  show(frame: Pixels, timeS: number, picture: Pixels): void;
  /** The same for an encoder, filtered so that the mask leaves no stripes. */
  showYuv420(frame: Pixels, timeS: number, planes: Yuv420): void;
  /** The same for a picture of this size, but draws nothing. Two seconds of that lead up to any part of a film. */
  expose(frame: Pixels, timeS: number, size: Size): void;
  /** Looks for pixel art and black bars in a frame, without showing it. Setting an option forgets what was found. */
  lookAhead(frame: Pixels): void;
  /** The source's, or 0. At 25 and 50, a `link.standard` of auto is PAL. */
  setFrameRate(framesPerS: number): void;
  /** The size that `flyback render` would draw, for the frames that were shown or looked at. */
  usualSize(): Size;
  /** The next frame has no afterglow of those before, as after a seek. */
  startAfresh(): void;
  /** Any key of a monitor file, such as `look.scanlines`. */
  set(key: string, value: string | number | boolean): void;
  /** As it is now, the menu's adjustments included. */
  get(key: string): string;
  /** An option that frames the source, such as `fill`, `portrait`, `mode` or `pixels`. */
  setOption(name: string, value: string | number | boolean): void;
  press(button: Button): void;
  /** One line for the user, if the last picture lacks scan lines that were asked for; or empty. */
  noteOnLines(): string;
  menuIsOpen(): boolean;
  mode(): Mode;
  /** The keys that are not as it was opened. */
  changes(): Record<string, string>;
  /** A write to a 7-bit address, and then a read. `bytes` is null if the chip refused one. */
  i2c(address: number, write: ArrayLike<number>, readCount?: number): {bytes: Uint8Array | null; commentary: string};
  /** The last byte that was sent to a register, if any was. */
  lastWritten(address: number, subaddress: number): number | null;
  /** A visible line of the last field at a probe, such as `preamp.g`: one value for each pixel clock. */
  scope(probe: string, line: number): Float32Array;
  /** Frees its memory. */
  close(): void;
}

export interface Flyback {
  readonly version: string;
  /** The default first. */
  readonly presets: readonly string[];
  open(preset?: string): Monitor;
  /** From the text of a monitor file. */
  openToml(text: string): Monitor;
  /** The size of the module's memory, which never shrinks. */
  memoryBytes(): number;
}

/** Whether this engine has WebAssembly's SIMD. */
export function isSupported(): boolean;

/** By default from flyback.wasm beside this module. The result can be posted to any number of workers. */
export function compile(wasm?: URL | BufferSource): Promise<WebAssembly.Module>;

/** From the same, or from what `compile` gave. */
export function load(wasm?: URL | BufferSource | WebAssembly.Module): Promise<Flyback>;
