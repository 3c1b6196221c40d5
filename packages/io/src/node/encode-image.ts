import { RollstitchError, toRgba, type Picture } from '@rollstitch/core';
import { checkChoice } from '@rollstitch/core/internal';
import { MAX_SIDES, type ImageFormat } from './output-formats.ts';

/**
 * A picture as the bytes of an image file. Transparency is kept, except by JPEG, where it is black.
 *
 * @example
 * const png = await encodeImage(await frame.load(), 'png');
 */
export async function encodeImage(picture: Picture, format: ImageFormat): Promise<Uint8Array> {
  checkChoice('format', format, Object.keys(MAX_SIDES));
  const { width, height } = picture;
  if (Math.max(width, height) > MAX_SIDES[format]) {
    const limit = `${format} holds at most ${MAX_SIDES[format]} pixels a side`;
    throw new RollstitchError('limit-exceeded', `Cannot encode ${width}×${height} pixels: ${limit}. Choose png.`);
  }
  const { encode } = await import('./sharp/encode.ts');
  return encode(toRgba(picture), format);
}
