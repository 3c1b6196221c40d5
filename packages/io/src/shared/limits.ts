import { RollstitchError, type Size } from '@rollstitch/core';

/** The most pixels in one image or video frame. The largest phone and studio cameras give 200 million. */
export const MAX_PIXELS = 250_000_000;

/** The most frames read at once: nine hours at 30 a second. */
const MAX_FRAMES = 1_000_000;

/** Refuses a picture by the size that its header states, before anything is allocated for it. */
export function checkPixels(name: string, { width, height }: Size): void {
  if (width * height <= MAX_PIXELS) return;
  throw new RollstitchError(
    'limit-exceeded',
    `Cannot read ${name}: at ${width}×${height} it is over the limit of ${MAX_PIXELS / 1e6} megapixels. ` +
      'Scale it down first.',
  );
}

/** Refuses footage with too many frames. */
export function checkFrameCount(name: string, frameCount: number): void {
  if (frameCount <= MAX_FRAMES) return;
  throw new RollstitchError(
    'limit-exceeded',
    `Cannot read ${name}: it is over the limit of ${MAX_FRAMES} frames. ` +
      'Take a part at a time with `from` and `to`.',
  );
}
