import { addProducts, mix, shareOf } from '../lanes';
import { GREY_LEVEL } from '../pyramid';
import { Field, param } from './field';

/** The side of a patch in pixels: one vector a row. */
const SIDE = 8;
const AREA: f32 = 64;
const PATCH_BYTES = 16;

/** For each row of the current patch: its values less their mean, and their x and y differences. */
const rows = memory.data(48 * SIDE, 16);

/** The current patch: where its corner lies under the guess, and the inverse of its structure tensor. */
let originX: f32 = 0;
let originY: f32 = 0;
let inverseXX: f32 = 0;
let inverseXY: f32 = 0;
let inverseYY: f32 = 0;
let meanX: f32 = 0;
let meanY: f32 = 0;
let energy: f32 = 0;
/** The step that the last comparison suggests. */
let stepX: f32 = 0;
let stepY: f32 = 0;

@unmanaged
class Patch {
  x: f32;
  y: f32;
  cost: f32;
  spare: f32;
}

function patchCount(length: i32, step: i32): i32 {
  return (max(length - SIDE, 0) + step - 1) / step + 1;
}

function patchStart(index: i32, length: i32, step: i32): i32 {
  return min(index * step, max(length - SIDE, 0));
}

export function searchPatches(field: Field, coarser: Field | null, patches: usize, step: i32, passes: i32): void {
  const width = field.source.width;
  const height = field.source.height;
  const across = patchCount(width, step);
  const down = patchCount(height, step);
  for (let pass = 0; pass < passes; pass++) {
    const way = pass & 1 ? -1 : 1;
    for (let j = 0; j < down; j++) {
      const row = way > 0 ? j : down - 1 - j;
      const top = patchStart(row, height, step);
      for (let i = 0; i < across; i++) {
        const column = way > 0 ? i : across - 1 - i;
        const left = patchStart(column, width, step);
        const address = patches + PATCH_BYTES * (row * across + column);
        const patch = changetype<Patch>(address);
        loadPatch(field, left, top);
        if (pass == 0) {
          patch.cost = Infinity;
          if (coarser) {
            const at =
              coarser.remainder +
              min((top + 4) >> 1, coarser.source.height - 1) * coarser.stride +
              4 * min((left + 4) >> 1, coarser.source.width - 1);
            consider(field, patch, 2 * load<f32>(at), 2 * load<f32>(at + coarser.plane), 1);
          }
          consider(field, patch, 0, 0, param(0));
        }
        if (i > 0) adopt(field, patch, changetype<Patch>(address - way * PATCH_BYTES));
        if (j > 0) adopt(field, patch, changetype<Patch>(address - way * PATCH_BYTES * across));
        const far = <i32>param(1);
        if (far > 0 && i >= far) adopt(field, patch, changetype<Patch>(address - far * way * PATCH_BYTES));
        if (far > 0 && j >= far) adopt(field, patch, changetype<Patch>(address - far * way * PATCH_BYTES * across));
        descend(field, patch);
      }
    }
  }
}

function adopt(field: Field, patch: Patch, other: Patch): void {
  consider(field, patch, other.x, other.y, param(2));
}

function consider(field: Field, patch: Patch, x: f32, y: f32, handicap: f32): void {
  if (patch.cost < Infinity && abs(x - patch.x) + abs(y - patch.y) < param(3)) return;
  const cost = compare(field, x, y);
  if (!(cost * handicap < patch.cost)) return;
  patch.x = x;
  patch.y = y;
  patch.cost = cost;
}

function descend(field: Field, patch: Patch): void {
  let x = patch.x;
  let y = patch.y;
  for (let k = 0; k < <i32>param(4); k++) {
    const cost = compare(field, x, y);
    if (cost > patch.cost) break;
    patch.x = x;
    patch.y = y;
    patch.cost = cost;
    if (abs(stepX) + abs(stepY) < param(5)) break;
    x += stepX;
    y += stepY;
  }
}

