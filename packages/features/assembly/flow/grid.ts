import { all, blend, mul } from './floats';

/** A `VectorGrid` over the full-size picture. */
@unmanaged
export class Grid {
  vectors: i32;
  columns: i32;
  rows: i32;
  spacing: f32;
}

/** A grid's vector, in the first two lanes, at a position on a level whose pixels are `scale` pixels wide. */
export function vectorAt(grid: Grid, x: f32, y: f32, scale: f32): v128 {
  const step = scale / grid.spacing;
  const first = (scale - 1) / (2 * grid.spacing);
  const u = min(first + x * step, <f32>(grid.columns - 1));
  const v = min(first + y * step, <f32>(grid.rows - 1));
  const column = min(<i32>u, grid.columns - 2);
  const row = min(<i32>v, grid.rows - 2);
  const at = grid.vectors + 8 * (row * grid.columns + column);
  const pair = blend(v128.load(at), v128.load(at + 8 * grid.columns), all(v - <f32>row));
  return mul(blend(pair, v128.shuffle<f32>(pair, pair, 2, 3, 2, 3), all(u - <f32>column)), all(1 / scale));
}
