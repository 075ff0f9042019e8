// The look as an address, a monitor file and a command.

import {download, element, on, setText} from '../dom.js';
import {commandFor, linkFor, monitorFileFor} from '../look.js';
import {savedName} from '../sources/sources.js';

const ADDRESS_WAITS_MS = 200;

export class Sharing {
  #look;
  #kept;
  #link = element('link', HTMLAnchorElement);
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #addressTimer;

  /**
   * @param {import('../look.js').Look} look
   * @param {Record<string, string>} kept What else stays in the address.
   */
  constructor(look, kept) {
    this.#look = look;
    this.#kept = kept;
    on('save-toml', 'click', () => download(new Blob([monitorFileFor(look)], {type: 'application/toml'}), 'my-monitor.toml'));
    // Following it would load the page again, without the visitor's file.
    on('link', 'click', async (event) => {
      event.preventDefault();
      const isCopied = await navigator.clipboard?.writeText(this.#link.href).then(() => true, () => false);
      setText('copied', isCopied ? 'The address is copied. It has the look, not your file.' : `Copy this: ${this.#link.href}`);
    });
  }

  /**
   * @param {import('../sources/sources.js').Source} source
   * @param {string | null} size Unless it is the usual one.
   */
  show(source, size) {
    const command = commandFor(this.#look, source.input, savedName(source, source.kind === 'still' ? 'png' : 'mp4'), size);
    const field = element('command', HTMLTextAreaElement);
    if (field.value !== command) field.value = command;
    const address = `?${new URLSearchParams([...linkFor(this.#look), ...Object.entries(this.#kept)])}`;
    if (this.#link.getAttribute('href') === address) return;
    this.#link.href = address;
    setText('copied', '');
    // Some browsers allow only so many of these a minute.
    clearTimeout(this.#addressTimer);
    this.#addressTimer = setTimeout(() => history.replaceState(null, '', address), ADDRESS_WAITS_MS);
  }
}
