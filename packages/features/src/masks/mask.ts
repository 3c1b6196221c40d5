import { clamp, createGrey, type GreyPicture, type Point, type Size } from '@rollstitch/core';

/** A mask's two values. */
export const [HIDDEN, SCENERY] = [0, 255];

/** The mask of a frame that is all scenery. */
export const NO_MASK: GreyPicture = { format: 'grey', width: 1, height: 1, data: Uint8Array.of(SCENERY) };

/** Whether a picture of some size has scenery at a point, and at the corners and sides of a square around it. */
export function isScenery(mask: GreyPicture, size: Size, { x, y }: Point, radiusPx: number): boolean {
  for (let down = -1; down <= 1; down++) {
    const row = cellOf(y + down * radiusPx, size.height, mask.height) * mask.width;
    for (let across = -1; across <= 1; across++) {
      if (mask.data[row + cellOf(x + across * radiusPx, size.width, mask.width)] === HIDDEN) return false;
    }
  }
  return true;
}

/** A mask at another size, in a new picture. */
export function resizeMask(mask: GreyPicture, size: Size): GreyPicture {
  const resized = createGrey(size);
  if (mask === NO_MASK) return { ...resized, data: resized.data.fill(SCENERY) };
  const columns = Int32Array.from({ length: size.width }, (_, x) => cellOf(x, size.width, mask.width));
  for (let y = 0, i = 0; y < size.height; y++) {
    const row = cellOf(y, size.height, mask.height) * mask.width;
    for (let x = 0; x < size.width; x++) resized.data[i++] = mask.data[row + columns[x]];
  }
  return resized;
}

function cellOf(position: number, pixels: number, cells: number): number {
  return clamp(Math.floor(((position + 0.5) * cells) / pixels), 0, cells - 1);
}
