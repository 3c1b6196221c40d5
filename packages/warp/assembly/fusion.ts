// Fusion works on square RGBA tiles in blocks of 4 × 4 pixels. Differences are four 16-bit lanes a pixel, in sixteenths
// of a level, and lie block after block. A block's statistics are three floats: the mean squared difference of a channel,
// and the mean squared gradients of the reference and the donor.
import { sampleField } from './composite';
import { lerp, loadBytes, scaled } from './simd';

const BLOCK_BYTES = 128;
const STATISTICS_BYTES = 16;
/** The mean squared difference of a block in which either picture has a clear pixel. */
const UNSEEN: f32 = 1e9;

/** RGBA at half the size, `width` × `height`, from rows of `stride` bytes. Each row may overhang by 3 pixels. */
export function halveRgba(source: usize, stride: i32, width: i32, height: i32, target: usize): void {
  for (let y = 0; y < height; y++, source += 2 * stride, target += 4 * width) {
    for (let i = 0; i < 4 * width; i += 16) {
      const at = source + 2 * i;
      const left = i8x16.avgr_u(v128.load(at), v128.load(at + stride));
      const right = i8x16.avgr_u(v128.load(at, 16), v128.load(at + stride, 16));
      v128.store(
        target + i,
        i8x16.avgr_u(v128.shuffle<i32>(left, right, 0, 2, 4, 6), v128.shuffle<i32>(left, right, 1, 3, 5, 7)),
      );
    }
  }
}

/**
 * The Lucas-Kanade sums of one square cell of two grey planes, with the donor moved back by (shiftX, shiftY) and its
 * mean difference taken out: gx², gx·gy, gy², gx·e, gy·e and e². `side` is a multiple of 4.
 */
export function sumCell(
  reference: usize,
  donor: usize,
  stride: i32,
  side: i32,
  shiftX: f32,
  shiftY: f32,
  gain: f32,
  sums: usize,
): void {
  donor += <i32>floor(shiftY) * stride + <i32>floor(shiftX);
  const across = f32x4.splat(shiftX - floor(shiftX));
  const down = f32x4.splat(shiftY - floor(shiftY));
  let x = f32x4.splat(0),
    y = x,
    e = x,
    xx = x,
    xy = x,
    yy = x,
    xe = x,
    ye = x,
    ee = x;
  for (let column = 0; column < side; column += 4) {
    let at = reference + column;
    let from = donor + column;
    let above = loadBytes(at - stride);
    let here = loadBytes(at);
    let upper = lerp(loadBytes(from), loadBytes(from + 1), across);
    for (let row = 0; row < side; row++, at += stride) {
      from += stride;
      const lower = lerp(loadBytes(from), loadBytes(from + 1), across);
      const below = loadBytes(at + stride);
      const gx = scaled(f32x4.sub(loadBytes(at + 1), loadBytes(at - 1)), 0.5);
      const gy = scaled(f32x4.sub(below, above), 0.5);
      const error = f32x4.sub(here, scaled(lerp(upper, lower, down), gain));
      x = f32x4.add(x, gx);
      y = f32x4.add(y, gy);
      e = f32x4.add(e, error);
      xx = f32x4.add(xx, f32x4.mul(gx, gx));
      xy = f32x4.add(xy, f32x4.mul(gx, gy));
      yy = f32x4.add(yy, f32x4.mul(gy, gy));
      xe = f32x4.add(xe, f32x4.mul(gx, error));
      ye = f32x4.add(ye, f32x4.mul(gy, error));
      ee = f32x4.add(ee, f32x4.mul(error, error));
      above = here;
      here = below;
      upper = lower;
    }
  }
  const count = <f32>(side * side);
  store<f32>(sums, centred(xx, x, x, count));
  store<f32>(sums, centred(xy, x, y, count), 4);
  store<f32>(sums, centred(yy, y, y, count), 8);
  store<f32>(sums, centred(xe, x, e, count), 12);
  store<f32>(sums, centred(ye, y, e, count), 16);
  store<f32>(sums, centred(ee, e, e, count), 20);
}

/**
 * The differences and statistics of a tile of `blocks` × `blocks`. `gains` holds four floats for each cell of
 * `cellBlocks` × `cellBlocks`, from the one above and left of the tile's first, in rows of `columns`.
 */
export function compareBlocks(
  reference: usize,
  donor: usize,
  blocks: i32,
  gains: usize,
  columns: i32,
  cellBlocks: i32,
  differences: usize,
  statistics: usize,
): void {
  const stride = 16 * blocks;
  const opaque = i32x4.splat(0xff000000);
  for (let row = 0; row < blocks; row++) {
    const v = (<f32>row + 0.5) / <f32>cellBlocks + 0.5;
    for (let column = 0; column < blocks; column++, differences += BLOCK_BYTES, statistics += STATISTICS_BYTES) {
      const u = (<f32>column + 0.5) / <f32>cellBlocks + 0.5;
      const gain = inline.always(sampleField(gains, columns, u, v));
      const factors = i32x4.trunc_sat_f32x4_s(f32x4.nearest(scaled(gain, 4096)));
      const factor = i16x8.narrow_i32x4_s(factors, factors);
      const first = 4 * row * stride + 16 * column;
      let squares = f32x4.splat(0);
      let alphas = opaque;
      for (let y = 0; y < 4; y++) {
        const ours = v128.load(reference + first + y * stride);
        const theirs = v128.load(donor + first + y * stride);
        const left = differenceOf(i16x8.extend_low_i8x16_u(ours), i16x8.extend_low_i8x16_u(theirs), factor);
        const right = differenceOf(i16x8.extend_high_i8x16_u(ours), i16x8.extend_high_i8x16_u(theirs), factor);
        v128.store(differences + 32 * y, left);
        v128.store(differences + 32 * y, right, 16);
        const products = i32x4.add(i32x4.dot_i16x8_s(left, left), i32x4.dot_i16x8_s(right, right));
        squares = f32x4.add(squares, f32x4.convert_i32x4_u(products));
        alphas = v128.and(alphas, v128.and(ours, theirs));
      }
      const green = f32x4.extract_lane(gain, 1);
      store<f32>(statistics, v128.any_true(v128.xor(alphas, opaque)) ? UNSEEN : total(squares) / (48 * 256));
      store<f32>(statistics, inline.always(squaredGradient(reference + first, stride)), 4);
      store<f32>(statistics, inline.always(squaredGradient(donor + first, stride)) * green * green, 8);
    }
  }
}

