import { clamp, createGrid, longerSide, type Matches, type Point, type Size, type VectorGrid } from '@rollstitch/core';
import { checkRange } from '@rollstitch/core/internal';
import { NormalEquations } from '@rollstitch/math';
import type { SupportOptions } from './support.ts';

/** Options of {@link apap} and {@link rsApap}. A match at distance d weighs exp(−d²/σ²), and never less than τ (Eq. 2). */
export interface MovingFitOptions extends SupportOptions {
  /** σ, as a share of the picture's longer side. Default 0.1. */
  readonly sigma?: number;
  /** τ. At 1 the field is one global model. Default 0.01. */
  readonly tau?: number;
  /** Mesh cells along the longer side. Default 6.4 to each σ, from 16 to 128. */
  readonly cells?: number;
}

/** A least-squares problem with some equations for each match. */
export interface MovingProblem {
  readonly size: Size;
  readonly matches: Matches;
  readonly unknowns: number;
  readonly addEquations: (system: NormalEquations, index: number) => void;
  /** What the grid holds at a vertex, given the equations as they are weighted there. */
  readonly solve: (system: NormalEquations, vertex: Point) => Point;
}

/** The Gaussian is cut off where it has fallen to this share of the floor τ². */
const NEGLIGIBLE = 0.1;

/**
 * Makes the function that solves a problem at each vertex of a mesh, with the matches weighted by their distance.
 *
 * Summing every match at every vertex would cost their product. Instead each match's block of normal equations is shared among the four vertices
 * round its match, and the grid is blurred, which is separable. For that the squared weight max(g², τ²) becomes the
 * smooth (1 − τ²)·g² + τ².
 */
export function movingFit(options: MovingFitOptions): (problem: MovingProblem) => VectorGrid {
  const { sigma = 0.1, tau = 0.01, cells = clamp(Math.round(6.4 / sigma), 16, 128) } = options;
  checkRange('sigma', sigma, 0.001, 100);
  checkRange('tau', tau, 1e-6, 1);
  checkRange('cells', cells, 1, 512);
  const floor = tau * tau;
  const taps = gaussianTaps(sigma * cells, floor, cells);
  return (problem) => {
    const { size, solve } = problem;
    const system = new NormalEquations(problem.unknowns);
    const { matrix, rightSide } = system;
    const entries = matrix.length + rightSide.length;
    const grid = createGrid(size, longerSide(size) / cells);
    const { columns, rows, spacing, vectors } = grid;
    const { blocks, total } = spreadBlocks(problem, system, grid);
    const row = new Float64Array(columns * entries);
    const sum = new Float64Array(entries);
    for (let y = 0, at = 0; y < rows; y++) {
      blurAt(blocks, y, taps, row);
      for (let x = 0; x < columns; x++) {
        blurAt(row, x, taps, sum);
        for (let i = 0; i < entries; i++) sum[i] += floor * (total[i] - sum[i]);
        for (let i = 0; i < matrix.length; i++) matrix[i] = sum[i];
        for (let i = 0; i < rightSide.length; i++) rightSide[i] = sum[matrix.length + i];
        const vector = solve(system, { x: x * spacing, y: y * spacing });
        vectors[at++] = vector.x;
        vectors[at++] = vector.y;
      }
    }
    return grid;
  };
}

/** One side of exp(−2d²/σ²) at whole cells, narrowed by the variance of 1/6 that sharing among vertices adds. */
function gaussianTaps(sigmaCells: number, floor: number, cells: number): Float64Array {
  const wanted = sigmaCells ** 2 / 4;
  const variance = Math.max(wanted - 1 / 6, wanted / 4);
  const reach = Math.min(Math.ceil(Math.sqrt(-2 * variance * Math.log(NEGLIGIBLE * floor))), Math.ceil(cells));
  return Float64Array.from(
    { length: reach + 1 },
    (_, d) => Math.sqrt(wanted / variance) * Math.exp(-(d * d) / (2 * variance)),
  );
}

/** A block is a system's matrix, then its right side. */
function spreadBlocks(
  { matches, addEquations }: MovingProblem,
  system: NormalEquations,
  { columns, rows, spacing }: VectorGrid,
): { blocks: Float64Array; total: Float64Array } {
  const entries = system.matrix.length + system.size;
  const blocks = new Float64Array(columns * rows * entries);
  const total = new Float64Array(entries);
  const block = new Float64Array(entries);
  for (let index = 0; index < matches.length; index++) {
    system.clear();
    addEquations(system, index);
    block.set(system.matrix);
    block.set(system.rightSide, system.matrix.length);
    const x = clamp(matches.coordinates[4 * index] / spacing, 0, columns - 1);
    const y = clamp(matches.coordinates[4 * index + 1] / spacing, 0, rows - 1);
    const column = Math.min(x | 0, columns - 2);
    const row = Math.min(y | 0, rows - 2);
    const top = (row * columns + column) * entries;
    const bottom = top + columns * entries;
    for (let i = 0; i < entries; i++) {
      const right = (x - column) * block[i];
      const left = block[i] - right;
      blocks[top + i] += (row + 1 - y) * left;
      blocks[top + entries + i] += (row + 1 - y) * right;
      blocks[bottom + i] += (y - row) * left;
      blocks[bottom + entries + i] += (y - row) * right;
      total[i] += block[i];
    }
  }
  return { blocks, total };
}

/** `slices` is a run of slices as long as `result`. Writes the sum of those round the one at `centre`, weighted. */
function blurAt(slices: Float64Array, centre: number, taps: Float64Array, result: Float64Array): void {
  const { length } = result;
  const first = Math.max(centre - taps.length + 1, 0);
  const last = Math.min(centre + taps.length, slices.length / length) - 1;
  result.fill(0);
  // Four slices a pass take half the time of one. Those past the last count for nothing.
  const weightOf = (slice: number): number => (slice <= last ? taps[Math.abs(slice - centre)] : 0);
  for (let slice = first; slice <= last; slice += 4) {
    const [w0, w1, w2, w3] = [weightOf(slice), weightOf(slice + 1), weightOf(slice + 2), weightOf(slice + 3)];
    const at0 = slice * length;
    const at1 = Math.min(slice + 1, last) * length;
    const at2 = Math.min(slice + 2, last) * length;
    const at3 = Math.min(slice + 3, last) * length;
    for (let i = 0; i < length; i++) {
      result[i] += w0 * slices[at0 + i] + w1 * slices[at1 + i] + w2 * slices[at2 + i] + w3 * slices[at3 + i];
    }
  }
}
