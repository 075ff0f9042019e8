// A camera or a screen has no start or end to convert, so the preview of it is recorded as it plays.

const BITS_PER_PIXEL_SECOND = 12; // Lines and mask need far more than a browser's default.
const PIECE_MS = 1000;

/**
 * @param {HTMLCanvasElement} canvas
 * @param {MediaStream} source For its sound.
 * @returns {{stop: () => void, recorded: Promise<{file: Blob, container: string}>}}
 */
export function startRecording(canvas, source) {
  const stream = new MediaStream([...canvas.captureStream().getTracks(), ...source.getAudioTracks()]);
  const recorder = new MediaRecorder(stream, {videoBitsPerSecond: BITS_PER_PIXEL_SECOND * canvas.width * canvas.height});
  /** @type {Blob[]} */
  const pieces = [];
  recorder.addEventListener('dataavailable', ({data}) => data.size > 0 && pieces.push(data));
  const recorded = new Promise((settle) => recorder.addEventListener('stop', settle)).then(() => {
    for (const track of stream.getVideoTracks()) track.stop();
    if (pieces.length === 0) throw new Error('Nothing was recorded.');
    const {type} = pieces[0];
    return {file: new Blob(pieces, {type}), container: type.includes('mp4') ? 'mp4' : 'webm'};
  });
  recorder.start(PIECE_MS);
  return {stop: () => recorder.stop(), recorded};
}
