import { addProducts, total } from './lanes';
import { Level } from './pyramid';

/** The side of the tracking window in pixels. */
export const WINDOW: i32 = 16;
/** From the window's centre to its outermost pixel. */
export const REACH: f32 = <f32>(WINDOW - 1) / 2;
/** The window is cut with one more pixel on each side for its gradients, in rows of whole vectors. */
const CUT_ROW_BYTES: i32 = 2 * (WINDOW + 8);
/** Pixels this near a picture's edge are partly made of its margin, which does not move with the scene. */
const EDGE_PX: f32 = 1;

const samples = memory.data(CUT_ROW_BYTES * (WINDOW + 2), 16);
const inside = memory.data(CUT_ROW_BYTES * (WINDOW + 2), 16);

/** For each 8 pixels of the window, four vectors: the mask, and under it the values and their x and y differences. */
export const pixels = memory.data(8 * WINDOW * WINDOW, 16);
export const MASK = 0;
export const VALUES = 16;
export const GRADIENT_X = 32;
export const GRADIENT_Y = 48;
export const GROUP_BYTES = 64;

/** The sums over the current template that stay the same while it is moved over the other picture. */
@unmanaged
export class Template {
  count: f64;
  mean: f64;
  /** Σ(value − mean)². */
  energy: f64;
  /** The gradients' means and their regressions on the values: the parts that a change of exposure could mimic. */
  meanX: f64;
  meanY: f64;
  slopeX: f64;
  slopeY: f64;
  /** The structure tensor of the gradients without those parts. */
  xx: f64;
  xy: f64;
  yy: f64;
}

export const template = changetype<Template>(memory.data(offsetof<Template>(), 8));

/** Cuts the window round (x, y), bilinearly. Its columns step by (a, c) in the picture and its rows by (b, d). */
export function cutTemplate(level: Level, x: f32, y: f32, a: f32, b: f32, c: f32, d: f32): void {
  // Positions have 14 fractional bits.
  const one: f32 = 16384;
  const lane = i32x4(0, 1, 2, 3);
  const fraction = i32x4.splat(16383);
  const least = i32x4.splat(<i32>(EDGE_PX * one));
  const right = i32x4.splat(<i32>((<f32>level.width - 1 - EDGE_PX) * one));
  const bottom = i32x4.splat(<i32>((<f32>level.height - 1 - EDGE_PX) * one));
  const lastColumn = i32x4.splat(level.width - 1);
  const lastRow = i32x4.splat(level.height - 1);
  const zero = i32x4.splat(0);
  const strides = i32x4.splat(level.stride);
  const upperRow: usize = level.origin;
  const lowerRow: usize = level.origin + level.stride;
  const rowStepX = i32x4.splat(<i32>nearest(b * one));
  const rowStepY = i32x4.splat(<i32>nearest(d * one));
  for (let column = 0; column < WINDOW + 2; column += 4) {
    const across = <f32>column - REACH - 1;
    const firstX = i32x4.splat(<i32>nearest((x + a * across - b * (REACH + 1)) * one));
    const firstY = i32x4.splat(<i32>nearest((y + c * across - d * (REACH + 1)) * one));
    let xs = i32x4.add(firstX, i32x4.mul(lane, i32x4.splat(<i32>nearest(a * one))));
    let ys = i32x4.add(firstY, i32x4.mul(lane, i32x4.splat(<i32>nearest(c * one))));
    for (let i = 2 * column; i < CUT_ROW_BYTES * (WINDOW + 2); i += CUT_ROW_BYTES) {
      const columns = i32x4.min_s(i32x4.max_s(i32x4.shr_s(xs, 14), zero), lastColumn);
      const rows = i32x4.min_s(i32x4.max_s(i32x4.shr_s(ys, 14), zero), lastRow);
      const offsets = i32x4.add(i32x4.mul(rows, strides), i32x4.shl(columns, 1));
      const p0 = i32x4.extract_lane(offsets, 0);
      const p1 = i32x4.extract_lane(offsets, 1);
      const p2 = i32x4.extract_lane(offsets, 2);
      const p3 = i32x4.extract_lane(offsets, 3);
      let upper = v128.load32_lane(upperRow + p1, v128.load32_zero(upperRow + p0), 1);
      upper = v128.load32_lane(upperRow + p3, v128.load32_lane(upperRow + p2, upper, 2), 3);
      let lower = v128.load32_lane(lowerRow + p1, v128.load32_zero(lowerRow + p0), 1);
      lower = v128.load32_lane(lowerRow + p3, v128.load32_lane(lowerRow + p2, lower, 2), 3);
      const down = v128.and(ys, fraction);
      const downTwice = v128.or(i32x4.shl(down, 1), i32x4.shl(down, 17));
      const pairs = i16x8.add(upper, i16x8.q15mulr_sat_s(i16x8.sub(lower, upper), downTwice));
      const along = v128.and(xs, fraction);
      const weights = v128.or(i32x4.sub(i32x4.splat(16384), along), i32x4.shl(along, 16));
      const values = i32x4.shr_s(addProducts(i32x4.splat(8192), pairs, weights), 14);
      const outside = v128.or(
        i32x4.gt_s(least, i32x4.min_s(xs, ys)),
        v128.or(i32x4.gt_s(xs, right), i32x4.gt_s(ys, bottom)),
      );
      const packed = i16x8.narrow_i32x4_s(values, v128.not(outside));
      v128.store64_lane(samples + i, packed, 0);
      v128.store64_lane(inside + i, packed, 1);
      xs = i32x4.add(xs, rowStepX);
      ys = i32x4.add(ys, rowStepY);
    }
  }
}

