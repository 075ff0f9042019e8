// The look's tab, and the bench's with its oscilloscope.

import {element, on} from '../dom.js';

const NAMES = ['look', 'bench'];

/** @param {() => void} onChange */
export function wireTabs(onChange) {
  /** @type {(chosen: string) => void} */
  const open = (chosen) => {
    for (const name of NAMES) {
      element(name, HTMLElement).hidden = name !== chosen;
      element(`${name}-tab`, HTMLElement).setAttribute('aria-selected', `${name === chosen}`);
    }
    element('scope', HTMLElement).hidden = chosen !== 'bench';
    element(`${chosen}-tab`, HTMLElement).focus();
    onChange();
  };
  NAMES.forEach((name, index) => {
    on(`${name}-tab`, 'click', () => open(name));
    on(`${name}-tab`, 'keydown', (event) => {
      if (event instanceof KeyboardEvent && /^Arrow(Left|Right)$/.test(event.key)) open(NAMES[1 - index]);
    });
  });
}
