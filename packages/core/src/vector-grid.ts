import type { Point, Size } from './geometry.ts';
import type { GreyPicture } from './picture.ts';

/** A 2-D vector at each vertex of a square mesh whose first vertex is pixel (0, 0): a flow or a displacement. */
export interface VectorGrid {
  readonly columns: number;
  readonly rows: number;
  /** Pixels between neighbouring vertices. */
  readonly spacing: number;
  /** x and y of each vertex, row after row. */
  readonly vectors: Float32Array;
}

/**
 * Dense flow: the displacement that takes each pixel of `from` to `to`, refined from `guess` where there is one.
 * `hints` are other flows that may hold in parts of the picture.
 */
export type FlowEstimator = (
  from: GreyPicture,
  to: GreyPicture,
  guess?: VectorGrid,
  hints?: readonly VectorGrid[],
) => VectorGrid;

/** The smallest grid that covers a picture, with `vectorAt` taken at each vertex, or zeros. */
export function createGrid({ width, height }: Size, spacing: number, vectorAt?: (vertex: Point) => Point): VectorGrid {
  const columns = Math.max(2, Math.ceil((width - 1) / spacing) + 1);
  const rows = Math.max(2, Math.ceil((height - 1) / spacing) + 1);
  const vectors = new Float32Array(2 * columns * rows);
  for (let row = 0, i = 0; vectorAt && row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      const { x, y } = vectorAt({ x: column * spacing, y: row * spacing });
      vectors[i++] = x;
      vectors[i++] = y;
    }
  }
  return { columns, rows, spacing, vectors };
}

/** The bilinear interpolation of a grid. Beyond its edge, the edge's vectors continue. */
export function sampleGrid({ columns, rows, spacing, vectors: v }: VectorGrid, { x, y }: Point): Point {
  const u = Math.min(Math.max(x / spacing, 0), columns - 1);
  const w = Math.min(Math.max(y / spacing, 0), rows - 1);
  const column = Math.min(u | 0, columns - 2);
  const row = Math.min(w | 0, rows - 2);
  const s = u - column;
  const t = w - row;
  const top = 2 * (row * columns + column);
  const bottom = top + 2 * columns;
  return {
    x: (1 - t) * (v[top] + s * (v[top + 2] - v[top])) + t * (v[bottom] + s * (v[bottom + 2] - v[bottom])),
    y:
      (1 - t) * (v[top + 1] + s * (v[top + 3] - v[top + 1])) +
      t * (v[bottom + 1] + s * (v[bottom + 3] - v[bottom + 1])),
  };
}
