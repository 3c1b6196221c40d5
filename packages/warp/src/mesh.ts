import { clamp, createGrid, type Point, type Rect, type Size, type VectorGrid, type Warp } from '@rollstitch/core';

/** The source position of each vertex over a region of the target. The spacing is a power of two from 2 to 64. */
export interface Mesh extends VectorGrid {
  readonly region: Rect;
}

/** The most that either step may err: from the warp to the vertices, and from the vertices to the pixels. */
const TOLERANCE_PX = 0.01;
const COARSEST_PX = 64;
const FINEST_PX = 4;
/** At this spacing, a warp that states its detail is taken at its word. */
const TRUSTED_PX = 16;

/**
 * Samples a warp's inverse over a region. An inverse often costs a Newton iteration, so few vertices are evaluated:
 * a coarse mesh is halved again and again by cubic interpolation, and the warp is asked only in cells whose centre
 * the interpolation missed. Cells that lie well outside the `source` need no accuracy.
 */
export function sampleWarp(warp: Warp, region: Rect, source: Size): Mesh {
  const { inverse, detailPx = Infinity } = warp;
  const wanted = Math.min(COARSEST_PX, detailPx, Math.max(FINEST_PX, Math.max(region.width, region.height) / 2));
  const spacing = 2 ** Math.max(1, Math.floor(Math.log2(wanted)));
  // Three vertices each way are the fewest that show curvature.
  const extent = { width: Math.max(region.width, spacing + 1) + 1, height: Math.max(region.height, spacing + 1) + 1 };
  const at = ({ x, y }: Point): Point => inverse({ x: region.x + x, y: region.y + y });
  let grid = createGrid(extent, spacing, at);
  let doubtful: number[] = Array.from({ length: (grid.columns - 1) * (grid.rows - 1) }, (_, cell) => cell);
  // Where a warp has kinks, no spacing would reach the tolerance.
  const finest = detailPx < Infinity ? clamp(detailPx / 4, 2 * FINEST_PX, TRUSTED_PX) : FINEST_PX;
  while (grid.spacing > finest) {
    if (detailPx < Infinity && grid.spacing <= TRUSTED_PX) doubtful = [];
    if (doubtful.length === 0 && linearError(grid, source) < TOLERANCE_PX) break;
    grid = halve(grid);
    doubtful = verify(grid, doubtful, at, source);
  }
  return { ...grid, region };
}

/** How far inside the outer edge of a picture a position lies. Negative outside, and NaN of nowhere. */
export function depthIn({ width, height }: Size, x: number, y: number): number {
  return Math.min(x + 0.5, y + 0.5, width - 0.5 - x, height - 0.5 - y);
}

/** The largest error of bilinear interpolation inside the source, from the second differences at some vertices. */
function linearError({ columns, rows, vectors: v }: VectorGrid, source: Size): number {
  const down = 2 * columns;
  let largest = 0;
  for (let row = 1; row < rows - 1; row += 2) {
    for (let i = row * down + 2; i < (row + 1) * down - 2; i += 4) {
      if (!(depthIn(source, v[i], v[i + 1]) > 0)) continue;
      for (let k = i; k < i + 2; k++) {
        const bend = Math.abs(v[k - 2] - 2 * v[k] + v[k + 2]) + Math.abs(v[k - down] - 2 * v[k] + v[k + down]);
        if (bend > largest) largest = bend;
      }
    }
  }
  return largest / 8;
}

/** The grid at half the spacing. */
function halve({ columns, rows, spacing, vectors }: VectorGrid): VectorGrid {
  const fine = { columns: 2 * columns - 1, rows: 2 * rows - 1, spacing: spacing / 2 };
  const down = 2 * fine.columns;
  const v = new Float32Array(down * fine.rows);
  for (let row = 0, from = 0; row < fine.rows; row += 2) {
    for (let i = row * down; i < (row + 1) * down; i += 4) {
      v[i] = vectors[from++];
      v[i + 1] = vectors[from++];
    }
    for (let column = 1, i = row * down + 2; column < fine.columns; column += 2, i += 4) {
      v[i] = midpoint(v, i, 2, column > 1, column < fine.columns - 2);
      v[i + 1] = midpoint(v, i + 1, 2, column > 1, column < fine.columns - 2);
    }
  }
  for (let row = 1; row < fine.rows; row += 2) {
    for (let i = row * down; i < (row + 1) * down; i++) v[i] = midpoint(v, i, down, row > 1, row < fine.rows - 2);
  }
  return { ...fine, vectors: v };
}

