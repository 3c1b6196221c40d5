import { turnUpright, type Orientation, type Rgba16Picture, type RgbaPicture } from '@rollstitch/core';

/** A video's display matrix `[a, b, c, d]`, which shows the stored point (x, y) at (a·x + c·y, b·x + d·y). */
export type DisplayMatrix = readonly [number, number, number, number];

/** The display matrix of each orientation. */
export const DISPLAY_MATRICES: Readonly<Record<Orientation, DisplayMatrix>> = {
  1: [1, 0, 0, 1],
  2: [-1, 0, 0, 1],
  3: [-1, 0, 0, -1],
  4: [1, 0, 0, -1],
  5: [0, 1, 1, 0],
  6: [0, 1, -1, 0],
  7: [0, -1, -1, 0],
  8: [0, -1, 1, 0],
};

const ORIENTATIONS = [1, 2, 3, 4, 5, 6, 7, 8] as const;

/** The orientation nearest to a display matrix of any scale. */
export function orientationOfMatrix(matrix: DisplayMatrix): Orientation {
  const likeness = (orientation: Orientation): number =>
    DISPLAY_MATRICES[orientation].reduce((sum, entry, i) => sum + entry * matrix[i], 0);
  return ORIENTATIONS.reduce((best, orientation) => (likeness(orientation) > likeness(best) ? orientation : best));
}

/** The orientation that an EXIF tag gives. Cameras without a sensor for it write 0. */
export function orientationOfTag(tag: unknown): Orientation {
  return ORIENTATIONS.find((orientation) => orientation === tag) ?? 1;
}

/** The stored picture, from a decoder that insists on turning it upright. */
export function turnBack<P extends RgbaPicture | Rgba16Picture>(upright: P, orientation: Orientation): P {
  return turnUpright(upright, orientation === 6 ? 8 : orientation === 8 ? 6 : orientation);
}
