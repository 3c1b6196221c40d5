import { checkRange, resizeWarp, shrink, toGrey, type GreyPicture, type Picture, type Warp } from '@rollstitch/core';

/** A frame's small grey copy, on which features are found. */
export interface WorkingPicture {
  readonly grey: GreyPicture;
  /** From its pixels to the frame's. */
  readonly toFrame: Warp;
}

/** Shrinks a picture by the whole factor that brings it nearest to `pixels`. */
export function workingPicture(picture: Picture, pixels: number): WorkingPicture {
  const { width, height } = picture;
  const factor = Math.max(1, Math.min(Math.round(Math.sqrt((width * height) / pixels)), width, height, 256));
  return { grey: shrink(toGrey(picture), factor), toFrame: resizeWarp(factor) };
}

/** Throws `invalid-option` for a working size that is too small to find features in, or too large to hold. */
export function checkWorkingPixels(workingPixels: number): void {
  checkRange('workingPixels', workingPixels, 64 * 64, 4096 * 4096);
}
