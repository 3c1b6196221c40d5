import { CUT_ROW_BYTES, EDGE_PX, inside, REACH, samples, WINDOW } from './cut';
import { addProducts, total } from './lanes';
import { Level } from './pyramid';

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
