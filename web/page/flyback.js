// The C library, flyback.h, for JavaScript. flyback.d.ts describes it.

/** @typedef {import('./flyback.js').Pixels} Pixels */
/** @typedef {import('./flyback.js').Monitor} Monitor */
/** @typedef {Record<string, (...values: number[]) => number>} Functions */

const RGBA = 1;
const ERROR = -1;
const NACK = 1;
const ERROR_BYTES = 512;
const MOST_PIXEL_CLOCKS = 16384;
const WASI_NOT_SUPPORTED = 52;

// The smallest module that has a function with a vector in it.
const SIMD_SAMPLE = [0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123, 3, 2, 1, 0, 10, 8, 1, 6, 0, 65, 0, 253, 15, 11];

/** @returns {boolean} */
export function isSupported() {
  return typeof WebAssembly === 'object' && WebAssembly.validate(new Uint8Array(SIMD_SAMPLE));
}

/** The module's functions and its memory. */
class Library {
  /** @param {WebAssembly.Exports} exports */
  constructor(exports) {
    this.c = /** @type {Functions} */ (exports);
    this.memory = /** @type {WebAssembly.Memory} */ (exports.memory);
  }

  /**
   * A view lasts only until the next call, which may grow the memory.
   * @param {number} address
   * @param {number} count
   * @returns {Uint8Array}
   */
  bytes(address, count) {
    return new Uint8Array(this.memory.buffer, address >>> 0, count);
  }

  /**
   * @param {number} address
   * @returns {string}
   */
  text(address) {
    const rest = new Uint8Array(this.memory.buffer, address >>> 0);
    return new TextDecoder().decode(rest.subarray(0, rest.indexOf(0)));
  }

  /**
   * @param {number} count
   * @returns {number}
   */
  allocate(count) {
    const address = count < 2 ** 31 ? this.c.malloc(Math.max(count, 1)) : 0;
    if (address === 0) throw new Error('out of memory');
    return address;
  }

  /**
   * Lends `work` a block for each text, each list of bytes, and each count of bytes.
   * @template T
   * @param {(string | number | ArrayLike<number>)[]} contents
   * @param {(...addresses: number[]) => T} work
   * @returns {T}
   */
  lending(contents, work) {
    /** @type {number[]} */
    const addresses = [];
    try {
      for (const content of contents) {
        const bytes = typeof content === 'string' ? new TextEncoder().encode(`${content}\0`)
          : typeof content === 'number' ? new Uint8Array(content) : content;
        const address = this.allocate(bytes.length);
        addresses.push(address);
        this.bytes(address, bytes.length).set(bytes);
      }
      return work(...addresses);
    } finally {
      for (const address of addresses) this.c.free(address);
    }
  }
}

/** A flyback_image with its pixels behind it, kept from frame to frame. */
class Image {
  static FIELDS = 5;
  #library;
  #address = 0;
  #count = 0;

  /** @param {Library} library */
  constructor(library) {
    this.#library = library;
  }

