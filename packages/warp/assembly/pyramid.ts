// A level has four floats a pixel: a colour, and a weight in the last lane. Each level is exactly half the size of the
// one below, with outer edges in line. Rows that `wrap` continue at their other end; all other edges are repeated.
import { lerp, scaled } from './simd';

/** The next coarser level, `width` × `height`, by the filter (1, 3, 3, 1) / 8. */
export function reduce(fine: usize, coarse: usize, width: i32, height: i32): void {
  const stride = 32 * width;
  for (let y = 0; y < height; y++) {
    const middle = fine + 2 * y * stride;
    const above = y > 0 ? middle - stride : middle;
    const below = middle + (y < height - 1 ? 2 : 1) * stride;
    let first = columnSum(above, middle, stride, below, 0);
    let second = first;
    for (let x = 0; x < width; x++, coarse += 16) {
      const third = columnSum(above, middle, stride, below, 2 * x + 1);
      const fourth = x < width - 1 ? columnSum(above, middle, stride, below, 2 * x + 2) : third;
      v128.store(coarse, scaled(binomial(first, second, third, fourth), 1.0 / 64));
      first = third;
      second = fourth;
    }
  }
}

/** The bilinear enlargement of a level of `width` × `height`. */
export function expand(coarse: usize, width: i32, height: i32, wraps: bool, fine: usize): void {
  const quarter = f32x4.splat(0.25);
  const last = 16 * (width - 1);
  const beforeFirst = wraps ? last : 0;
  for (let y = 0; y < 2 * height; y++) {
    const near = coarse + 16 * width * (y >> 1);
    const far = coarse + 16 * width * min(max((y >> 1) + 2 * (y & 1) - 1, 0), height - 1);
    let before = lerp(v128.load(near + beforeFirst), v128.load(far + beforeFirst), quarter);
    let here = lerp(v128.load(near), v128.load(far), quarter);
    for (let x = 0; x <= last; x += 16, fine += 32) {
      const next = x < last ? x + 16 : wraps ? 0 : last;
      const after = lerp(v128.load(near + next), v128.load(far + next), quarter);
      v128.store(fine, lerp(here, before, quarter));
      v128.store(fine, lerp(here, after, quarter), 16);
      before = here;
      here = after;
    }
  }
}

/** Divides colours by their weights. Without weight they become zero. */
export function normalise(level: usize, count: i32): void {
  for (let i = 0; i < count; i++, level += 16) v128.store(level, inline.always(unweighted(v128.load(level))));
}

/** Completes weighted colours from those of `behind`, which have full weight. A weight of 1 / `boost` is complete. */
export function complete(level: usize, behind: usize, count: i32, boost: f32): void {
  for (let i = 0; i < count; i++, level += 16, behind += 16) {
    const weight = f32x4.pmin(scaled(v128.load32_splat(level, 12), boost), f32x4.splat(1));
    v128.store(level, lerp(v128.load(behind), inline.always(unweighted(v128.load(level))), weight));
  }
}

/** Gives weight 1 and no colour to the pixels whose byte in `owned` is set, and weight 0 to the others. */
export function markOwned(level: usize, owned: usize, count: i32): void {
  for (let i = 0; i < count; i++, level += 16) {
    if (load<u8>(owned + i)) v128.store(level, f32x4(0, 0, 0, 1));
    else store<f32>(level, 0, 12);
  }
}

/** Adds the band `level − blurred`, by the level's weights, to `sums`, from column `left` on and round its edge. */
export function addBand(
  level: usize,
  blurred: usize,
  width: i32,
  height: i32,
  sums: usize,
  stride: i32,
  left: i32,
): void {
  for (let y = 0; y < height; y++, sums += 16 * stride) {
    for (let x = 0, column = left; x < width; x++, column++, level += 16, blurred += 16) {
      if (column == stride) column = 0;
      const band = f32x4.replace_lane(f32x4.sub(v128.load(level), v128.load(blurred)), 3, 1);
      const sum = sums + 16 * column;
      v128.store(sum, f32x4.add(v128.load(sum), f32x4.mul(band, v128.load32_splat(level, 12))));
    }
  }
}

/** Adds one level to another. */
export function addLevel(level: usize, other: usize, count: i32): void {
  for (let i = 0; i < 16 * count; i += 16) v128.store(level + i, f32x4.add(v128.load(level + i), v128.load(other + i)));
}

function unweighted(pixel: v128): v128 {
  return f32x4.div(pixel, f32x4.pmax(v128.shuffle<f32>(pixel, pixel, 3, 3, 3, 3), f32x4.splat(1e-20)));
}

function columnSum(above: usize, middle: usize, stride: i32, below: usize, x: i32): v128 {
  const at = 16 * x;
  return binomial(
    v128.load(above + at),
    v128.load(middle + at),
    v128.load(middle + stride + at),
    v128.load(below + at),
  );
}

function binomial(a: v128, b: v128, c: v128, d: v128): v128 {
  return f32x4.add(f32x4.add(a, d), scaled(f32x4.add(b, c), 3));
}
