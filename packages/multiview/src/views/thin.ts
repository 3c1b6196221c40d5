import { clamp, Matches, type Size } from '@rollstitch/core';

const CELLS_PER_SIDE = 10;
const CELL_COUNT = CELLS_PER_SIDE ** 2;
/** Coprime with the number of cells, so that stepping by it visits them all, scattered over the frame. */
const CELL_STRIDE = 37;

/**
 * At most `most` matches, spread over the `from` frame so that a busy corner cannot outvote the rest.
 * Any leading part of the result is spread too.
 */
export function thin(matches: Matches, { width, height }: Size, most: number): Matches {
  const source = matches.coordinates;
  const cellOf = (share: number): number => clamp(Math.floor(share * CELLS_PER_SIDE), 0, CELLS_PER_SIDE - 1);
  const cells = Array.from({ length: CELL_COUNT }, (): number[] => []);
  let available = 0;
  for (let i = 0; i < source.length; i += 4) {
    if (!Number.isFinite(source[i] + source[i + 1] + source[i + 2] + source[i + 3])) continue;
    cells[cellOf(source[i + 1] / height) * CELLS_PER_SIDE + cellOf(source[i] / width)].push(i);
    available++;
  }
  const kept = new Float32Array(4 * Math.min(most, available));
  for (let visit = 0, next = 0; next < kept.length; visit++) {
    const start = cells[(visit * CELL_STRIDE) % CELL_COUNT].at(Math.floor(visit / CELL_COUNT));
    if (start !== undefined) for (let k = 0; k < 4; k++) kept[next++] = source[start + k];
  }
  return new Matches(kept);
}

/** The first `count` matches, without a copy. */
export function leading({ coordinates }: Matches, count: number): Matches {
  return new Matches(coordinates.subarray(0, 4 * count));
}
