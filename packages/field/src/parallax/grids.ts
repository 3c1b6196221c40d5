import { clamp, createGrid, longerSide, type PointMap, type Size, type VectorGrid } from '@rollstitch/core';

/** The camera's warps are smooth enough to interpolate over this many cells along the picture's longer side. */
const CAMERA_CELLS = 48;

/** How far one of the camera's maps moves each point of a picture; nothing where it is undefined. */
export function tabulateShifts(map: PointMap, size: Size): VectorGrid {
  return createGrid(size, longerSide(size) / CAMERA_CELLS, (vertex) => {
    const { x, y } = map(vertex);
    return { x: x - vertex.x || 0, y: y - vertex.y || 0 };
  });
}

/**
 * Adds the vectors of `source` to those of `target`, interpolated at its vertices. The source's picture is `scale`
 * times the size of the target's. This is `sampleGrid` for a whole grid, without an object for each vertex.
 */
export function addGrid(target: VectorGrid, source: VectorGrid, scale = 1, sign = 1): VectorGrid {
  const position = (index: number, count: number): number =>
    clamp(((index * target.spacing + 0.5) * scale - 0.5) / source.spacing, 0, count - 1 - 1e-9);
  const across = Float64Array.from({ length: target.columns }, (_, column) => position(column, source.columns));
  const [from, to, down, gain] = [source.vectors, target.vectors, 2 * source.columns, sign / scale];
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
