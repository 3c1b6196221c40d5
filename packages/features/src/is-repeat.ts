import type { GreyPicture } from '@rollstitch/core';

/** Whether two pictures are the same in every pixel. Measuring their motion would give nearly zero, but not exactly. */
export function isRepeat(a: GreyPicture, b: GreyPicture): boolean {
  return a.width === b.width && a.height === b.height && a.data.every((value, i) => value === b.data[i]);
}