function loadPatch(field: Field, left: i32, top: i32): void {
  const stride = field.source.stride;
  const first = field.source.origin + top * stride + 2 * left;
  let sum = i16x8.splat(0);
  let sumX = sum;
  let sumY = sum;
  let xx = sum;
  let xy = sum;
  let yy = sum;
  let vv = sum;
  for (let k = 0, at = first; k < SIDE; k++, at += stride) {
    const values = v128.load(at);
    const gx = i16x8.sub(v128.load(at + 2), v128.load(at - 2));
    const gy = i16x8.sub(v128.load(at + stride), v128.load(at - stride));
    v128.store(rows + 48 * k, values);
    v128.store(rows + 48 * k, gx, 16);
    v128.store(rows + 48 * k, gy, 32);
    sum = i16x8.add(sum, values);
    sumX = i16x8.add(sumX, gx);
    sumY = i16x8.add(sumY, gy);
    xx = addProducts(xx, gx, gx);
    xy = addProducts(xy, gx, gy);
    yy = addProducts(yy, gy, gy);
    vv = addProducts(vv, values, values);
  }
  const firsts = totals(widen(sum), widen(sumX), widen(sumY), sum);
  const seconds = totals(vv, xx, yy, xy);
  const central = f32x4.sub(seconds, f32x4.mul(f32x4.mul(firsts, firsts), f32x4.splat(1 / AREA)));
  meanX = f32x4.extract_lane(firsts, 1) / AREA;
  meanY = f32x4.extract_lane(firsts, 2) / AREA;
  energy = f32x4.extract_lane(central, 0);
  const damping = param(6) * AREA * 1024 + param(7) * (f32x4.extract_lane(central, 1) + f32x4.extract_lane(central, 2));
  const a = f32x4.extract_lane(central, 1) + damping;
  const b = f32x4.extract_lane(seconds, 3) - AREA * meanX * meanY;
  const d = f32x4.extract_lane(central, 2) + damping;
  const scale: f32 = 2 / (a * d - b * b);
  inverseXX = d * scale;
  inverseXY = -b * scale;
  inverseYY = a * scale;
  aim(field, left, top);
}

function aim(field: Field, left: i32, top: i32): void {
  const at =
    field.guess + min(top + 3, field.source.height - 1) * field.stride + 4 * min(left + 3, field.source.width - 1);
  const next = at + field.stride + 4;
  originX = <f32>left + 0.5 * (load<f32>(at) + load<f32>(next));
  originY = <f32>top + 0.5 * (load<f32>(at + field.plane) + load<f32>(next + field.plane));
}

function widen(words: v128): v128 {
  return i32x4.extadd_pairwise_i16x8_s(words);
}

/** The sums of four vectors of integers, as the lanes of one of floats. */
function totals(a: v128, b: v128, c: v128, d: v128): v128 {
  const ab = i32x4.add(v128.shuffle<i32>(a, b, 0, 4, 1, 5), v128.shuffle<i32>(a, b, 2, 6, 3, 7));
  const cd = i32x4.add(v128.shuffle<i32>(c, d, 0, 4, 1, 5), v128.shuffle<i32>(c, d, 2, 6, 3, 7));
  return f32x4.convert_i32x4_s(i32x4.add(v128.shuffle<i64>(ab, cd, 0, 2), v128.shuffle<i64>(ab, cd, 1, 3)));
}

function isInView(field: Field, x: f32, y: f32): bool {
  const overhang = param(8);
  return (
    x >= -overhang &&
    y >= -overhang &&
    x <= <f32>(field.target.width - SIDE) + overhang &&
    y <= <f32>(field.target.height - SIDE) + overhang
  );
}

