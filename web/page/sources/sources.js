// What is shown. The browser decodes it, and nothing is sent anywhere.

import {create} from '../dom.js';
import {Animation, animatableType} from './animation.js';
import {AnimationPlayer} from './animation_player.js';

// A shorter film would be seeking all the time, and have no frame to give.
const SHORTEST_LOOP_S = 0.25;

/**
 * @typedef {object} Source
 * @property {'still' | 'animation' | 'film' | 'live'} kind
 * @property {string} name
 * @property {string} input As the program would be given it.
 * @property {HTMLVideoElement | HTMLCanvasElement | ImageBitmap} image
 * @property {HTMLVideoElement | AnimationPlayer | null} player
 * @property {Blob | MediaStream} contents
 * @property {number} framesPerS 0 if it is not known.
 * @property {string} notice What of it cannot be shown or heard.
 * @property {() => boolean} hasFrame
 * @property {(listener: () => void) => void} onEachFrame
 * @property {() => void} close
 */

/**
 * @param {Source} source
 * @returns {import('../flyback.js').Size}
 */
export function sizeOf({image}) {
  return image instanceof HTMLVideoElement ? {width: image.videoWidth, height: image.videoHeight} : image;
}

/**
 * @param {Source} source
 * @param {string} extension
 * @returns {string}
 */
export function savedName({name}, extension) {
  return `${name.replace(/\.[^.]*$/, '')}-crt.${extension}`;
}

/**
 * It starts muted, since only that may play unasked.
 * @param {string} name
 * @param {Blob | MediaStream} contents
 * @returns {Promise<Source>}
 */
async function openVideo(name, contents) {
  const video = create('video', {muted: true, playsInline: true});
  const stream = contents instanceof Blob ? null : contents;
  const close = () => {
    for (const track of stream?.getTracks() ?? []) track.stop();
    URL.revokeObjectURL(video.src);
    video.removeAttribute('src');
    video.load();
  };
  const isReady = await new Promise((settle) => {
    video.addEventListener('loadeddata', () => settle(true));
    video.addEventListener('error', () => settle(false));
    if (contents instanceof Blob) video.src = URL.createObjectURL(contents);
    else video.srcObject = contents;
    video.play().catch(() => {}); // Where that is not allowed, the button says Play.
  });
  if (!isReady || video.videoWidth === 0) {
    close();
    throw new Error(`This browser cannot decode ${name} as a picture or a video.`);
  }
  video.loop = !(video.duration < SHORTEST_LOOP_S);
  /** @type {(listener: () => void) => void} */
  const onEachFrame = (listener) => void video.requestVideoFrameCallback?.(() => {
    listener();
    onEachFrame(listener);
  });
  return {
    kind: stream ? 'live' : 'film', name, input: stream ? `${name}:` : name, image: video, player: video, contents,
    framesPerS: 0, notice: '', hasFrame: () => video.readyState >= video.HAVE_CURRENT_DATA, onEachFrame, close,
  };
}

/**
 * It is fetched whole, since a plain server may not send the ranges that seeking needs.
 * @returns {Promise<Source>}
 */
export async function openDemo() {
  const response = await fetch('demo.mp4');
  if (!response.ok) throw new Error(`The demo cannot be loaded: ${response.status} ${response.statusText}.`);
  return openVideo('demo.mp4', await response.blob());
}

/**
 * @param {File} file
 * @returns {Promise<Source>}
 */
async function openFilm(file) {
  const source = await openVideo(file.name, file);
  // A film that the browser plays is shown even if its container cannot be read here.
  const facts = await import('../saving/container.js').then(({factsOf}) => factsOf(file)).catch(() => null);
  const notice = facts?.hasUndecodableSound ? `This browser cannot play the sound of ${file.name}.` : '';
  return {...source, framesPerS: facts?.framesPerS ?? 0, notice};
}

/**
 * By its contents, whatever its name says.
 * @param {File} file
 * @returns {Promise<Source>}
 */
export async function openFile(file) {
  const common = {name: file.name, input: file.name, contents: file, framesPerS: 0, notice: '', hasFrame: () => true};
  const animation = await Animation.open(file);
  const times = await animation?.times();
  if (animation && times && times.timesS.length > 1) {
    const player = new AnimationPlayer(animation, times);
    await player.play();
    return {
      ...common, kind: 'animation', image: player.canvas, player, framesPerS: times.timesS.length / times.endS,
      onEachFrame: (listener) => player.addEventListener('frame', listener), close: () => player.close(),
    };
  }
  animation?.close();
  const image = await createImageBitmap(file).catch(() => null);
  if (image === null) return openFilm(file);
  const mayLoseFrames = typeof ImageDecoder === 'undefined' && await animatableType(file) === 'image/gif';
  const notice = mayLoseFrames ? `This browser gives only the first frame of ${file.name}.` : '';
  return {...common, kind: 'still', image, player: null, notice, onEachFrame: () => {}, close: () => image.close()};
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
  return openVideo(kind, stream);
}
