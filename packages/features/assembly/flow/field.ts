import { Level } from '../pyramid';

export const P = memory.data(256, 16);
export function param(i: i32): f32 {
  return load<f32>(P + 4 * i);
}
export function setParam(i: i32, v: f32): void {
  store<f32>(P + 4 * i, v);
}

/**
 * The flow on one pyramid level, as a guess plus a remainder. Each is a plane of floats for x and one for y.
 * All planes, those of the work space too, have a border of one row, and of at least one column, on each side.
 */
@unmanaged
export class Field {
  source: Level;
  target: Level;
  /** Bytes from one row of a plane to the next, and from one plane to the next. */
  stride: i32;
  plane: i32;
  /** The addresses of pixel (0, 0) of the guess's planes, the remainder's, and the first of the work space. */
  guess: i32;
  remainder: i32;
  work: i32;
}

/** Repeats the outermost pixels of a plane in its border. */
export function extendPlane(field: Field, origin: usize): void {
  const stride = field.stride;
  const last = 4 * (field.source.width - 1);
  const bottom = origin + (field.source.height - 1) * stride;
  for (let row = origin; row <= bottom; row += stride) {
    store<f32>(row - 4, load<f32>(row));
    v128.store(row + last + 4, v128.load32_splat(row + last));
  }
  memory.copy(origin - 4 - stride, origin - 4, last + 24);
  memory.copy(bottom - 4 + stride, bottom - 4, last + 24);
}

/** Samples a grid of vectors at the level's pixels, each of which is `scale` pixels of the picture wide. */
export function setGuess(field: Field, vectors: usize, columns: i32, rows: i32, spacing: f32, scale: f32): void {
  const toLevel = f32x4.splat(1 / scale);
  for (let y = 0; y < field.source.height; y++) {
    const v = min(((<f32>y + 0.5) * scale - 0.5) / spacing, <f32>(rows - 1));
    const row = min(<i32>v, rows - 2);
    const down = f32x4.splat(v - <f32>row);
    const out = field.guess + y * field.stride;
    for (let x = 0; x < field.source.width; x++) {
      const u = f32x4.extract_lane(
        f32x4.pmin(f32x4.splat(((<f32>x + 0.5) * scale - 0.5) / spacing), f32x4.splat(<f32>(columns - 1))),
        0,
      );
      const column = min(<i32>u, columns - 2);
      const at = vectors + 8 * (row * columns + column);
      const pair = blend(v128.load(at), v128.load(at + 8 * columns), down);
      const vector = f32x4.mul(
        blend(pair, v128.shuffle<f32>(pair, pair, 2, 3, 2, 3), f32x4.splat(u - <f32>column)),
        toLevel,
      );
      v128.store32_lane(out + 4 * x, vector, 0);
      v128.store32_lane(out + 4 * x + field.plane, vector, 1);
    }
  }
  extendPlane(field, field.guess);
  extendPlane(field, field.guess + field.plane);
}

/** Writes guess plus remainder as a grid with a vertex for each of the level's pixels, in the picture's pixels. */
export function writeFlow(field: Field, scale: f32, vectors: usize, columns: i32, rows: i32): void {
  extendPlane(field, field.remainder);
  extendPlane(field, field.remainder + field.plane);
  // A vertex lies on the first picture pixel of a level's pixel, this far before its centre.
  const back = f32x4.splat(0.5 - 0.5 / scale);
  for (let row = 0; row < rows; row++) {
    const above = min(row - 1, field.source.height - 1) * field.stride;
    for (let column = 0; column < columns; column++, vectors += 8) {
      const at = above + 4 * min(column - 1, field.source.width - 1);
      const pair = blend(flowPair(field, at + field.stride), flowPair(field, at), back);
      const vector = blend(v128.shuffle<f32>(pair, pair, 1, 3, 1, 3), v128.shuffle<f32>(pair, pair, 0, 2, 0, 2), back);
      v128.store64_lane(vectors, f32x4.mul(vector, f32x4.splat(scale)), 0);
    }
  }
}

/** x of two neighbouring pixels, then their y. */
function flowPair(field: Field, offset: i32): v128 {
  const guess = field.guess + offset;
  const remainder = field.remainder + offset;
  return f32x4.add(
    v128.load64_lane(guess + field.plane, v128.load64_zero(guess), 1),
    v128.load64_lane(remainder + field.plane, v128.load64_zero(remainder), 1),
  );
}

function blend(a: v128, b: v128, share: v128): v128 {
  return f32x4.add(a, f32x4.mul(f32x4.sub(b, a), share));
}
