import { addProducts, mix, shareOf, totals } from '../lanes';
import { GREY_LEVEL } from '../pyramid';
import { Field } from './field';

/** The side of a patch in pixels: one vector a row. */
export const SIDE: i32 = 8;
const AREA: f32 = <f32>(SIDE * SIDE);
/** The cost of a patch that is off by one grey level in each pixel. Every cost includes it, for noise. */
const UNIT_COST: f32 = AREA * <f32>(GREY_LEVEL * GREY_LEVEL);
/** The cost of each pixel of remainder, which is what a patch without texture goes by. */
const REMAINDER_COST: f32 = 0.1 * UNIT_COST;
/** A patch that leaves the picture costs this share of its own variance: worse than a match, better than none. */
const UNSEEN_SHARE: f32 = 0.5;
const OVERHANG_PX: f32 = 1;
/** Added to the structure tensor, absolutely and as a share of its trace: flat patches and edges do not slide. */
const DAMPING: f32 = 0.4 * UNIT_COST;
const EDGE_DAMPING: f32 = 0.02;

/** A patch's remainder, and what it costs. */
@unmanaged
export class Placement {
  x: f32;
  y: f32;
  cost: f32;
}

/** The patch in hand. */
@unmanaged
export class Patch {
  /** Where the guess puts its first pixel. */
  x: f32;
  y: f32;
  energy: f32;
  /** Its mean gradient, and the inverse of its structure tensor. */
  meanX: f32;
  meanY: f32;
  inverseXX: f32;
  inverseXY: f32;
  inverseYY: f32;
  /** The step that the last {@link costAt} suggests. */
  stepX: f32;
  stepY: f32;
}

export const patch = changetype<Patch>(memory.data(offsetof<Patch>(), 4));

/** For each of its rows, three vectors: the values and their x and y differences. */
const ROW_BYTES = 48;
const rows = memory.data(ROW_BYTES * SIDE, 16);

/** How many patches cover a length, `step` pixels apart. */
export function patchCount(length: i32, step: i32): i32 {
  return (max(length - SIDE, 0) + step - 1) / step + 1;
}

/** The first pixel of one of them. The last is moved in to end at the edge. */
export function patchStart(index: i32, length: i32, step: i32): i32 {
  return min(index * step, max(length - SIDE, 0));
}

/** Sets only the place of the patch in hand. */
export function locatePatch(field: Field, left: i32, top: i32): void {
  const row = min(top + SIDE / 2, field.source.height) - 1;
  const at = field.guess + row * field.stride + 4 * (min(left + SIDE / 2, field.source.width) - 1);
  const next = at + field.stride + 4;
  patch.x = <f32>left + 0.5 * (load<f32>(at) + load<f32>(next));
  patch.y = <f32>top + 0.5 * (load<f32>(at + field.plane) + load<f32>(next + field.plane));
}

/** Takes the patch whose first pixel is (left, top) in hand. */
export function takePatch(field: Field, left: i32, top: i32): void {
  locatePatch(field, left, top);
  const stride = field.source.stride;
  let at = field.source.origin + top * stride + 2 * left;
  let sum = i16x8.splat(0);
  let sumX = sum;
  let sumY = sum;
  let squares = sum;
  let xx = sum;
  let xy = sum;
  let yy = sum;
  for (let row = rows; row < rows + ROW_BYTES * SIDE; row += ROW_BYTES, at += stride) {
    const values = v128.load(at);
    const gx = i16x8.sub(v128.load(at + 2), v128.load(at - 2));
    const gy = i16x8.sub(v128.load(at + stride), v128.load(at - stride));
    v128.store(row, values);
    v128.store(row, gx, 16);
    v128.store(row, gy, 32);
    sum = i16x8.add(sum, values);
    sumX = i16x8.add(sumX, gx);
    sumY = i16x8.add(sumY, gy);
    squares = addProducts(squares, values, values);
    xx = addProducts(xx, gx, gx);
    xy = addProducts(xy, gx, gy);
    yy = addProducts(yy, gy, gy);
  }
  const sums = totals(widen(sum), widen(sumX), widen(sumY), i32x4.splat(0));
  const means = f32x4.mul(sums, f32x4.splat(1 / AREA));
  const moments = f32x4.sub(totals(squares, xx, yy, xy), f32x4.mul(sums, means));
  patch.energy = max<f32>(f32x4.extract_lane(moments, 0), 0);
  patch.meanX = f32x4.extract_lane(means, 1);
  patch.meanY = f32x4.extract_lane(means, 2);
  const damping = DAMPING + EDGE_DAMPING * (f32x4.extract_lane(moments, 1) + f32x4.extract_lane(moments, 2));
  const a = f32x4.extract_lane(moments, 1) + damping;
  const b = f32x4.extract_lane(moments, 3) - AREA * patch.meanX * patch.meanY;
  const d = f32x4.extract_lane(moments, 2) + damping;
  // The gradients are differences over two pixels.
  const scale: f32 = 2 / (a * d - b * b);
  patch.inverseXX = d * scale;
  patch.inverseXY = -b * scale;
  patch.inverseYY = a * scale;
}

/** Whether a patch whose first pixel is at (x, y) lies in the target. */
export function isInView(field: Field, x: f32, y: f32): bool {
  const right = <f32>(field.target.width - SIDE) + OVERHANG_PX;
  const bottom = <f32>(field.target.height - SIDE) + OVERHANG_PX;
  return x >= -OVERHANG_PX && y >= -OVERHANG_PX && x <= right && y <= bottom;
}

/** The squared differences of the patch under a remainder, less their mean. Sets the step that would lower them. */
export function costAt(field: Field, remainderX: f32, remainderY: f32): f32 {
  const x = patch.x + remainderX;
  const y = patch.y + remainderY;
  const prior = UNIT_COST + REMAINDER_COST * sqrt(remainderX * remainderX + remainderY * remainderY);
  if (!isInView(field, x, y)) {
    patch.stepX = patch.stepY = 0;
    return UNSEEN_SHARE * patch.energy + UNIT_COST;
  }
  const along = shareOf(x - floor(x));
  const down = shareOf(y - floor(y));
  const stride = field.target.stride;
  let at: usize = field.target.origin + <i32>floor(y) * stride + 2 * <i32>floor(x);
  let upper = mix(v128.load(at), v128.load(at, 2), along);
  let sum = i16x8.splat(0);
  let squares = sum;
  let withX = sum;
  let withY = sum;
  for (let row = rows; row < rows + ROW_BYTES * SIDE; row += ROW_BYTES) {
    at += stride;
    const lower = mix(v128.load(at), v128.load(at, 2), along);
    const difference = i16x8.sub(mix(upper, lower, down), v128.load(row));
    sum = i16x8.add(sum, difference);
    squares = addProducts(squares, difference, difference);
    withX = addProducts(withX, difference, v128.load(row, 16));
    withY = addProducts(withY, difference, v128.load(row, 32));
    upper = lower;
  }
  const sums = totals(widen(sum), squares, withX, withY);
  const offset = f32x4.extract_lane(sums, 0);
  const errorX = f32x4.extract_lane(sums, 2) - offset * patch.meanX;
  const errorY = f32x4.extract_lane(sums, 3) - offset * patch.meanY;
  patch.stepX = -(patch.inverseXX * errorX + patch.inverseXY * errorY);
  patch.stepY = -(patch.inverseXY * errorX + patch.inverseYY * errorY);
  return f32x4.extract_lane(sums, 1) - (offset * offset) / AREA + prior;
}

function widen(words: v128): v128 {
  return i32x4.extadd_pairwise_i16x8_s(words);
}
