import { createRgba, invalidOption, toGrey, type GreyPicture, type Picture, type RgbaPicture } from '@rollstitch/core';

/**
 * The luma of two pictures of one size, in the red and the green channel. Where they agree the result is yellow,
 * and misalignment shows as red and green fringes.
 *
 * @example
 * const overlay = redGreenOverlay(remap(from, motion.warp, to).picture, to);
 */
export function redGreenOverlay(red: GreyPicture | Picture, green: GreyPicture | Picture): RgbaPicture {
  if (red.width !== green.width || red.height !== green.height) {
    throw invalidOption('green', `a picture of ${red.width}×${red.height}`, `${green.width}×${green.height}`);
  }
  const [reds, greens] = [lumaOf(red), lumaOf(green)];
  const overlay = createRgba(red);
  for (let i = 0; i < reds.length; i++) {
    overlay.data[4 * i] = reds[i];
    overlay.data[4 * i + 1] = greens[i];
    overlay.data[4 * i + 3] = 255;
  }
  return overlay;
}

/** Luma from 0 to 255, whatever range it is stored in. */
function lumaOf(picture: GreyPicture | Picture): Uint8Array {
  if (picture.format === 'grey') return picture.data;
  const { data } = toGrey(picture);
  if (picture.format === 'rgba' || picture.colour.fullRange) return data;
  const widened = Uint8ClampedArray.from({ length: 256 }, (_, level) => ((level - 16) * 255) / 219);
  return data.map((level) => widened[level]);
}
