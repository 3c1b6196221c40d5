import { clamp, createGrid, longerSide, type PointMap, type Size, type VectorGrid, type Warp } from '@rollstitch/core';

/**
 * Cells along the picture's longer side in the grids that hold the camera's flow, and a field drawn from tracks.
 * More would follow thinner things, but the time of the fit grows with the fourth power.
 */
export const COARSE_CELLS = 24;

/** The spacing at which a warp of the camera can be interpolated. Vibration asks for a finer one. */
export function cameraSpacing(size: Size, { detailPx = Infinity }: Warp): number {
  return Math.min(longerSide(size) / COARSE_CELLS, detailPx / 2);
}

/** How far a map moves each vertex of a picture; nothing where it is undefined. */
export function tabulateShifts(map: PointMap, size: Size, spacing: number): VectorGrid {
  return createGrid(size, spacing, (vertex) => {
    const { x, y } = map(vertex);
    return { x: x - vertex.x || 0, y: y - vertex.y || 0 };
  });
}

/**
 * Adds the vectors of `source` to those of `target`, interpolated at its vertices. The source's picture is `scale`
 * times the size of the target's. This is `sampleGrid` for a whole grid, without an object for each vertex.
 */
export function addGrid(target: VectorGrid, source: VectorGrid, scale = 1): VectorGrid {
  const position = (index: number, count: number): number =>
    clamp(((index * target.spacing + 0.5) * scale - 0.5) / source.spacing, 0, count - 1 - 1e-9);
  const across = Float64Array.from({ length: target.columns }, (_, column) => position(column, source.columns));
  const [from, to, down, gain] = [source.vectors, target.vectors, 2 * source.columns, 1 / scale];
  for (let row = 0, out = 0; row < target.rows; row++) {
    const y = position(row, source.rows);
    const t = y - (y | 0);
    for (let column = 0; column < across.length; column++) {
      const left = across[column] | 0;
      const s = across[column] - left;
      for (let i = (y | 0) * down + 2 * left, end = i + 2; i < end; i++) {
        const top = from[i] + s * (from[i + 2] - from[i]);
        to[out++] += gain * (top + t * (from[i + down] + s * (from[i + down + 2] - from[i + down]) - top));
      }
    }
  }
  return target;
}

/** A grid of zeros with the vertices of another. */
export function zerosLike(grid: VectorGrid): VectorGrid {
  return { ...grid, vectors: new Float32Array(grid.vectors.length) };
}

/** The bilinear interpolation of one number for each vertex of a grid. Beyond its edge, the edge continues. */
export function sampleScalars({ columns, rows, spacing }: VectorGrid, v: Float32Array, x: number, y: number): number {
  const u = clamp(x / spacing, 0, columns - 1 - 1e-9);
  const w = clamp(y / spacing, 0, rows - 1 - 1e-9);
  const i = (w | 0) * columns + (u | 0);
  const s = u - (u | 0);
  const top = v[i] + s * (v[i + 1] - v[i]);
  return top + (w - (w | 0)) * (v[i + columns] + s * (v[i + columns + 1] - v[i + columns]) - top);
}
