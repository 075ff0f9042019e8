// A look, and the three forms in which it leaves the page.

/**
 * A part of a register, as the chips' bench has set it.
 * @typedef {{name: string, address: number, subaddress: number, firstBit: number, bits: number, code: number}} Write
 */

/**
 * @typedef {object} Look
 * @property {string} monitor A preset.
 * @property {Record<string, string>} keys Those that differ from the preset's.
 * @property {boolean} fill
 * @property {boolean} portrait
 * @property {string} lines A number, or auto.
 * @property {string} zoom The loupe's, as --zoom takes it. It is not in the address.
 * @property {Write[]} writes They are in none of the three forms.
 */

const SWITCHES = /** @type {const} */ (['fill', 'portrait']);
/** @type {Record<string, string>} The keys that have an option of their own. */
export const LINK_OPTIONS = {'link.kind': '--link', 'link.console': '--console', 'tape.speed': '--tape'};
export const NO_ZOOM = '1';

/**
 * Only the form of a key is checked here. The monitor refuses what it does not know.
 * @param {URLSearchParams} query
 * @returns {Look}
 */
export function lookOfLink(query) {
  return {
    monitor: query.get('monitor') ?? '',
    keys: Object.fromEntries([...query].filter(([name]) => name.includes('.'))),
    fill: query.get('fill') === '1',
    portrait: query.get('portrait') === '1',
    lines: query.get('lines') ?? 'auto',
    zoom: NO_ZOOM,
    writes: [],
  };
}

/**
 * @param {Look} look
 * @returns {URLSearchParams}
 */
export function linkFor(look) {
  const query = new URLSearchParams({monitor: look.monitor, ...look.keys});
  for (const name of SWITCHES) {
    if (look[name]) query.set(name, '1');
  }
  if (look.lines !== 'auto') query.set('lines', look.lines);
  return query;
}

/**
 * @param {Look} look
 * @returns {string}
 */
export function monitorFileFor(look) {
  const lines = Object.entries(look.keys).map(
    ([key, value]) => `${key} = ${/^(-?\d+(\.\d+)?|true|false)$/.test(value) ? value : JSON.stringify(value)}`);
  return ['format = 1', `base = "${look.monitor}"`, ...lines, ''].join('\n');
}

/**
 * @param {string} text
 * @returns {string}
 */
function shellWord(text) {
  return /^[\w@%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll('\'', '\'\\\'\'')}'`;
}

/**
 * @param {Look} look
 * @param {string} input
 * @param {string} output
 * @param {string | null} size Unless it is the usual one.
 * @returns {string}
 */
export function commandFor(look, input, output, size) {
  /** @type {(name: string) => string} */
  const asPath = (name) => (name.startsWith('-') ? `./${name}` : name);
  return [
    'flyback', 'render', asPath(input), '-o', asPath(output), '--monitor', look.monitor,
    ...Object.entries(look.keys).flatMap(
      ([key, value]) => (key in LINK_OPTIONS ? [LINK_OPTIONS[key], value] : ['--set', `${key}=${value}`])),
    ...SWITCHES.filter((name) => look[name]).map((name) => `--${name}`),
    ...look.lines === 'auto' ? [] : ['--lines', look.lines],
    ...look.zoom === NO_ZOOM ? [] : ['--zoom', look.zoom],
    ...size === null ? [] : ['--size', size],
  ].map(shellWord).join(' ');
}
