import { loadGrey, type Frame, type GreyPicture, type Point } from '@rollstitch/core';
import { checkRange } from '@rollstitch/core/internal';
import { isScenery } from './masks/mask.ts';

/** In working pixels: about half a window. Nearer to a mask, what is under it would drag a match along. */
const MASK_MARGIN_PX = 5;

/** A frame's small grey copy, on which features are found. */
export interface WorkingPicture {
  readonly grey: GreyPicture;
  /** How many of the frame's pixels, each way, make one of its own. */
  readonly factor: number;
  /** The frame's mask, where it has one. */
  readonly mask?: GreyPicture;
}

/** Loads a frame, shrunk by the whole factor that brings it nearest to `pixels`. */
export async function loadWorkingPicture(frame: Frame, pixels: number, signal?: AbortSignal): Promise<WorkingPicture> {
  const { width, height } = frame;
  const factor = Math.max(1, Math.min(Math.round(Math.sqrt((width * height) / pixels)), width, height, 256));
  const mask = await frame.mask?.(signal);
  return { mask, grey: await loadGrey(frame, factor, signal), factor };
}

/** Whether a point of a working picture, and the window in which it is matched, are clear of the mask. */
export function isClear({ grey, mask }: WorkingPicture, point: Point): boolean {
  return !mask || isScenery(mask, grey, point, MASK_MARGIN_PX);
}

/** Throws `invalid-option` for a working size that is too small to find features in, or too large to hold. */
export function checkWorkingPixels(workingPixels: number): void {
  checkRange('workingPixels', workingPixels, 64 * 64, 4096 * 4096);
}
