import { createGrid, longerSide, NormalEquations, type Point, type Size, type VectorGrid } from '@rollstitch/core';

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
  for (const [component, axis] of (['x', 'y'] as const).entries()) {
    equations.clear();
    for (let vertex = 0; vertex < columns * rows; vertex++) {
      equations.add(vertex, vertex, SHRINKAGE);
      if (vertex % columns > 0) equations.addEquation([vertex - 1, vertex], [1, -1], 0, SMOOTHNESS);
      if (vertex >= columns) equations.addEquation([vertex - columns, vertex], [1, -1], 0, SMOOTHNESS);
    }
    for (const { at, vector } of samples) {
      const column = Math.max(0, Math.min(Math.floor(at.x / spacing), columns - 2));
      const row = Math.max(0, Math.min(Math.floor(at.y / spacing), rows - 2));
      const s = at.x / spacing - column;
      const t = at.y / spacing - row;
      const first = row * columns + column;
      const corners = [first, first + 1, first + columns, first + columns + 1];
      equations.addEquation(corners, [(1 - s) * (1 - t), s * (1 - t), (1 - s) * t, s * t], vector[axis]);
    }
    equations.solve()?.forEach((value, vertex) => (vectors[2 * vertex + component] = value));
  }
  return grid;
}
