// The bar under the picture: pause, seek, sound and full screen.

import {element, input, on, setText} from '../dom.js';
import {clockText} from '../units.js';

/** @typedef {import('../sources/sources.js').Source} Source */

export class Transport {
  /** @type {Source | null} */
  #source = null;
  #seek = input('seek');
  #theatre = element('theatre', HTMLElement);
  #isDragged = false;

  constructor() {
    on('pause', 'click', () => this.togglePause());
    on('seek', 'input', () => this.#seekTo(this.#seek.valueAsNumber));
    for (const event of ['pointerdown', 'pointerup', 'pointercancel']) {
      on('seek', event, () => {
        this.#isDragged = event === 'pointerdown';
      });
    }
    on('seek', 'keydown', (event) => {
      const steps = event instanceof KeyboardEvent && {ArrowLeft: -1, ArrowRight: 1}[event.key];
      if (!steps) return;
      event.preventDefault();
      this.step(steps);
    });
    on('sound', 'change', () => this.#switchSound());
    on('full-screen', 'click', () => this.toggleFullScreen());
    document.addEventListener('fullscreenchange', () => this.#fillWindow(document.fullscreenElement !== null));
  }

  /** @param {Source} source */
  connect(source) {
    this.#source = source;
    this.#switchSound();
    for (const event of ['play', 'pause', 'seeked', 'durationchange']) source.player?.addEventListener(event, () => this.show());
    this.show();
  }

  /** @returns {number} 0 if it cannot be sought in. */
  get #lengthS() {
    const lengthS = this.#source?.player?.duration ?? 0;
    return Number.isFinite(lengthS) && this.#source?.kind !== 'live' ? lengthS : 0;
  }

  #switchSound() {
    if (this.#source?.player) this.#source.player.muted = !input('sound').checked;
  }

  /** @param {number} timeS */
  #seekTo(timeS) {
    const SHORT_OF_THE_END_S = 0.001; // At the end itself it would loop.
    const player = this.#source?.player;
    if (player && this.#lengthS > 0) player.currentTime = Math.max(Math.min(timeS, this.#lengthS - SHORT_OF_THE_END_S), 0);
  }

  /** @param {number} steps Of five seconds, or a tenth of a short film. */
  step(steps) {
    this.#seekTo((this.#source?.player?.currentTime ?? 0) + steps * Math.min(5, this.#lengthS / 10));
  }

  async togglePause() {
    const player = this.#source?.player;
    if (player?.paused) await player.play().catch(() => {}); // A pause may overtake it.
    else player?.pause();
  }

  /** @param {boolean} fills */
  #fillWindow(fills) {
    this.#theatre.classList.toggle('full', fills);
    setText('full-screen', fills ? 'Leave full screen' : 'Full screen');
  }

  /** Where the screen cannot be had, as on an iPhone, it fills the window. */
  async toggleFullScreen() {
    const fills = !this.#theatre.classList.contains('full');
    this.#fillWindow(fills);
    if (fills) await this.#theatre.requestFullscreen?.().catch(() => {});
    else if (document.fullscreenElement) await document.exitFullscreen();
  }

  show() {
    const player = this.#source?.player;
    const [timeS, lengthS] = [player?.currentTime ?? 0, this.#lengthS];
    setText('pause', player?.paused === false ? 'Pause' : 'Play');
    element('pause', HTMLButtonElement).disabled = !player;
    this.#seek.disabled = lengthS === 0;
    this.#seek.max = `${lengthS}`;
    if (!this.#isDragged) this.#seek.value = `${timeS}`;
    setText('time', lengthS > 0 ? `${clockText(timeS)} / ${clockText(Math.round(lengthS))}` : '');
  }
}
