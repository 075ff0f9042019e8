// What is shown. The browser decodes it, and nothing is sent anywhere.

/**
 * @typedef {object} Source
 * @property {string} name
 * @property {string} input As the program would be given it.
 * @property {HTMLVideoElement | ImageBitmap} image
 * @property {MediaStream | null} stream Of a camera or a screen.
 * @property {() => void} close
 */

/**
 * @param {Source} source
 * @returns {{width: number, height: number}}
 */
export function sizeOf({image}) {
  return image instanceof HTMLVideoElement ? {width: image.videoWidth, height: image.videoHeight} : image;
}

/**
 * It starts muted, since only that may play unasked.
 * @param {string} name
 * @param {string} input
 * @param {string | MediaStream} from
 * @returns {Promise<Source>}
 */
export async function openVideo(name, input, from) {
  const video = Object.assign(document.createElement('video'), {muted: true, loop: true, playsInline: true});
  const stream = typeof from === 'string' ? null : from;
  const close = () => {
    for (const track of stream?.getTracks() ?? []) track.stop();
    URL.revokeObjectURL(video.src);
    video.removeAttribute('src');
    video.load();
  };
  const isReady = await new Promise((settle) => {
    video.addEventListener('loadeddata', () => settle(true));
    video.addEventListener('error', () => settle(false));
    if (typeof from === 'string') video.src = from;
    else video.srcObject = from;
    video.play().catch(() => {}); // Where that is not allowed, the button says Play.
  });
  if (isReady && video.videoWidth > 0) return {name, input, image: video, stream, close};
  close();
  throw new Error(`This browser cannot decode ${name} as a picture or a video.`);
}

/**
 * By its contents, whatever its name says.
 * @param {File} file
 * @returns {Promise<Source>}
 */
export async function openFile(file) {
  const image = await createImageBitmap(file).catch(() => null);
  if (image === null) return openVideo(file.name, file.name, URL.createObjectURL(file));
  return {name: file.name, input: file.name, image, stream: null, close: () => image.close()};
}

/**
 * @param {'camera' | 'screen'} kind
 * @returns {Promise<Source>}
 */
export async function openLive(kind) {
  /** @type {MediaStream} */
  let stream;
  try {
    stream = await (kind === 'camera' ? navigator.mediaDevices.getUserMedia({video: true})
      : navigator.mediaDevices.getDisplayMedia({video: true, audio: true}));
  } catch (fault) {
    const cause = fault instanceof DOMException ? fault.message : 'this browser does not offer it here';
    throw new Error(`The ${kind} cannot be used: ${cause}.`, {cause: fault});
  }
  return openVideo(kind, `${kind}:`, stream);
}
