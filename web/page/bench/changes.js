// What was changed on the chips' bench, as the other tab lists it.

import {create, element, on} from '../dom.js';
import {PREAMPLIFIERS} from './registers.js';

const CHIP_KEY = 'preamp.chip';

export class BenchChanges {
  #look;
  #reopen;
  #listed = '';

  /**
   * @param {import('../look.js').Look} look
   * @param {() => void} reopen
   */
  constructor(look, reopen) {
    this.#look = look;
    this.#reopen = reopen;
    for (const id of ['factory', 'undo-bench']) {
      on(id, 'click', () => {
        look.writes = [];
        this.#putChipBack();
      });
    }
  }

  /** The writes to a chip leave with it. */
  #putChipBack() {
    const address = PREAMPLIFIERS[this.#look.keys[CHIP_KEY]]?.address;
    this.#look.writes = this.#look.writes.filter((write) => write.address !== address);
    delete this.#look.keys[CHIP_KEY];
    this.#reopen();
  }

  show() {
    const look = this.#look;
    const changes = look.writes.map(({name, code}) => ({
      text: `${name}: ${code}`,
      undo: () => {
        look.writes = look.writes.filter((write) => write.name !== name);
        this.#reopen();
      },
    }));
    const chip = PREAMPLIFIERS[look.keys[CHIP_KEY]];
    if (chip) changes.unshift({text: `Preamplifier: ${chip.part}`, undo: () => this.#putChipBack()});
    const listed = changes.map(({text}) => text).join('\n');
    if (listed === this.#listed) return;
    this.#listed = listed;
    element('bench-changes', HTMLElement).hidden = changes.length === 0;
    element('bench-list', HTMLElement).replaceChildren(...changes.map(({text, undo}) => (
      create('li', {}, create('span', {}, text), create('button', {onclick: undo, ariaLabel: `Undo ${text}`}, 'Undo')))));
  }
}
