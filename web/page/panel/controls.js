// The lists, sliders and switches of the look, and the monitor's own buttons.

import {complain, input, list, on} from '../dom.js';
import {LINK_OPTIONS} from '../look.js';

const LOOK_KEYS = ['look.scanlines', 'look.mask', 'look.glow', 'look.curvature'];
const LINK_KEYS = Object.keys(LINK_OPTIONS);
const AS_BUILT = '50';

export class Controls {
  #look;

  /**
   * @param {import('../look.js').Look} look
   * @param {readonly string[]} presets
   * @param {(...changes: import('../preview/messages.js').Change[]) => void} send
   * @param {() => void} reopen
   */
  constructor(look, presets, send, reopen) {
    this.#look = look;
    if (!presets.includes(look.monitor)) {
      if (look.monitor !== '') complain(`The link names the preset "${look.monitor}", which does not exist.`);
      look.monitor = presets[0];
    }
    list('monitor').append(...presets.map((name) => new Option(name, name)));
    list('monitor').value = look.monitor;

    /** @type {(id: string, change: () => void) => void} */
    const reopenAfter = (id, change) => on(id, 'change', () => {
      change();
      complain('');
      reopen();
    });
    reopenAfter('monitor', () => {
      look.monitor = list('monitor').value;
      look.keys = Object.fromEntries(Object.entries(look.keys).filter(([key]) => LOOK_KEYS.includes(key)));
      look.writes = [];
    });
    for (const key of LINK_KEYS) {
      reopenAfter(key, () => {
        look.keys[key] = list(key).value;
        if (look.keys[key] === 'rgb') Object.assign(look.keys, {'link.console': 'none', 'tape.speed': 'off'});
      });
    }
    reopenAfter('lines', () => {
      look.lines = list('lines').value;
    });
    for (const name of /** @type {const} */ (['fill', 'portrait'])) {
      input(name).checked = look[name];
      reopenAfter(name, () => {
        look[name] = input(name).checked;
      });
    }
    for (const key of LOOK_KEYS) {
      on(key, 'input', () => {
        look.keys[key] = input(key).value;
        send({kind: 'set', key, value: look.keys[key]});
      });
    }
    on('before', 'input', () => send());
    on('buttons', 'click', ({target}) => {
      if (!(target instanceof HTMLButtonElement)) return;
      send({kind: 'press', button: /** @type {import('../flyback.js').Button} */ (target.value)});
    });
  }

  /** @param {Record<string, string>} link As it is in use. */
  show(link) {
    const {keys, lines} = this.#look;
    if (![...list('lines').options].some(({value}) => value === lines)) list('lines').append(new Option(lines, lines));
    for (const [id, value] of Object.entries({...link, lines})) {
      if (list(id).value !== value) list(id).value = value;
    }
    for (const key of LOOK_KEYS) {
      input(key).value = keys[key] ?? AS_BUILT;
      const shown = input(key).nextElementSibling;
      if (shown && shown.textContent !== input(key).value) shown.textContent = input(key).value;
    }
  }
}