/** The value at `i` from those at odd steps round it: cubic, quadratic at an edge, and linear beside nowhere. */
function midpoint(v: Float32Array, i: number, step: number, hasBefore: boolean, hasAfter: boolean): number {
  const before = v[i - step];
  const after = v[i + step];
  const bendBefore = hasBefore ? v[i - 3 * step] - 2 * before + after : before - 2 * after + v[i + 3 * step];
  const bendAfter = hasAfter ? before - 2 * after + v[i + 3 * step] : bendBefore;
  return (before + after) / 2 - ((bendBefore + bendAfter) / 16 || 0);
}

/** Checks the centres of cells of the grid before halving, mends those that are wrong, and returns their quarters. */
function verify(grid: VectorGrid, cells: readonly number[], at: (vertex: Point) => Point, source: Size): number[] {
  const { columns, spacing, vectors: v } = grid;
  const evaluated = new Uint8Array(cells.length > 0 ? v.length / 2 : 0);
  const evaluate = (column: number, row: number): void => {
    const vertex = row * columns + column;
    if (evaluated[vertex]++) return;
    ({ x: v[2 * vertex], y: v[2 * vertex + 1] } = at({ x: column * spacing, y: row * spacing }));
  };
  const quarters: number[] = [];
  for (const cell of cells) {
    const column = 2 * (cell % ((columns - 1) / 2)) + 1;
    const row = 2 * Math.floor(cell / ((columns - 1) / 2)) + 1;
    const i = 2 * (row * columns + column);
    const [x, y] = [v[i], v[i + 1]];
    evaluate(column, row);
    if (Math.abs(v[i] - x) < TOLERANCE_PX && Math.abs(v[i + 1] - y) < TOLERANCE_PX) continue;
    if (liesOutside(grid, i, source)) continue;
    evaluate(column - 1, row);
    evaluate(column + 1, row);
    evaluate(column, row - 1);
    evaluate(column, row + 1);
    const first = (row - 1) * (columns - 1) + column - 1;
    quarters.push(first, first + 1, first + columns - 1, first + columns);
  }
  return quarters;
}

/** Whether the centre at `i` and the corners round it are all nowhere, or all well beyond one side of the source. */
function liesOutside({ columns, vectors: v }: VectorGrid, i: number, { width, height }: Size): boolean {
  const down = 2 * columns;
  const vertices = [i, i - down - 2, i - down + 2, i + down - 2, i + down + 2];
  const margin = (width + height) / 8;
  return (
    vertices.every((k) => !(v[k] > -margin)) ||
    vertices.every((k) => !(v[k] < width + margin)) ||
    vertices.every((k) => !(v[k + 1] > -margin)) ||
    vertices.every((k) => !(v[k + 1] < height + margin))
  );
}

/** The part of a mesh over a region that starts at one of its vertices. */
export function cropMesh(mesh: Mesh, region: Rect): Mesh {
  const { spacing } = mesh;
  const columns = Math.ceil(region.width / spacing) + 1;
  const rows = Math.ceil(region.height / spacing) + 1;
  const first = ((region.y - mesh.region.y) * mesh.columns + region.x - mesh.region.x) / spacing;
  const vectors = new Float32Array(2 * columns * rows);
  for (let row = 0; row < rows; row++) {
    const start = 2 * (first + row * mesh.columns);
    vectors.set(mesh.vectors.subarray(start, start + 2 * columns), 2 * row * columns);
  }
  return { columns, rows, spacing, vectors, region };
}