/** The statistics of each block, averaged with those of its eight neighbours. */
export function poolBlocks(statistics: usize, blocks: i32, pooled: usize): void {
  for (let row = 0; row < blocks; row++) {
    for (let column = 0; column < blocks; column++, pooled += STATISTICS_BYTES) {
      let sum = f32x4.splat(0);
      for (let y = row - 1; y <= row + 1; y++) {
        const line = statistics + STATISTICS_BYTES * blocks * min(max(y, 0), blocks - 1);
        sum = f32x4.add(sum, v128.load(line + STATISTICS_BYTES * max(column - 1, 0)));
        sum = f32x4.add(sum, v128.load(line + STATISTICS_BYTES * column));
        sum = f32x4.add(sum, v128.load(line + STATISTICS_BYTES * min(column + 1, blocks - 1)));
      }
      v128.store(pooled, scaled(sum, 1.0 / 9));
    }
  }
}

/** Adds `count` blocks of differences to `sums` and their weights, which are floats from 0 to 1, to `totals`. */
export function addBlocks(differences: usize, weights: usize, count: i32, sums: usize, totals: usize): void {
  for (let block = 0; block < count; block++) {
    const weight = load<f32>(weights + 4 * block);
    if (weight == 0) continue;
    store<f32>(totals + 4 * block, load<f32>(totals + 4 * block) + weight);
    const factor = i16x8.splat(<i16>(32767 * weight));
    for (let i = BLOCK_BYTES * block; i < BLOCK_BYTES * (block + 1); i += 16) {
      v128.store(
        sums + i,
        i16x8.add_sat_s(v128.load(sums + i), i16x8.q15mulr_sat_s(v128.load(differences + i), factor)),
      );
    }
  }
}

/** Moves each pixel of a tile to the weighted mean of itself and its donors. */
export function applyBlocks(reference: usize, blocks: i32, sums: usize, totals: usize): void {
  const stride = 16 * blocks;
  for (let row = 0; row < blocks; row++) {
    for (let column = 0; column < blocks; column++, totals += 4) {
      const factor = i16x8.splat(<i16>(2048 / (1 + load<f32>(totals))));
      for (let y = 0, at = reference + 4 * row * stride + 16 * column; y < 4; y++, at += stride, sums += 32) {
        const left = i16x8.add(v128.load8x8_u(at), i16x8.q15mulr_sat_s(v128.load(sums), factor));
        const right = i16x8.add(v128.load8x8_u(at, 8), i16x8.q15mulr_sat_s(v128.load(sums, 16), factor));
        v128.store(at, i8x16.narrow_i16x8_u(left, right));
      }
    }
  }
}

/** Two pixels of the donor, times a gain in 4096ths, minus those of the reference. */
function differenceOf(ours: v128, theirs: v128, factor: v128): v128 {
  return i16x8.sub(i16x8.q15mulr_sat_s(i16x8.shl(theirs, 7), factor), i16x8.shl(ours, 4));
}

/** The mean of gx² + gy² of the green within a block. */
function squaredGradient(first: usize, stride: i32): f32 {
  const upper = greensOf(v128.load(first), v128.load(first + stride));
  const lower = greensOf(v128.load(first + 2 * stride), v128.load(first + 3 * stride));
  const middle = v128.shuffle<i64>(upper, lower, 1, 2);
  const down = i32x4.add(squaresOf(upper, middle), squaresOf(v128.shuffle<i64>(lower, lower, 1, 1), lower));
  const across = i32x4.add(squaresOf(upper, nextColumns(upper)), squaresOf(lower, nextColumns(lower)));
  return total(f32x4.convert_i32x4_s(i32x4.add(down, across))) / 12;
}

function greensOf(first: v128, second: v128): v128 {
  return i16x8.shr_u(v128.shuffle<i16>(first, second, 0, 2, 4, 6, 8, 10, 12, 14), 8);
}

function nextColumns(rows: v128): v128 {
  return v128.shuffle<i16>(rows, rows, 1, 2, 3, 3, 5, 6, 7, 7);
}

function squaresOf(a: v128, b: v128): v128 {
  const difference = i16x8.sub(a, b);
  return i32x4.dot_i16x8_s(difference, difference);
}

function centred(products: v128, first: v128, second: v128, count: f32): f32 {
  return total(products) - (total(first) * total(second)) / count;
}

function total(lanes: v128): f32 {
  const halves = f32x4.add(lanes, v128.shuffle<f32>(lanes, lanes, 2, 3, 0, 1));
  return f32x4.extract_lane(halves, 0) + f32x4.extract_lane(halves, 1);
}
