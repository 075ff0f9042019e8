// The chips' bench: a slider for each register, and an oscilloscope.

import {create, element, granted, setText} from '../dom.js';
import {OTHER_CHIPS, PREAMPLIFIERS, PROBES} from './registers.js';

/** @typedef {import('../preview/messages.js').Change} Change */
/** @typedef {import('../preview/messages.js').Drawn} Drawn */

const GUN_INKS = ['#ff6b6b', '#69f069', '#7aa2ff'];

/**
 * @param {HTMLCanvasElement} canvas
 * @param {Float32Array[]} traces
 * @param {string} unit
 * @param {number} lineUs
 */
function plot(canvas, traces, unit, lineUs) {
  const scale = devicePixelRatio;
  const [width, height] = [canvas.clientWidth, canvas.clientHeight];
  Object.assign(canvas, {width: Math.round(scale * width), height: Math.round(scale * height)});
  const pen = granted(canvas.getContext('2d'));
  pen.scale(scale, scale);
  const highest = Math.max(...traces.map((trace) => Math.max(...trace)), 0.5);
  const lowest = Math.min(...traces.map((trace) => Math.min(...trace)), 0);
  const step = 2 ** Math.ceil(Math.log2((highest - lowest) / 4));
  const [bottom, top] = [step * Math.floor(lowest / step), step * Math.ceil(highest / step)];
  const [left, margin] = [50, 10];
  /** @type {(value: number) => number} */
  const yOf = (value) => margin + (height - 2 * margin) * (top - value) / (top - bottom);

  Object.assign(pen, {font: '11px sans-serif', textBaseline: 'middle'});
  for (let value = bottom; value <= top; value += step) {
    pen.fillStyle = '#333';
    pen.fillRect(left, Math.round(yOf(value)), width, 1);
    pen.fillStyle = '#aaa';
    pen.fillText(`${value} ${unit}`, 4, yOf(value));
  }
  pen.globalCompositeOperation = 'lighter';
  traces.forEach((trace, index) => {
    pen.strokeStyle = traces.length === 1 ? '#ffb454' : GUN_INKS[index];
    pen.beginPath();
    trace.forEach((value, at) => pen.lineTo(left + (width - left) * at / trace.length, yOf(value)));
    pen.stroke();
  });
  pen.textAlign = 'right';
  pen.fillText(`${lineUs.toFixed(1)} µs from H-sync`, width - 4, 2 * margin);
}

export class Bench {
  #send;
  #probe = element('probe', HTMLSelectElement);
  #line = element('line', HTMLInputElement);
  #preamp = element('preamp', HTMLSelectElement);
  #fitted = '';
  /** @type {((registers: Drawn['registers']) => void)[]} */
  #followers = [];

  /** @param {(...changes: Change[]) => void} send With no change, it only asks for a drawing. */
  constructor(send) {
    this.#send = send;
    this.#probe.append(...Object.keys(PROBES).map((name) => new Option(name)));
    this.#preamp.append(...Object.entries(PREAMPLIFIERS).map(([name, {part}]) => new Option(part, name)));
    for (const control of [this.#probe, this.#line]) control.addEventListener('input', () => send());
    this.#preamp.addEventListener('change', () => send({kind: 'set', key: 'preamp.chip', value: this.#preamp.value}));
  }

  /** @returns {import('../preview/messages.js').Request['bench']} */
  request() {
    const addresses = [...Object.values(PREAMPLIFIERS), ...OTHER_CHIPS].map(({address}) => address);
    return {probes: PROBES[this.#probe.value].probes, line: this.#line.valueAsNumber, addresses};
  }

  /** @param {Drawn} drawn */
  show({preamp, registers, traces, commentary, mode}) {
    if (preamp !== this.#fitted) {
      this.#fitted = this.#preamp.value = preamp;
      this.#followers = [];
      element('registers', HTMLElement).replaceChildren(
        ...[PREAMPLIFIERS[preamp], ...OTHER_CHIPS].map((chip) => this.#slidersFor(chip)));
    }
    for (const follow of this.#followers) follow(registers);
    setText('commentary', commentary);
    plot(element('trace', HTMLCanvasElement), traces, PROBES[this.#probe.value].unit, 1000 / mode.lineKhz);
  }

  /**
   * @param {import('./registers.js').Chip} chip
   * @returns {HTMLElement}
   */
  #slidersFor({part, address, fields}) {
    const group = create('fieldset', {}, create('legend', {}, `${part}, at ${address.toString(16)}h`));
    for (const [name, subaddress, firstBit, bits] of fields) {
      const slider = create('input', {type: 'range', name, max: `${2 ** bits - 1}`});
      const shown = create('output');
      group.append(create('label', {className: 'row'}, name, slider, shown));
      slider.addEventListener('input', () => {
        const write = {name: `${part} ${name}`, address, subaddress, firstBit, bits, code: slider.valueAsNumber};
        this.#send({kind: 'write', write});
      });
      // The firmware may write it too. A slider that is being worked is ahead of the answers.
      this.#followers.push((registers) => {
        const code = `${(registers[address][subaddress] ?? 0) >> firstBit & 2 ** bits - 1}`;
        if (shown.value !== code) shown.value = code;
        if (document.activeElement !== slider) slider.value = code;
      });
    }
    return group;
  }
}