function compare(field: Field, remainderX: f32, remainderY: f32): f32 {
  const x = originX + remainderX;
  const y = originY + remainderY;
  const noise = param(9) * AREA * 256;
  if (!isInView(field, x, y)) {
    stepX = stepY = 0;
    return param(10) * energy + noise;
  }
  const left = floor(x);
  const top = floor(y);
  const along = shareOf(x - left);
  const down = shareOf(y - top);
  const stride = field.target.stride;
  let at: usize = field.target.origin + <i32>top * stride + 2 * <i32>left;
  let upper = mix(v128.load(at), v128.load(at, 2), along);
  let sum = i16x8.splat(0);
  let squares = sum;
  let withX = sum;
  let withY = sum;
  for (let row = rows; row < rows + 48 * SIDE; row += 48) {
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
  const errorX = f32x4.extract_lane(sums, 2) - offset * meanX;
  const errorY = f32x4.extract_lane(sums, 3) - offset * meanY;
  stepX = -(inverseXX * errorX + inverseXY * errorY);
  stepY = -(inverseXY * errorX + inverseYY * errorY);
  return (
    f32x4.extract_lane(sums, 1) -
    (param(11) * offset * offset) / AREA +
    noise +
    param(12) * AREA * 256 * sqrt(remainderX * remainderX + remainderY * remainderY)
  );
}

export function densify(field: Field, patches: usize, step: i32): void {
  const width = field.source.width;
  const height = field.source.height;
  const across = patchCount(width, step);
  const down = patchCount(height, step);
  const plane = field.plane;
  const stride = field.stride;
  const sums = field.work;
  memory.fill(sums, 0, 3 * plane);
  for (let row = 0; row < down; row++) {
    const top = patchStart(row, height, step);
    for (let column = 0; column < across; column++, patches += PATCH_BYTES) {
      const patch = changetype<Patch>(patches);
      const left = patchStart(column, width, step);
      aim(field, left, top);
      const inView = isInView(field, originX + patch.x, originY + patch.y);
      const x = inView ? originX + patch.x : 0;
      const y = inView ? originY + patch.y : 0;
      const along = shareOf(x - floor(x));
      const share = shareOf(y - floor(y));
      const seen = i16x8.splat(inView ? -1 : 0);
      const least = i16x8.splat(
        <i16>(<f32>GREY_LEVEL * (inView ? param(13) : param(14)) + param(15) * sqrt(patch.cost / AREA)),
      );
      const u = f32x4.splat(patch.x);
      const v = f32x4.splat(patch.y);
      let at: usize = field.target.origin + <i32>floor(y) * field.target.stride + 2 * <i32>floor(x);
      let own: usize = field.source.origin + top * field.source.stride + 2 * left;
      let out: usize = sums + top * stride + 4 * left;
      let upper = mix(v128.load(at), v128.load(at, 2), along);
      for (let k = min(SIDE, height); k > 0; k--, own += field.source.stride, out += stride) {
        at += field.target.stride;
        const lower = mix(v128.load(at), v128.load(at, 2), along);
        const error = i16x8.add(v128.and(i16x8.abs(i16x8.sub(mix(upper, lower, share), v128.load(own))), seen), least);
        for (let half = 0; half < 32; half += 16) {
          let e = f32x4.convert_i32x4_s(half ? i32x4.extend_high_i16x8_u(error) : i32x4.extend_low_i16x8_u(error));
          if (param(16) > 1) e = f32x4.mul(e, e);
          if (param(16) > 2) e = f32x4.mul(e, e);
          const weight = f32x4.div(f32x4.splat(1), e);
          const o = out + half;
          v128.store(o, f32x4.add(v128.load(o), weight));
          v128.store(o + plane, f32x4.add(v128.load(o + plane), f32x4.mul(weight, u)));
          v128.store(o + 2 * plane, f32x4.add(v128.load(o + 2 * plane), f32x4.mul(weight, v)));
        }
        upper = lower;
      }
    }
  }
  for (let y = 0; y < height; y++) {
    for (let i = y * stride; i < y * stride + 4 * width; i += 16) {
      const weight = f32x4.pmax(v128.load(sums + i), f32x4.splat(1e-20));
      v128.store(field.remainder + i, f32x4.div(v128.load(sums + i + plane), weight));
      v128.store(field.remainder + i + plane, f32x4.div(v128.load(sums + i + 2 * plane), weight));
    }
  }
}
