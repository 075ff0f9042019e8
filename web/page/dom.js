// The page's elements, and its one line for faults.

import {messageOf} from './remote.js';

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} kind
 * @returns {T}
 */
export function element(id, kind) {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page has no ${id}`);
  return found;
}

/** @type {(id: string) => HTMLInputElement} */
export const input = (id) => element(id, HTMLInputElement);

/** @type {(id: string) => HTMLSelectElement} */
export const list = (id) => element(id, HTMLSelectElement);

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function create(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/**
 * @template T
 * @param {T | null} context
 * @returns {T}
 */
export function granted(context) {
  if (context === null) throw new Error('This browser has no canvas to draw on.');
  return context;
}

/**
 * Text that is as it was is left alone, so that a screen reader does not say it again.
 * @param {string} id
 * @param {string} text
 */
export function setText(id, text) {
  const target = element(id, HTMLElement);
  if (target.textContent !== text) target.textContent = text;
}

/**
 * An empty text takes the last away.
 * @param {unknown} fault
 */
export function complain(fault) {
  setText('message', messageOf(fault));
}

/**
 * A fault in `work` is shown, in place of the last.
 * @param {string} id
 * @param {string} event
 * @param {(event: Event) => unknown} work
 */
export function on(id, event, work) {
  element(id, HTMLElement).addEventListener(event, async (happened) => {
    try {
      await work(happened);
    } catch (fault) {
      complain(fault);
    }
  });
}

/**
 * @param {Blob} content
 * @param {string} name
 */
export function download(content, name) {
  const KEPT_MS = 60_000;
  const link = create('a', {href: URL.createObjectURL(content), download: name});
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), KEPT_MS);
}
