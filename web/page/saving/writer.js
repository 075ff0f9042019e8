// Joins encoded parts and the sound into one file, as they come.

import {COLOURS, formatFor} from './encoding.js';
import {EncodedPacket, EncodedVideoPacketSource, Output, StreamTarget} from './mediabunny.js';

const CHUNK_BYTES = 2 ** 22;

/**
 * @param {VideoDecoderConfig | undefined} config
 * @returns {string} What must be alike in parts that share a track.
 */
function signatureOf(config) {
  const description = config?.description ?? new ArrayBuffer(0);
  const bytes = ArrayBuffer.isView(description)
    ? new Uint8Array(description.buffer, description.byteOffset, description.byteLength) : new Uint8Array(description);
  return bytes.join();
}

export class Writer {
  framesWritten = 0;
  #output;
  #pictures;
  #sound;
  #soundReachedS = -Infinity;
  #edgesS;
  /** @type {string | undefined} */
  #signature;

  /**
   * @param {object} plan
   * @param {import('./messages.js').Encoding} plan.encoding
   * @param {number[]} plan.edgesS Each frame's time in the saved file, and then the end of the last.
   * @param {number | undefined} plan.frameRate If it is constant.
   * @param {import('./sound.js').Sound | null} plan.sound
   * @param {import('./scratch.js').Scratch} plan.scratch
   */
  constructor({encoding, edgesS, frameRate, sound, scratch}) {
    const stream = new WritableStream({write: ({data, position}) => scratch.write(data, position)});
    this.#output = new Output({
      format: formatFor(encoding),
      target: new StreamTarget(stream, {chunked: true, chunkSize: CHUNK_BYTES}),
    });
    this.#pictures = new EncodedVideoPacketSource(encoding.codec);
    this.#output.addVideoTrack(this.#pictures, {frameRate});
    if (sound) this.#output.addAudioTrack(sound.source);
    this.#sound = sound;
    this.#edgesS = edgesS;
  }

  start() {
    return this.#output.start();
  }

  /**
   * A track that is ahead, or that has ended unsaid, would have the other held in memory.
   * @param {number} timeS
   */
  async #passSoundUntil(timeS) {
    while (this.#sound && this.#soundReachedS < timeS) {
      const step = await this.#sound.steps.next();
      this.#soundReachedS = step.done ? Infinity : step.value;
      if (step.done) this.#sound.source.close();
    }
  }

  /** @param {import('./messages.js').EncodedPart} part */
  async add({packets, decoderConfig}) {
    if (!decoderConfig) return;
    if ((this.#signature ??= signatureOf(decoderConfig)) !== signatureOf(decoderConfig)) {
      throw new Error('This browser encoded the parts in ways that cannot be joined. Try ?workers=1 in the address.');
    }
    const metadata = {decoderConfig: {...decoderConfig, colorSpace: COLOURS}};
    const lastFrame = packets.reduce((last, {frame}) => Math.max(last, frame), 0);
    for (const packet of packets) {
      // Where frames are reordered, MP4 takes the track's end from the one that is decoded last.
      const lastsAs = packet === packets.at(-1) ? lastFrame : packet.frame;
      const [fromS, lastsS] = [this.#edgesS[packet.frame], this.#edgesS[lastsAs + 1] - this.#edgesS[lastsAs]];
      await this.#passSoundUntil(fromS);
      await this.#pictures.add(new EncodedPacket(packet.data, packet.type, fromS, lastsS), metadata);
      ++this.framesWritten;
    }
  }

  async finish() {
    this.#pictures.close();
    await this.#passSoundUntil(Infinity);
    await this.#output.finalize();
  }
}
