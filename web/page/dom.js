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
 * An empty text takes the last away.
 * @param {unknown} fault
 */
export function complain(fault) {
  element('message', HTMLElement).textContent = fault instanceof Error ? fault.message : String(fault);
}

/**
 * @param {Blob} content
 * @param {string} name
 */
export function download(content, name) {
  const KEPT_MS = 60_000;
  const link = Object.assign(document.createElement('a'), {href: URL.createObjectURL(content), download: name});
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), KEPT_MS);
}
