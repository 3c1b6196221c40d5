import type { RgbaPicture } from '@rollstitch/core';

/** A picture as canvases and WebGL take it, without a copy. */
export function imageDataOf({ width, height, data }: RgbaPicture): ImageData {
  return new ImageData(new Uint8ClampedArray(data.buffer as ArrayBuffer, data.byteOffset, data.length), width, height);
}
