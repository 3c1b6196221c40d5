import { clamp, median, sampleGrid, shrink, toGrey } from '@rollstitch/core';
import type { GreyPicture, PointMap, RgbaPicture, Size } from '@rollstitch/core';
import { cauchyLoss } from '@rollstitch/math';
import { withKernel } from '../kernel.ts';
import { pool } from './pool.ts';

/** What is left between a frame and the panorama after its warp, over a grid of cells. */
export interface Registration extends Size {
  /** The factors that take the frame's levels to the panorama's: red, green, blue and 1 for each cell. */
  readonly gains: Float32Array;
  /** Where the frame shows what the panorama shows at a point. */
  readonly toFrame: PointMap;
}

/** The side of a cell in the pictures that are registered. */
export const CELL_PX = 16;
/** The shrinking of each Gauss-Newton step. The first ones reach about 4 px, and the last one refines. */
const STEPS = [2, 2, 1];
/** Cells at the rim of the overlap keep this far from their sides, or the rim would pass for an edge that stands still. */
const RIM_INSET_PX = 2;
/** In 1/px²: the pull toward no shift, which decides where nothing has texture. */
const SHIFT_PULL = 1;
/** In levels, for each round of the gains: a cell whose mean is further off than this shows something else. */
const GAIN_LOSSES = [12, 3].map(cauchyLoss);
/** In levels: keeps the gain of a black cell near 1. */
const BLACK_LEVEL = 0.5;
/** A frame that needs more than this factor either way has lost its shadows or its highlights. */
const MOST_GAIN = 4;

/** Registers two pictures of one size, a multiple of {@link CELL_PX}, in brightness and then in position. */
export function register(panorama: RgbaPicture, frame: RgbaPicture): Registration {
  const [ours, theirs] = [panorama, frame].map((picture) => shrink(picture, CELL_PX));
  const { width, height } = ours;
  const shared = Array.from({ length: width * height }, (_, cell) => cell).filter(
    (cell) => ours.data[4 * cell + 3] === 255 && theirs.data[4 * cell + 3] === 255,
  );
  const gains = fitGains(ours, theirs, shared);
  const shifts = { columns: width, rows: height, spacing: CELL_PX, vectors: new Float32Array(2 * width * height) };
  const greys = [panorama, frame].map(toGrey);
  for (const factor of STEPS) {
    const [reference, donor] = greys.map((grey) => shrink(grey, factor));
    solveShifts(pool(sumCells(reference, donor, factor, shared, gains, shifts.vectors), ours, 1), shifts.vectors);
  }
  const middle = (CELL_PX - 1) / 2;
  const toFrame: PointMap = ({ x, y }) => {
    const shift = sampleGrid(shifts, { x: x - middle, y: y - middle });
    return { x: x + shift.x, y: y + shift.y };
  };
  return { width, height, gains, toFrame };
}

/** The ratio of the cells' means over the 5 × 5 round each, without those that disagree. */
function fitGains(ours: RgbaPicture, theirs: RgbaPicture, shared: readonly number[]): Float32Array {
  const gains = new Float32Array(ours.data.length).fill(1);
  if (shared.length === 0) return gains;
  const overall = median(shared.map((cell) => (ours.data[4 * cell + 1] + 1) / (theirs.data[4 * cell + 1] + 1)));
  for (let i = 1; i < gains.length; i += 4) gains[i] = overall;
  for (const loss of GAIN_LOSSES) {
    const sums = new Float32Array(2 * gains.length);
    for (const cell of shared) {
      const green = 4 * cell + 1;
      const weight = loss.weight((ours.data[green] - gains[green] * theirs.data[green]) ** 2);
      for (let i = 4 * cell; i < 4 * cell + 3; i++) {
        sums[2 * i] = weight * ours.data[i];
        sums[2 * i + 1] = weight * theirs.data[i];
      }
    }
    const pooled = pool(sums, ours, 2);
    for (let i = 0; i < gains.length; i++) {
      if (i % 4 === 3) continue;
      const gain = (pooled[2 * i] + overall * BLACK_LEVEL) / (pooled[2 * i + 1] + BLACK_LEVEL);
      gains[i] = clamp(gain, 1 / MOST_GAIN, MOST_GAIN);
    }
  }
  return gains;
}

/**
 * Each cell's normal equations for its whole shift (Lucas and Kanade, 1981): xx, xy, yy and the right side. They are
 * divided by the cell's own residual, so that one with a passer-by says little.
 */
function sumCells(
  reference: GreyPicture,
  donor: GreyPicture,
  factor: number,
  cells: readonly number[],
  gains: Float32Array,
  shifts: Float32Array,
): Float32Array {
  const { width, height } = reference;
  const step = CELL_PX / factor;
  const columns = width / step;
  const equations = new Float32Array((5 * shifts.length) / 2);
  const isShared = new Set(cells);
  withKernel((kernel) => {
    const [ours, theirs, result] = [kernel.put(reference.data), kernel.put(donor.data), kernel.allocate(24)];
    const sums = kernel.floats(result, 6);
    for (const cell of cells) {
      const inset = [-1, 1, -columns, columns].every((next) => isShared.has(cell + next)) ? 0 : RIM_INSET_PX;
      const [x, y, side] = [
        step * (cell % columns) + inset,
        step * Math.floor(cell / columns) + inset,
        step - 2 * inset,
      ];
      const [u, v] = [shifts[2 * cell] / factor, shifts[2 * cell + 1] / factor];
      if (!(
        Math.min(x, y, x + u, y + v) >= 1 &&
        Math.max(x, x + u) + side < width - 1 &&
        Math.max(y, y + v) + side < height - 1
      ))
        continue;
      kernel.call.sumCell(ours + y * width + x, theirs + y * width + x, width, side, u, v, gains[4 * cell + 1], result);
      const weight = 1 / (sums[5] / side ** 2 + 1) / factor;
      for (let i = 0; i < 3; i++) equations[5 * cell + i] = (weight * sums[i]) / factor;
      equations[5 * cell + 3] = weight * (sums[0] * u + sums[1] * v + sums[3]);
      equations[5 * cell + 4] = weight * (sums[1] * u + sums[2] * v + sums[4]);
    }
  });
  return equations;
}

function solveShifts(equations: Float32Array, shifts: Float32Array): void {
  for (let cell = 0, i = 0; i < equations.length; cell++, i += 5) {
    const [xx, xy, yy] = [equations[i] + SHIFT_PULL, equations[i + 1], equations[i + 2] + SHIFT_PULL];
    const determinant = xx * yy - xy * xy;
    shifts[2 * cell] = (yy * equations[i + 3] - xy * equations[i + 4]) / determinant;
    shifts[2 * cell + 1] = (xx * equations[i + 4] - xy * equations[i + 3]) / determinant;
  }
}
