import { clamp, mean, type Point } from '@rollstitch/core';
import type { Pyramid } from '../pyramid.ts';

/** The kernel measures a window at every fourth pixel, the first of them centred here. */
const STRIDE_PX = 4;
const FIRST_CENTRE_PX = 3.5;
const MIN_CELL_PX = 6;
/** In grey levels a pixel. Anything weaker is the rounding of a smooth gradient. */
const MIN_STRENGTH = 0.2;
/** A track goes on while it has this share of the strength of its cell's best corner. */
const SURVIVAL_SHARE = 0.5;

/** A point worth tracking. */
export interface Corner extends Point {
  /** The root-mean-square gradient in its weakest direction, in grey levels a pixel. */
  readonly strength: number;
}

/** At most one corner in each cell of a grid over a picture. */
export interface CornerGrid {
  readonly columns: number;
  readonly rows: number;
  /** Row after row. */
  readonly cells: readonly (Corner | undefined)[];
  /** The mean of each cell's greatest strength. */
  readonly sharpness: number;
}

/**
 * Picks the best corner in each of about `count` cells, so that weak texture has its share.
 * `survivors`, the ends of earlier tracks, are preferred: the errors along one track cancel instead of adding up.
 */
export function findCorners(pyramid: Pyramid, count: number, survivors: readonly Point[] = []): CornerGrid {
  const { kernel, width, height } = pyramid;
  const cellPx = Math.max(MIN_CELL_PX, Math.sqrt((width * height) / count));
  const columns = Math.max(1, Math.round(width / cellPx));
  const rows = Math.max(1, Math.round(height / cellPx));
  const across = Math.max(0, Math.floor(width / STRIDE_PX) - 1);
  const down = Math.max(0, Math.floor(height / STRIDE_PX) - 1);
  const strengths = kernel.scoped(() => {
    const target = kernel.allocate(4 * across * down);
    kernel.call.cornerStrengths(pyramid.levels[0].address, kernel.allocate(24 * (across + 5)), target);
    return kernel.floats(target, across * down);
  });

  const centre = (index: number): number => FIRST_CENTRE_PX + STRIDE_PX * index;
  const nearest = (position: number, length: number): number =>
    clamp(Math.round((position - FIRST_CENTRE_PX) / STRIDE_PX), 0, length - 1);
  const cells = new Array<Corner | undefined>(columns * rows).fill(undefined);
  for (const { x, y } of survivors) {
    const [column, row] = [nearest(x, across), nearest(y, down)];
    const cell = Math.floor((row * rows) / down) * columns + Math.floor((column * columns) / across);
    const strength = strengths[row * across + column];
    if (strength > (cells[cell]?.strength ?? MIN_STRENGTH)) cells[cell] = { x, y, strength };
  }

  const greatest = new Float32Array(cells.length);
  for (let cell = 0; cell < cells.length; cell++) {
    const column = cell % columns;
    const row = (cell - column) / columns;
    const left = Math.ceil((column * across) / columns);
    const right = Math.ceil(((column + 1) * across) / columns);
    const bottom = Math.ceil(((row + 1) * down) / rows);
    let [strength, best] = [0, 0];
    for (let y = Math.ceil((row * down) / rows); y < bottom; y++) {
      for (let i = y * across + left; i < y * across + right; i++) {
        if (strengths[i] <= strength) continue;
        strength = strengths[i];
        best = i;
      }
    }
    greatest[cell] = strength;
    if (strength < MIN_STRENGTH || (cells[cell]?.strength ?? 0) >= SURVIVAL_SHARE * strength) continue;
    cells[cell] = { x: centre(best % across), y: centre(Math.floor(best / across)), strength };
  }
  return { columns, rows, cells, sharpness: mean(greatest) };
}
