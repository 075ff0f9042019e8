// The source's sound, and a recording of it with the picture.

import {download} from './dom.js';

/** @typedef {import('./sources.js').Source} Source */

/** It goes to a recording even while the speakers are off. Browsers allow it only after a click or a key. */
export class Sound {
  #context = new AudioContext();
  #speakers = new GainNode(this.#context, {gain: 0});
  #recording = new MediaStreamAudioDestinationNode(this.#context);
  /** @type {Source | null} */
  #source = null;
  /** @type {AudioNode | null} */
  #node = null;

  constructor() {
    this.#speakers.connect(this.#context.destination);
    // A recorder waits for a track that has nothing in it.
    const silence = new ConstantSourceNode(this.#context, {offset: 0});
    silence.connect(this.#recording);
    silence.start();
  }

  /** @param {Source} source */
  follow(source) {
    if (source === this.#source) return;
    this.#source = source;
    this.#node?.disconnect();
    this.#node = null;
    if (source.stream?.getAudioTracks().length) {
      this.#node = this.#context.createMediaStreamSource(source.stream);
    } else if (source.stream === null && source.image instanceof HTMLVideoElement) {
      this.#node = this.#context.createMediaElementSource(source.image);
      source.image.muted = false;
    }
    for (const sink of [this.#speakers, this.#recording]) this.#node?.connect(sink);
  }

  /** @param {boolean} isOn */
  switchSpeakers(isOn) {
    this.#speakers.gain.value = isOn ? 1 : 0;
  }

  /** @returns {MediaStreamTrack[]} */
  tracks() {
    return this.#recording.stream.getAudioTracks();
  }
}

/**
 * The file is offered when the recorder is stopped.
 * @param {HTMLCanvasElement} canvas
 * @param {Sound} sound
 * @param {string} stem
 * @returns {MediaRecorder}
 */
export function startRecording(canvas, sound, stem) {
  const BITS_PER_PIXEL_SECOND = 12; // Lines and mask need far more than a browser's default.
  const stream = new MediaStream([...canvas.captureStream().getTracks(), ...sound.tracks()]);
  const recorder = new MediaRecorder(stream, {videoBitsPerSecond: BITS_PER_PIXEL_SECOND * canvas.width * canvas.height});
  /** @type {Blob[]} */
  const parts = [];
  recorder.addEventListener('dataavailable', ({data}) => parts.push(data));
  recorder.addEventListener('stop', () => {
    for (const track of stream.getVideoTracks()) track.stop();
    download(new Blob(parts, {type: parts[0].type}), `${stem}.${parts[0].type.includes('mp4') ? 'mp4' : 'webm'}`);
  });
  recorder.start();
  return recorder;
}
