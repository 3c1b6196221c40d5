import { clamp } from '@rollstitch/math';
import type { Size } from './geometry.ts';
import { Matches } from './matches.ts';

const CELLS_PER_SIDE = 10;
const CELL_COUNT = CELLS_PER_SIDE ** 2;
/** Coprime with the number of cells, so that stepping by it visits them all, scattered over the frame. */
const CELL_STRIDE = 37;

/**
 * At most `most` matches, taken in turn from the cells of a grid over the first frame so that a busy corner cannot
 * outvote the rest. Any leading part of the result is spread too. Those that are not finite are left out.
 */
export function thin({ coordinates }: Matches, { width, height }: Size, most: number): Matches {
  const cells = sortIntoCells(coordinates, width, height);
  const available = cells.reduce((count, cell) => count + cell.length, 0);
  const kept = new Float32Array(4 * Math.min(most, available));
  for (let visit = 0, next = 0; next < kept.length; visit++) {
    const cell = cells[(visit * CELL_STRIDE) % CELL_COUNT];
    if (cell.length === 0) continue;
    // Matches come row after row. Taking each cell's first would leave bands of scanlines without any.
    const taken = visit % cell.length;
    for (let k = 0; k < 4; k++) kept[next++] = coordinates[cell[taken] + k];
    for (let i = taken + 1; i < cell.length; i++) cell[i - 1] = cell[i];
    cell.pop();
  }
  return new Matches(kept);
}

/** Where each cell's matches start among the coordinates. */
function sortIntoCells(c: Matches['coordinates'], width: number, height: number): number[][] {
  const cells = Array.from({ length: CELL_COUNT }, (): number[] => []);
  for (let i = 0; i < c.length; i += 4) {
    if (!Number.isFinite(c[i] + c[i + 1] + c[i + 2] + c[i + 3])) continue;
    cells[cellOf(c[i + 1] / height) * CELLS_PER_SIDE + cellOf(c[i] / width)].push(i);
  }
  return cells;
}

function cellOf(share: number): number {
  return clamp(Math.floor(share * CELLS_PER_SIDE), 0, CELLS_PER_SIDE - 1);
}
