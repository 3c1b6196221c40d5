import { clamp, createGrid, longerSide, type Point, type Size, type VectorGrid } from '@rollstitch/core';
import { NormalEquations } from '@rollstitch/math';

/** A vector that was measured at one point. */
export interface Sample {
  readonly at: Point;
  readonly vector: Point;
}

const CELLS_ALONG_LONGER_SIDE = 32;
/** The weights, beside a sample's 1, of the difference between neighbouring vertices and of a vertex's own size. */
const SMOOTHNESS = 0.1;
const SHRINKAGE = 0.002;

/** A membrane drawn toward scattered samples. Far from any, over a bare wall for one, it sinks smoothly to zero. */
export function fitScatteredField(samples: readonly Sample[], size: Size): VectorGrid {
  const grid = createGrid(size, longerSide(size) / CELLS_ALONG_LONGER_SIDE);
  const { columns, rows, spacing, vectors } = grid;
  const equations = new NormalEquations(columns * rows, (vertex) => vertex - columns - 1);
  for (let vertex = 0; vertex < columns * rows; vertex++) {
    equations.add(vertex, vertex, SHRINKAGE);
    if (vertex % columns > 0) equations.addEquation([vertex - 1, vertex], [1, -1], 0, SMOOTHNESS);
    if (vertex >= columns) equations.addEquation([vertex - columns, vertex], [1, -1], 0, SMOOTHNESS);
  }
  // The two components differ only in the right side.
  const rightSideOfY = new Float64Array(equations.size);
  for (const { at, vector } of samples) {
    const column = clamp(Math.floor(at.x / spacing), 0, columns - 2);
    const row = clamp(Math.floor(at.y / spacing), 0, rows - 2);
    const s = at.x / spacing - column;
    const t = at.y / spacing - row;
    const first = row * columns + column;
    const corners = [first, first + 1, first + columns, first + columns + 1];
    const shares = [(1 - s) * (1 - t), s * (1 - t), (1 - s) * t, s * t];
    equations.addEquation(corners, shares, vector.x);
    for (let k = 0; k < 4; k++) rightSideOfY[corners[k]] += shares[k] * vector.y;
  }
  const xs = equations.solve();
  if (!xs) return grid;
  const ys = equations.solveAgain(rightSideOfY);
  for (let vertex = 0; vertex < xs.length; vertex++) {
    vectors[2 * vertex] = xs[vertex];
    vectors[2 * vertex + 1] = ys[vertex];
  }
  return grid;
}
