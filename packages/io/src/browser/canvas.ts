import type { RgbaPicture, Size } from '@rollstitch/core';

/** What the browser draws of a decoded image or video frame, in sRGB. */
export function drawToPicture(source: CanvasImageSource, { width, height }: Size): RgbaPicture {
  const context = createContext({ width, height });
  context.drawImage(source, 0, 0, width, height);
  const { data } = context.getImageData(0, 0, width, height);
  release(context);
  return { format: 'rgba', width, height, data: new Uint8Array(data.buffer) };
}

/** A canvas in main memory, whose size the graphics card does not limit. */
export function createContext({ width, height }: Size): OffscreenCanvasRenderingContext2D {
  const context = new OffscreenCanvas(width, height).getContext('2d', { willReadFrequently: true });
  if (!context) throw new Error(`no canvas of ${width}×${height} pixels is available`);
  return context;
}

/** Frees a canvas's pixels now rather than when it is collected. */
export function release({ canvas }: OffscreenCanvasRenderingContext2D): void {
  canvas.width = canvas.height = 0;
}