/** Makes the last cut the template, without the pixels that would fall outside `target` if it were laid at (x, y). */
export function prepareTemplate(target: Level, x: f32, y: f32): void {
  const firstColumn = i16x8.splat(<i16>ceil(EDGE_PX + REACH - x));
  const lastColumn = i16x8.splat(<i16>floor(<f32>target.width - 1 - EDGE_PX + REACH - x));
  const firstRow = <i32>ceil(EDGE_PX + REACH - y);
  const lastRow = <i32>floor(<f32>target.height - 1 - EDGE_PX + REACH - y);
  const zero = i32x4.splat(0);
  let negativeCount = zero;
  let negativeValues = zero;
  let negativeX = zero;
  let negativeY = zero;
  for (let row = 0, out = pixels; row < WINDOW; row++) {
    const rowMask = i16x8.splat(row >= firstRow && row <= lastRow ? -1 : 0);
    for (let column = 0; column < WINDOW; column += 8, out += GROUP_BYTES) {
      const columns = i16x8.add(i16x8(0, 1, 2, 3, 4, 5, 6, 7), i16x8.splat(<i16>column));
      const beyond = v128.or(i16x8.gt_s(firstColumn, columns), i16x8.gt_s(columns, lastColumn));
      const i = (row + 1) * CUT_ROW_BYTES + 2 * (column + 1);
      const mask = v128.andnot(v128.and(v128.load(inside + i), rowMask), beyond);
      const at = samples + i;
      const values = v128.and(v128.load(at), mask);
      const gx = v128.and(i16x8.sub(v128.load(at + 2), v128.load(at - 2)), mask);
      const gy = v128.and(i16x8.sub(v128.load(at + CUT_ROW_BYTES), v128.load(at - CUT_ROW_BYTES)), mask);
      v128.store(out, mask, MASK);
      v128.store(out, values, VALUES);
      v128.store(out, gx, GRADIENT_X);
      v128.store(out, gy, GRADIENT_Y);
      negativeCount = i16x8.add(negativeCount, mask);
      negativeValues = addProducts(negativeValues, values, mask);
      negativeX = addProducts(negativeX, gx, mask);
      negativeY = addProducts(negativeY, gy, mask);
    }
  }
  template.count = -total(i32x4.extadd_pairwise_i16x8_s(negativeCount));
  const perPixel = -1 / template.count;
  template.mean = total(negativeValues) * perPixel;
  template.meanX = total(negativeX) * perPixel;
  template.meanY = total(negativeY) * perPixel;
  sumSecondMoments();
}

function sumSecondMoments(): void {
  let vv = i32x4.splat(0);
  let vx = vv;
  let vy = vv;
  let xx = vv;
  let xy = vv;
  let yy = vv;
  for (let at = pixels; at < pixels + 8 * WINDOW * WINDOW; at += GROUP_BYTES) {
    const values = v128.load(at, VALUES);
    const gx = v128.load(at, GRADIENT_X);
    const gy = v128.load(at, GRADIENT_Y);
    vv = addProducts(vv, values, values);
    vx = addProducts(vx, values, gx);
    vy = addProducts(vy, values, gy);
    xx = addProducts(xx, gx, gx);
    xy = addProducts(xy, gx, gy);
    yy = addProducts(yy, gy, gy);
  }
  const t = template;
  t.energy = total(vv) - t.count * t.mean * t.mean;
  t.slopeX = (total(vx) - t.count * t.mean * t.meanX) / t.energy;
  t.slopeY = (total(vy) - t.count * t.mean * t.meanY) / t.energy;
  t.xx = total(xx) - t.count * t.meanX * t.meanX - t.energy * t.slopeX * t.slopeX;
  t.xy = total(xy) - t.count * t.meanX * t.meanY - t.energy * t.slopeX * t.slopeY;
  t.yy = total(yy) - t.count * t.meanY * t.meanY - t.energy * t.slopeY * t.slopeY;
}
