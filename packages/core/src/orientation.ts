import type { Size } from './geometry.ts';
import type { Warp } from './warp.ts';

/** An EXIF orientation: 1 upright, 3 half a turn, 6 and 8 a quarter turn clockwise and back; the others mirror. */
export type Orientation = 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8;

/** A stored picture's size and how it is turned for display. */
export interface Oriented extends Size {
  readonly orientation: Orientation;
}

/** The size of a stored picture once it is turned upright. */
export function uprightSize({ width, height, orientation }: Oriented): Size {
  return orientation > 4 ? { width: height, height: width } : { width, height };
}

/** The warp from a stored picture to the upright one. */
export function uprightWarp({ width, height, orientation }: Oriented): Warp {
  const flipsX = [2, 3, 7, 8].includes(orientation);
  const flipsY = [3, 4, 6, 7].includes(orientation);
  const flipX = (x: number): number => (flipsX ? width - 1 - x : x);
  const flipY = (y: number): number => (flipsY ? height - 1 - y : y);
  if (orientation > 4) {
    return {
      forward: ({ x, y }) => ({ x: flipY(y), y: flipX(x) }),
      inverse: ({ x, y }) => ({ x: flipX(y), y: flipY(x) }),
    };
  }
  const flip: Warp['forward'] = ({ x, y }) => ({ x: flipX(x), y: flipY(y) });
  return { forward: flip, inverse: flip };
}
