// A look, and the three forms in which it leaves the page.

/**
 * @typedef {object} Look
 * @property {string} monitor A preset.
 * @property {Record<string, string>} keys Those that differ from the preset's.
 * @property {boolean} fill
 * @property {boolean} portrait
 */

const SWITCHES = /** @type {const} */ (['fill', 'portrait']);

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
 * @returns {string}
 */
export function commandFor(look, input, output) {
  /** @type {(name: string) => string} */
  const asPath = (name) => (name.startsWith('-') ? `./${name}` : name);
  return [
    'flyback', 'render', asPath(input), '-o', asPath(output), '--monitor', look.monitor,
    ...Object.entries(look.keys).flatMap(([key, value]) => ['--set', `${key}=${value}`]),
    ...SWITCHES.filter((name) => look[name]).map((name) => `--${name}`),
  ].map(shellWord).join(' ');
}
