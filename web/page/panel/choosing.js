// The ways to a source: the file's button, a drop, a paste, a camera and a screen.

import {complain, input, on} from '../dom.js';
import {openDemo, openFile, openLive} from '../sources/sources.js';

/** @typedef {import('../sources/sources.js').Source} Source */

/** @param {(source: Source) => void} use Gets the demo first, and then each that is chosen. */
export function wireSources(use) {
  let [askedFor, inUse] = [0, 0];
  /** @type {(coming: Promise<Source>) => Promise<void>} */
  const offer = async (coming) => {
    const turn = ++askedFor;
    const source = await coming;
    if (turn < inUse) return source.close();
    inUse = turn;
    if (source.notice) complain(source.notice);
    if (source.contents instanceof MediaStream) {
      source.contents.getVideoTracks()[0].addEventListener('ended', () => complain(`The ${source.name} has stopped.`));
    }
    use(source);
  };
  /** @type {(coming: Promise<Source>) => void} */
  const choose = (coming) => {
    complain('');
    offer(coming).catch(complain);
  };
  /** @type {(files: FileList | null | undefined) => void} */
  const chooseFirst = (files) => {
    if (files?.length) choose(openFile(files[0]));
  };

  on('file', 'change', () => chooseFirst(input('file').files));
  window.addEventListener('dragover', (event) => event.preventDefault());
  window.addEventListener('drop', (event) => {
    event.preventDefault();
    chooseFirst(event.dataTransfer?.files);
  });
  window.addEventListener('paste', ({clipboardData}) => {
    if (clipboardData?.files.length === 0) complain('There is no picture in the clipboard.');
    chooseFirst(clipboardData?.files);
  });
  // A phone has no keys to paste with.
  on('paste', 'click', () => choose(pastedPicture().then(openFile)));
  for (const kind of /** @type {const} */ (['camera', 'screen'])) on(kind, 'click', () => choose(openLive(kind)));

  const chosen = input('file').files?.[0];
  offer(chosen ? openFile(chosen) : openDemo()).catch(complain);
}

/** @returns {Promise<File>} */
async function pastedPicture() {
  const items = await navigator.clipboard?.read?.().catch(() => null);
  if (!items) throw new Error('This browser did not let the page read the clipboard. Ctrl+V may still work.');
  for (const item of items) {
    const type = item.types.find((each) => each.startsWith('image/'));
    if (type) return new File([await item.getType(type)], `image.${type.slice('image/'.length)}`);
  }
  throw new Error('There is no picture in the clipboard.');
}
