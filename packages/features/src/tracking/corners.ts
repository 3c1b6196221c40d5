import { clamp, type Point } from '@rollstitch/core';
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
}

/** The strength of each window, row after row. */
export interface Strengths {
  readonly across: number;
  readonly down: number;
  readonly values: Float32Array;
}

/**
 * Picks the best corner in each of up to `count` cells, so that weak texture has its share.
 * The ends of the `earlier` tracks are preferred: the errors along one track cancel instead of adding up.
 */
export function findCorners(
  pyramid: Pyramid,
  count: number,
  earlier: Float32Array = new Float32Array(),
  strengths = measureStrengths(pyramid),
): CornerGrid {
  const { width, height } = pyramid;
  const cellPx = Math.max(MIN_CELL_PX, Math.sqrt((width * height) / count));
  const rows = clamp(Math.round(height / cellPx), 1, Math.floor(count));
  const columns = Math.max(1, Math.floor(Math.min(count / rows, width / MIN_CELL_PX)));
  const { across, down, values } = strengths;

  const kept = new Array<Corner | undefined>(columns * rows).fill(undefined);
  for (let i = 2; i < earlier.length; i += 4) {
    const x = earlier[i];
    const y = earlier[i + 1];
    const column = nearestWindow(x, across);
    const row = nearestWindow(y, down);
    const cell = Math.floor((row * rows) / down) * columns + Math.floor((column * columns) / across);
    const strength = values[row * across + column];
    if (strength > (kept[cell]?.strength ?? MIN_STRENGTH)) kept[cell] = { x, y, strength };
  }

  const cells = kept.map((survivor, cell) => {
    const best = strongestIn(strengths, cell % columns, Math.floor(cell / columns), columns, rows);
    return survivor && survivor.strength >= SURVIVAL_SHARE * (best?.strength ?? 0) ? survivor : best;
  });
  return { columns, rows, cells };
}

/** The root-mean-square corner strength of a picture, which blur in any direction lowers. */
export function sharpnessOf({ values }: Strengths): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i] * values[i];
  return Math.sqrt(sum / Math.max(values.length, 1));
}

/** Shi and Tomasi's measure over a picture. */
export function measureStrengths({ kernel, levels, width, height }: Pyramid): Strengths {
  const across = Math.max(0, Math.floor(width / STRIDE_PX) - 1);
  const down = Math.max(0, Math.floor(height / STRIDE_PX) - 1);
  return kernel.scoped(() => {
    const target = kernel.allocate(4 * across * down);
    kernel.call.cornerStrengths(levels[0].address, kernel.allocate(24 * (across + 5)), target);
    return { across, down, values: kernel.floats(target, across * down).slice() };
  });
}

function nearestWindow(position: number, count: number): number {
  return clamp(Math.round((position - FIRST_CENTRE_PX) / STRIDE_PX), 0, count - 1);
}

function strongestIn(
  { across, down, values }: Strengths,
  column: number,
  row: number,
  columns: number,
  rows: number,
): Corner | undefined {
  const left = Math.ceil((column * across) / columns);
  const right = Math.ceil(((column + 1) * across) / columns);
  const bottom = Math.ceil(((row + 1) * down) / rows);
  let strength = MIN_STRENGTH;
  let best = -1;
  for (let y = Math.ceil((row * down) / rows); y < bottom; y++) {
    for (let i = y * across + left; i < y * across + right; i++) {
      if (values[i] <= strength) continue;
      strength = values[i];
      best = i;
    }
  }
  if (best < 0) return undefined;
  const x = FIRST_CENTRE_PX + STRIDE_PX * (best % across);
  return { x, y: FIRST_CENTRE_PX + STRIDE_PX * Math.floor(best / across), strength };
}
