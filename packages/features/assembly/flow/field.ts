import { Level } from '../pyramid';
import { add, all, blend, mul } from './floats';
import { Grid } from './grid';

/**
 * The flow on one pyramid level, as a guess plus a remainder. Each is a plane of floats for x and one for y.
 * All planes, those of the work space too, have a border of one row and at least four columns on each side.
 */
@unmanaged
export class Field {
  source: Level;
  target: Level;
  /** Bytes from one row of a plane to the next, and from one plane to the next. */
  stride: i32;
  plane: i32;
  /** The address of pixel (0, 0) in the first plane of each. */
  guess: i32;
  remainder: i32;
  work: i32;
}

/** Repeats the outermost pixels of two successive planes in their borders. */
export function extendPlanes(field: Field, first: usize): void {
  const stride = field.stride;
  const last = 4 * (field.source.width - 1);
  for (let top = first; top <= first + field.plane; top += field.plane) {
    const bottom = top + (field.source.height - 1) * stride;
    for (let row = top; row <= bottom; row += stride) {
      store<f32>(row - 4, load<f32>(row));
      v128.store(row + last + 4, v128.load32_splat(row + last));
    }
    memory.copy(top - 4 - stride, top - 4, last + 24);
    memory.copy(bottom - 4 + stride, bottom - 4, last + 24);
  }
}

/** Samples a `VectorGrid` at the level's pixels, each of which is `scale` pixels of the picture wide. */
export function setGuess(field: Field, grid: Grid, scale: f32): void {
  const vectors = grid.vectors;
  const columns = grid.columns;
  const rows = grid.rows;
  const spacing = grid.spacing;
  const step = scale / spacing;
  const first = (scale - 1) / (2 * spacing);
  const lastColumn = <f32>(columns - 1);
  const toLevel = all(1 / scale);
  for (let y = 0; y < field.source.height; y++) {
    const v = min(first + <f32>y * step, <f32>(rows - 1));
    const row = min(<i32>v, rows - 2);
    const down = all(v - <f32>row);
    const out = field.guess + y * field.stride;
    for (let x = 0; x < field.source.width; x++) {
      const u = first + <f32>x * step;
      const column = min(<i32>u, columns - 2);
      const at = vectors + 8 * (row * columns + column);
      const pair = blend(v128.load(at), v128.load(at + 8 * columns), down);
      const along = all(u < lastColumn ? u - <f32>column : 1);
      const vector = mul(blend(pair, v128.shuffle<f32>(pair, pair, 2, 3, 2, 3), along), toLevel);
      v128.store32_lane(out + 4 * x, vector, 0);
      v128.store32_lane(out + 4 * x + field.plane, vector, 1);
    }
  }
  extendPlanes(field, field.guess);
}

/** Writes guess plus remainder, in the picture's pixels, as the vectors of a grid whose spacing is `scale`. */
export function writeFlow(field: Field, scale: f32, vectors: usize, columns: i32, rows: i32): void {
  extendPlanes(field, field.remainder);
  const stride = field.stride;
  const plane = field.plane;
  // A vertex lies on the first picture pixel of a level's pixel, this far before its centre.
  const back = all(0.5 - 0.5 / scale);
  for (let row = 0; row < rows; row++) {
    const above = min(row - 1, field.source.height - 1) * stride;
    for (let column = 0; column < columns; column++, vectors += 8) {
      const offset = above + 4 * min(column - 1, field.source.width - 1);
      const guess = field.guess + offset;
      const remainder = field.remainder + offset;
      const upper = add(twoVectors(guess, plane), twoVectors(remainder, plane));
      const lower = add(twoVectors(guess + stride, plane), twoVectors(remainder + stride, plane));
      const pair = blend(lower, upper, back);
      const vector = blend(v128.shuffle<f32>(pair, pair, 1, 3, 1, 3), v128.shuffle<f32>(pair, pair, 0, 2, 0, 2), back);
      v128.store64_lane(vectors, mul(vector, all(scale)), 0);
    }
  }
}

/** x of two neighbouring pixels, then their y. */
function twoVectors(at: usize, plane: i32): v128 {
  return v128.load64_lane(at + plane, v128.load64_zero(at), 1);
}
