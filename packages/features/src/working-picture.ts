import { loadGrey, resizeWarp, type Frame, type GreyPicture, type Warp } from '@rollstitch/core';
import { checkRange } from '@rollstitch/core/internal';

/** A frame's small grey copy, on which features are found. */
export interface WorkingPicture {
  readonly grey: GreyPicture;
  /** From its pixels to the frame's. */
  readonly toFrame: Warp;
}

/** Loads a frame, shrunk by the whole factor that brings it nearest to `pixels`. */
export async function loadWorkingPicture(frame: Frame, pixels: number, signal?: AbortSignal): Promise<WorkingPicture> {
  const { width, height } = frame;
  const factor = Math.max(1, Math.min(Math.round(Math.sqrt((width * height) / pixels)), width, height, 256));
  return { grey: await loadGrey(frame, factor, signal), toFrame: resizeWarp(factor) };
}

/** Throws `invalid-option` for a working size that is too small to find features in, or too large to hold. */
export function checkWorkingPixels(workingPixels: number): void {
  checkRange('workingPixels', workingPixels, 64 * 64, 4096 * 4096);
}