  /**
   * @param {Pixels} like
   * @param {number} pixelBytes
   * @returns {number} Its address.
   */
  shapedLike({data, width, height}, pixelBytes = 4) {
    if (data.length !== pixelBytes * width * height) throw new Error(`an image of ${width}x${height} has ${data.length} bytes`);
    if (this.#address === 0 || data.length !== this.#count) {
      this.free();
      this.#address = this.#library.allocate(4 * Image.FIELDS + data.length);
      this.#count = data.length;
    }
    new Int32Array(this.#library.memory.buffer, this.#address >>> 0, Image.FIELDS)
      .set([this.#address + 4 * Image.FIELDS, width, height, 0, RGBA]);
    return this.#address;
  }

  /**
   * @param {Pixels} pixels
   * @returns {number} Its address.
   */
  copyOf(pixels) {
    const address = this.shapedLike(pixels);
    this.pixels().set(pixels.data);
    return address;
  }

  /** @returns {Uint8Array} */
  pixels() {
    return this.#library.bytes(this.#address + 4 * Image.FIELDS, this.#count);
  }

  free() {
    this.#library.c.free(this.#address);
    this.#address = 0;
  }
}

/**
 * @param {Library} library
 * @param {number} handle
 * @returns {Monitor}
 */
function monitorOf(library, handle) {
  const {c} = library;
  const [frameImage, pictureImage] = [new Image(library), new Image(library)];
  /** @type {(status: number) => number} */
  const check = (status) => {
    if (status === ERROR) throw new Error(handle === 0 ? 'the monitor is closed' : library.text(c.flyback_error(handle)));
    return status;
  };
  /** @type {(name: string, ...words: unknown[]) => void} */
  const tell = (name, ...words) => {
    library.lending(words.map(String), (...texts) => check(c[name](handle, ...texts)));
  };

  return {
    show(frame, timeS, picture) {
      check(c.flyback_show(handle, frameImage.copyOf(frame), timeS, pictureImage.shapedLike(picture)));
      picture.data.set(pictureImage.pixels());
    },
    showYuv420(frame, timeS, planes) {
      pictureImage.shapedLike(planes, 1.5);
      const to = pictureImage.pixels().byteOffset;
      check(c.flyback_show_yuv420(handle, frameImage.copyOf(frame), timeS, planes.width, planes.height, to));
      planes.data.set(pictureImage.pixels());
    },
    expose(frame, timeS, {width, height}) {
      check(c.flyback_expose(handle, frameImage.copyOf(frame), timeS, width, height));
    },
    lookAhead: (frame) => void check(c.flyback_look_ahead(handle, frameImage.copyOf(frame))),
    setFrameRate: (framesPerS) => void check(c.flyback_set_frame_rate(handle, framesPerS)),
    usualSize: () => library.lending(['auto', 8], (auto, address) => {
      check(c.flyback_picture_size(handle, auto, 0, address, address + 4));
      const [width, height] = new Int32Array(library.memory.buffer, address >>> 0, 2);
      return {width, height};
    }),
    startAfresh: () => void check(c.flyback_start_afresh(handle)),
    noteOnLines: () => library.text(c.flyback_note_on_lines(handle)),
    menuIsOpen: () => c.flyback_menu_is_open(handle) !== 0,
    set: (key, value) => tell('flyback_set', key, value),
    get: (key) => library.lending([key], (name) => {
      const value = c.flyback_get(handle, name);
      check(value === 0 ? ERROR : 0);
      return library.text(value);
    }),
    setOption: (name, value) => tell('flyback_set_option', name, value),
    press: (button) => tell('flyback_press', button),
    mode: () => library.lending([32], (address) => {
      check(c.flyback_get_mode(handle, address));
      const mode = new DataView(library.memory.buffer, address >>> 0);
      return {
        width: mode.getInt32(0, true),
        height: mode.getInt32(4, true),
        fieldHz: mode.getFloat64(8, true),
        lineKhz: mode.getFloat64(16, true),
        interlaced: mode.getInt32(24, true) !== 0,
      };
    }),
    changes: () => Object.fromEntries(
      [...library.text(c.flyback_changes(handle)).matchAll(/^(.*?)=(.*)$/gm)].map(([, key, value]) => [key, value])),
    i2c: (address, write, readCount = 0) => library.lending([write, readCount], (from, to) => ({
      bytes: check(c.flyback_i2c(handle, address, from, write.length, to, readCount)) === NACK
        ? null : library.bytes(to, readCount).slice(),
      commentary: library.text(c.flyback_i2c_commentary(handle)),
    })),
    lastWritten(address, subaddress) {
      const byte = c.flyback_last_written(handle, address, subaddress);
      return byte < 0 ? null : byte;
    },
    scope: (probe, line) => library.lending([probe, 4 * MOST_PIXEL_CLOCKS, 4], (name, values, count) => {
      check(c.flyback_scope(handle, name, line, values, MOST_PIXEL_CLOCKS, count));
      const {buffer} = library.memory;
      return new Float32Array(buffer, values >>> 0, new Uint32Array(buffer, count >>> 0, 1)[0]).slice();
    }),
    close() {
      c.flyback_close(handle);
      handle = 0;
      frameImage.free();
      pictureImage.free();
    },
  };
}

/**
 * The C++ library asks its system for a clock and an environment, and for files that it never opens.
 * @param {WebAssembly.Module} module
 * @param {() => DataView} memory
 * @returns {WebAssembly.Imports}
 */
function systemFor(module, memory) {
  /** @type {Record<string, (...values: number[]) => number>} */
  const given = {
    clock_time_get(_clock, _precision, place) {
      memory().setBigUint64(place >>> 0, BigInt(Math.round(1e6 * performance.now())), true);
      return 0;
    },
    environ_sizes_get(count, bytes) {
      for (const place of [count, bytes]) memory().setUint32(place >>> 0, 0, true);
      return 0;
    },
    environ_get: () => 0,
    proc_exit(status) {
      throw new Error(`the monitor stopped with status ${status}`);
    },
  };
  /** @type {WebAssembly.Imports} */
  const imports = {};
  for (const {module: from, name} of WebAssembly.Module.imports(module)) {
    (imports[from] ??= {})[name] = given[name] ?? (() => WASI_NOT_SUPPORTED);
  }
  return imports;
}

/**
 * @param {URL} url
 * @returns {Promise<BufferSource>}
 */
async function bytesAt(url) {
  if (url.protocol === 'file:') {
    const nodeFiles = 'node:fs/promises'; // In a variable, so that a bundler for the browser leaves it alone.
    return (await import(nodeFiles)).readFile(url);
  }
  const response = await fetch(url);
  if (!response.ok) throw new Error(`cannot load ${url}: ${response.status} ${response.statusText}`);
  return response.arrayBuffer();
}

/**
 * @param {URL | BufferSource} [wasm]
 * @returns {Promise<WebAssembly.Module>}
 */
export async function compile(wasm = new URL('flyback.wasm', import.meta.url)) {
  if (!isSupported()) throw new Error('flyback needs WebAssembly with SIMD');
  return WebAssembly.compile(wasm instanceof URL ? await bytesAt(wasm) : wasm);
}

/**
 * @param {URL | BufferSource | WebAssembly.Module} [wasm]
 * @returns {Promise<import('./flyback.js').Flyback>}
 */
export async function load(wasm) {
  const module = isSupported() && wasm instanceof WebAssembly.Module ? wasm
    : await compile(/** @type {URL | BufferSource | undefined} */ (wasm));
  /** @type {WebAssembly.Instance} */
  const instance = await WebAssembly.instantiate(module, systemFor(module, () => new DataView(library.memory.buffer)));
  const library = new Library(instance.exports);
  const {c} = library;
  c._initialize();

  /** @type {string[]} */
  const presets = [];
  for (let name; (name = c.flyback_preset(presets.length)) !== 0;) presets.push(library.text(name));
  /** @type {(opener: string, text: string) => Monitor} */
  const open = (opener, text) => library.lending([text, ERROR_BYTES], (address, error) => {
    const handle = c[opener](address, 1, error, ERROR_BYTES);
    if (handle === 0) throw new Error(library.text(error));
    return monitorOf(library, handle);
  });
  return {
    version: library.text(c.flyback_version()),
    presets,
    open: (preset = presets[0]) => open('flyback_open', preset),
    openToml: (text) => open('flyback_open_toml', text),
    memoryBytes: () => library.memory.buffer.byteLength,
  };
}
