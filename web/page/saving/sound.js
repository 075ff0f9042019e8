// The source's sound in the saved file: copied where players take it so, and otherwise encoded again.

import {
  AudioSampleSink, AudioSampleSource, EncodedAudioPacketSource, EncodedPacketSink, canEncodeAudio,
} from './mediabunny.js';

/** @typedef {import('./mediabunny.js').AudioCodec} AudioCodec */
/** @typedef {import('./mediabunny.js').InputAudioTrack} InputAudioTrack */

/**
 * @typedef {object} Sound
 * @property {import('./mediabunny.js').AudioSource} source
 * @property {AsyncGenerator<number, void>} steps Each writes a piece, and gives its time in the saved file.
 * @property {string[]} notes
 */

/** @type {Record<import('./messages.js').Encoding['container'], Record<'usual' | 'encoded' | 'possible', AudioCodec[]>>} */
const CODECS = {
  mp4: {usual: ['aac', 'mp3'], encoded: ['aac', 'opus'], possible: ['opus', 'flac', 'ac3', 'eac3']},
  webm: {usual: ['opus', 'vorbis'], encoded: ['opus'], possible: []},
};
const SAMPLE_RATE = 48_000;
const BITS_PER_CHANNEL_S = 96_000;

/**
 * @param {InputAudioTrack} track
 * @param {AudioCodec} codec
 * @param {number} originS
 * @returns {Sound}
 */
function copied(track, codec, originS) {
  const source = new EncodedAudioPacketSource(codec);
  async function* steps() {
    const decoderConfig = await track.getDecoderConfig() ?? undefined;
    for await (const packet of new EncodedPacketSink(track).packets()) {
      await source.add(packet.clone({timestamp: packet.timestamp - originS}), {decoderConfig});
      yield packet.timestamp - originS;
    }
  }
  return {source, steps: steps(), notes: []};
}

/**
 * @param {InputAudioTrack} track
 * @param {AudioCodec} codec
 * @param {number} originS
 * @returns {Promise<Sound | null>} Null if the browser cannot.
 */
async function encoded(track, codec, originS) {
  if (!await track.canDecode()) return null;
  const channels = await track.getNumberOfChannels();
  // Browsers' encoders do not agree on the order of more.
  const shape = {numberOfChannels: Math.min(channels, 2), sampleRate: SAMPLE_RATE};
  const bitrate = BITS_PER_CHANNEL_S * shape.numberOfChannels;
  if (!await canEncodeAudio(codec, {...shape, bitrate})) return null;
  const source = new AudioSampleSource({codec, bitrate, transform: shape});
  async function* steps() {
    for await (const whole of new AudioSampleSink(track).samples(originS)) {
      const early = Math.max(Math.round((originS - whole.timestamp) * whole.sampleRate), 0);
      const sample = early < whole.numberOfFrames ? whole.trim(early) : null;
      whole.close();
      if (sample === null) continue;
      sample.setTimestamp(Math.max(sample.timestamp - originS, 0));
      await source.add(sample).finally(() => sample.close());
      yield sample.timestamp;
    }
  }
  return {source, steps: steps(), notes: channels > 2 ? [`The sound's ${channels} channels are mixed down to two.`] : []};
}

/**
 * @param {InputAudioTrack[]} tracks
 * @param {import('./messages.js').Encoding['container']} container
 * @param {number} originS The source's time at the start of the saved file.
 * @returns {Promise<{sound: Sound | null, notes: string[]}>}
 */
export async function soundFor(tracks, container, originS) {
  if (tracks.length === 0) return {sound: null, notes: []};
  const [track] = tracks;
  const [codec, codecs] = [await track.getCodec(), CODECS[container]];
  /** @type {(among: AudioCodec[]) => Sound | null} */
  const copiedIf = (among) => (codec !== null && among.includes(codec) ? copied(track, codec, originS) : null);
  let sound = copiedIf(codecs.usual);
  for (const other of codecs.encoded) sound ??= copiedIf([other]) ?? await encoded(track, other, originS);
  sound ??= copiedIf(codecs.possible);
  if (sound === null) {
    return {sound, notes: [`It has no sound: this browser cannot convert ${codec ?? await track.getInternalCodecId()}.`]};
  }
  return {sound, notes: [...sound.notes, ...tracks.length > 1 ? [`Only one of the ${tracks.length} sound tracks is kept.`] : []]};
}
