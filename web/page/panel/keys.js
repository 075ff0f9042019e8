// The keyboard. Tab and h do what they do in the program's window, as the demo says.

import {element, input, on} from '../dom.js';

/** @typedef {import('../flyback.js').Button} Button */

/** @type {Record<string, Button | undefined>} */
const MENU_KEYS = {ArrowUp: 'up', ArrowDown: 'down', ArrowLeft: 'left', ArrowRight: 'right', Enter: 'menu', Escape: 'back'};
/** @type {Record<string, [across: number, down: number] | undefined>} */
const ARROWS = {ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1]};

export class Keys {
  menuIsOpen = false;
  #press;
  #loupe;
  #transport;
  #canvas = element('picture', HTMLElement);
  #help = element('keys', HTMLDialogElement);
  #followsPointer = false;
  #followsOwnTab = false;

  /**
   * @param {(...buttons: Button[]) => void} press
   * @param {import('./loupe.js').Loupe} loupe
   * @param {import('./transport.js').Transport} transport
   */
  constructor(press, loupe, transport) {
    this.#press = press;
    this.#loupe = loupe;
    this.#transport = transport;
    on('show-keys', 'click', () => this.#help.showModal());
    window.addEventListener('pointerdown', () => {
      [this.#followsPointer, this.#followsOwnTab] = [true, false];
    });
    window.addEventListener('keydown', (event) => {
      if (event.ctrlKey || event.metaKey || event.altKey) return;
      const isTaken = this.#take(event);
      if (isTaken) event.preventDefault();
      [this.#followsPointer, this.#followsOwnTab] = [this.#followsPointer && isTaken, isTaken && event.key === 'Tab'];
    });
  }

  /**
   * Whoever goes through the controls by keyboard keeps Tab for that, and a second Tab always moves on.
   * @param {KeyboardEvent} event
   * @returns {boolean} Whether the browser is to do nothing more.
   */
  #take({key, shiftKey, target}) {
    if (this.#help.open) {
      if (key === 'h') this.#help.close();
      return key === 'h';
    }
    const isOnPicture = target === this.#canvas || target === document.body;
    if (key === 'Tab') return !shiftKey && (isOnPicture || this.#followsPointer) && this.#takeTab();
    // In a list, letters choose.
    const takesLetters = !(target instanceof HTMLSelectElement) || this.#followsPointer;
    const action = (isOnPicture ? this.#pictureAction(key) : null) ?? (takesLetters ? this.#letterAction(key) : null);
    action?.();
    return action !== null;
  }

  /** @returns {boolean} */
  #takeTab() {
    if (this.menuIsOpen || this.#followsOwnTab) {
      this.#press('back', 'back');
      return this.menuIsOpen = false;
    }
    this.#press('menu');
    this.#canvas.focus({preventScroll: true});
    return this.menuIsOpen = true;
  }

  /**
   * @param {string} key
   * @returns {(() => unknown) | null}
   */
  #pictureAction(key) {
    const [button, arrow] = [MENU_KEYS[key], ARROWS[key]];
    if (button && this.menuIsOpen) return () => this.#press(button);
    if (arrow && this.#loupe.isOn) return () => this.#loupe.step(...arrow);
    if (arrow && arrow[0] !== 0) return () => this.#transport.step(arrow[0]);
    return key === ' ' ? () => this.#transport.togglePause() : null;
  }

  /**
   * @param {string} key
   * @returns {(() => unknown) | null}
   */
  #letterAction(key) {
    if (key === 'h') return () => this.#help.showModal();
    if (key === 'f') return () => this.#transport.toggleFullScreen();
    return key === 'm' ? () => input('sound').click() : null;
  }
}
