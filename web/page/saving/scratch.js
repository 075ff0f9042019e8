// Where a film is written until it is downloaded: the browser's own storage on disk, or failing that, memory.

import {bytesText} from '../units.js';

/**
 * @typedef {object} Scratch
 * @property {(data: Uint8Array, position: number) => void} write
 * @property {() => Promise<Blob>} finish
 */

const FOLDER = 'flyback-films';
const MOST_BYTES_IN_MEMORY = 500e6;
const PAGE_BYTES = 2 ** 22;
// Nothing tells when a download has read its file.
export const KEPT_FOR_DOWNLOAD_MS = 600_000;
const ADVICE = 'Choose a smaller size, or use the flyback command.';

/** @returns {Promise<FileSystemDirectoryHandle | null>} Null in some private windows, and without HTTPS. */
async function folder() {
  try {
    return await (await navigator.storage.getDirectory()).getDirectoryHandle(FOLDER, {create: true});
  } catch {
    return null;
  }
}

/** @returns {Scratch} */
function inMemory() {
  /** @type {Uint8Array<ArrayBuffer>[]} */
  const pages = [];
  let length = 0;
  return {
    write(data, position) {
      length = Math.max(length, position + data.length);
      for (let done = 0; done < data.length;) {
        const [page, at] = [Math.floor((position + done) / PAGE_BYTES), (position + done) % PAGE_BYTES];
        const piece = data.subarray(done, done + PAGE_BYTES - at);
        (pages[page] ??= new Uint8Array(PAGE_BYTES)).set(piece, at);
        done += piece.length;
      }
    },
    finish: async () => new Blob(pages).slice(0, length),
  };
}

/**
 * In a worker. It refuses a film that would not fit.
 * @param {string} name
 * @param {number} expectedBytes
 * @returns {Promise<Scratch>}
 */
export async function openScratch(name, expectedBytes) {
  const file = await (await folder())?.getFileHandle(name, {create: true}).catch(() => null);
  const access = await file?.createSyncAccessHandle?.().catch(() => null);
  const needs = `This video would need up to ${bytesText(expectedBytes)}`;
  if (!file || !access) {
    if (expectedBytes <= MOST_BYTES_IN_MEMORY) return inMemory();
    throw new Error(`${needs}. This browser cannot write it to disk as it goes, so the limit is `
      + `${bytesText(MOST_BYTES_IN_MEMORY)}. ${ADVICE}`);
  }
  const {quota = Infinity, usage = 0} = await navigator.storage.estimate();
  if (expectedBytes > quota - usage) {
    access.close();
    throw new Error(`${needs}, and this browser gives the page ${bytesText(quota - usage)} of the disk. ${ADVICE}`);
  }
  return {
    write(data, at) {
      let written = 0;
      try {
        written = access.write(data, {at});
      } catch (fault) {
        if (!(fault instanceof DOMException && fault.name === 'QuotaExceededError')) throw fault;
      }
      if (written !== data.length) throw new Error(`The browser's storage was full after ${bytesText(at)}. ${ADVICE}`);
    },
    finish() {
      access.close();
      return file.getFile();
    },
  };
}

/**
 * A worker that was stopped keeps its file locked for a moment.
 * @param {string} name
 */
export async function discardScratch(name) {
  const [TRIES, PAUSE_MS] = [20, 500];
  for (let tried = 0; tried < TRIES; ++tried) {
    const fault = await (await folder())?.removeEntry(name).catch((/** @type {DOMException} */ cause) => cause);
    if (!fault || fault.name === 'NotFoundError') return;
    await new Promise((wake) => setTimeout(wake, PAUSE_MS));
  }
}

/** Removes what earlier visits left. A file that another tab is writing is locked. */
export async function sweepScratch() {
  const films = await folder();
  for await (const entry of films?.values() ?? []) {
    const file = entry instanceof FileSystemFileHandle ? await entry.getFile().catch(() => null) : null;
    if (file && Date.now() - file.lastModified > KEPT_FOR_DOWNLOAD_MS) await films?.removeEntry(entry.name).catch(() => {});
  }
}
