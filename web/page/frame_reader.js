// Gets the pixels of whatever the browser can draw, over black.

export class FrameReader {
  #pen = /** @type {OffscreenCanvasRenderingContext2D} */ (
    new OffscreenCanvas(1, 1).getContext('2d', {willReadFrequently: true, alpha: false}));

  /**
   * @param {import('./flyback.js').Size} size
   * @param {(pen: OffscreenCanvasRenderingContext2D) => void} draw
   * @returns {ImageData}
   */
  drawn({width, height}, draw) {
    const {canvas} = this.#pen;
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, {width, height});
    this.#pen.fillRect(0, 0, width, height);
    draw(this.#pen);
    return this.#pen.getImageData(0, 0, width, height);
  }

  /**
   * @param {ImageBitmap | VideoFrame} image It is closed.
   * @returns {ImageData}
   */
  take(image) {
    const size = image instanceof ImageBitmap ? image : {width: image.displayWidth, height: image.displayHeight};
    try {
      return this.drawn(size, (pen) => pen.drawImage(image, 0, 0));
    } finally {
      image.close();
    }
  }
}
