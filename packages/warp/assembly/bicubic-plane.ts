// A run is eight pixels, drawn from the groups `x` and `y` of `findTaps`. No tap is gathered: whether the warp shifts,
// zooms or turns, the source rows under a run are loaded whole.
import { GROUP_BYTES, WEIGHT_0, WEIGHT_1, WEIGHT_2, WEIGHT_3 } from './catmull-rom';

/** How many columns or rows apart the pixels of a run may lie: with their taps, they fit one 16-byte load. */
const MAX_SPREAD: i16 = 12;
/** Rows are filtered to 128 · value − BIAS, which fits 16 bits with its overshoot. */
const BIAS: i16 = 128 * 128;
/** Loaded rather than written as literals, as in `findTaps`. */
const CONSTANTS = memory.data<i16>([0, 1, 2, 3, 4, 5, 6, 7, BIAS, BIAS / 2 + 32, 1, MAX_SPREAD, -0x8000]);

/** Draws `count` pixels of a one-byte plane, rounded up to whole runs. */
export function drawPlaneRuns(
  source: usize,
  width: i32,
  height: i32,
  x: usize,
  y: usize,
  count: i32,
  target: usize,
): void {
  const lanes = v128.load(CONSTANTS);
  for (const end = target + count; target < end; target += 8, x += GROUP_BYTES, y += GROUP_BYTES) {
    const left = <i32>load<u16>(x);
    const top = <i32>load<u16>(y);
    const strays = v128.or(
      v128.xor(i16x8.sub(v128.load(x), lanes), v128.load16_splat(x)),
      v128.xor(v128.load(y), v128.load16_splat(y)),
    );
    if (!v128.any_true(strays) && ((left - 1) | (top - 1) | (width - 10 - left) | (height - 3 - top)) >= 0) {
      inline.always(drawStraight(source + (top - 1) * width + left - 1, width, x, y, target));
    } else if (!drawCompact(source, width, height, x, y, target)) {
      drawScattered(source, width, height, x, y, target);
    }
  }
}

/** The usual run: consecutive pixels of one source row, away from the edge. */
function drawStraight(corner: usize, width: i32, x: usize, y: usize, target: usize): void {
  const w0 = v128.load(x, WEIGHT_0);
  const w1 = v128.load(x, WEIGHT_1);
  const w2 = v128.load(x, WEIGHT_2);
  const w3 = v128.load(x, WEIGHT_3);
  const bias = v128.load16_splat(CONSTANTS, 16);
  const r0 = inline.always(filterStraight(corner, w0, w1, w2, w3, bias));
  const r1 = inline.always(filterStraight(corner + width, w0, w1, w2, w3, bias));
  const r2 = inline.always(filterStraight(corner + 2 * width, w0, w1, w2, w3, bias));
  const r3 = inline.always(filterStraight(corner + 3 * width, w0, w1, w2, w3, bias));
  inline.always(filterDown(r0, r1, r2, r3, y, target));
}

/** Draws a run by swizzles, unless its pixels are spread too far. */
function drawCompact(source: usize, width: i32, height: i32, x: usize, y: usize, target: usize): bool {
  const left = min(<i32>load<u16>(x), <i32>load<u16>(x, 14));
  const top = min(<i32>load<u16>(y), <i32>load<u16>(y, 14));
  const columns = i16x8.sub(v128.load(x), i16x8.splat(<i16>left));
  let rowsToGo = i16x8.sub(v128.load(y), i16x8.splat(<i16>top));
  if (v128.any_true(i16x8.sub_sat_u(i16x8.max_u(columns, rowsToGo), v128.load16_splat(CONSTANTS, 22)))) return false;

  // Byte 0 of a load is column `left − 1`. An index's high byte is out of range, which widens the tap to 16 bits.
  const one = v128.load16_splat(CONSTANTS, 20);
  const start = i16x8.add(columns, v128.load16_splat(CONSTANTS, 24));
  const last = i16x8.splat(<i16>(min(width - left, 15) - 0x8000));
  const t0 = i16x8.max_s(start, i16x8.splat(<i16>(i32(left == 0) - 0x8000)));
  const t1 = i16x8.add(start, one);
  const t2 = i16x8.min_s(i16x8.add(t1, one), last);
  const t3 = i16x8.min_s(i16x8.add(t2, one), last);
  const w0 = v128.load(x, WEIGHT_0);
  const w1 = v128.load(x, WEIGHT_1);
  const w2 = v128.load(x, WEIGHT_2);
  const w3 = v128.load(x, WEIGHT_3);
  const bias = v128.load16_splat(CONSTANTS, 16);
  const corner = source + left - 1;
  const bottom = height - 1;
  let r0 = inline.always(filterPicked(corner + max(top - 1, 0) * width, t0, t1, t2, t3, w0, w1, w2, w3, bias));
  let r1 = inline.always(filterPicked(corner + top * width, t0, t1, t2, t3, w0, w1, w2, w3, bias));
  let r2 = inline.always(filterPicked(corner + min(top + 1, bottom) * width, t0, t1, t2, t3, w0, w1, w2, w3, bias));
  let r3 = inline.always(filterPicked(corner + min(top + 2, bottom) * width, t0, t1, t2, t3, w0, w1, w2, w3, bias));
  // Pixels that lie lower slide their window of four rows down.
  for (let row = top + 3; v128.any_true(rowsToGo); row++) {
    const next = inline.always(filterPicked(corner + min(row, bottom) * width, t0, t1, t2, t3, w0, w1, w2, w3, bias));
    const stays = i16x8.eq(rowsToGo, i16x8.splat(0));
    r0 = v128.bitselect(r0, r1, stays);
    r1 = v128.bitselect(r1, r2, stays);
    r2 = v128.bitselect(r2, r3, stays);
    r3 = v128.bitselect(r3, next, stays);
    rowsToGo = i16x8.sub_sat_u(rowsToGo, one);
  }
  inline.always(filterDown(r0, r1, r2, r3, y, target));
  return true;
}

/** Pixels that lie far apart in the source are each a run of their own. */
function drawScattered(source: usize, width: i32, height: i32, x: usize, y: usize, target: usize): void {
  const alone = memory.data(2 * GROUP_BYTES + 8, 16);
  for (let lane = 0; lane < 8; lane++) {
    for (let at = 0; at < GROUP_BYTES; at += 16) {
      v128.store(alone + at, v128.load16_splat(x + at + 2 * lane));
      v128.store(alone + at, v128.load16_splat(y + at + 2 * lane), GROUP_BYTES);
    }
    drawCompact(source, width, height, alone, alone + GROUP_BYTES, alone + 2 * GROUP_BYTES);
    store<u8>(target + lane, load<u8>(alone, 2 * GROUP_BYTES));
  }
}

function filterStraight(row: usize, w0: v128, w1: v128, w2: v128, w3: v128, bias: v128): v128 {
  const inner = i16x8.add(i16x8.mul(v128.load8x8_u(row, 1), w1), i16x8.mul(v128.load8x8_u(row, 2), w2));
  const outer = i16x8.add(i16x8.mul(v128.load8x8_u(row), w0), i16x8.mul(v128.load8x8_u(row, 3), w3));
  return i16x8.sub(i16x8.sub(inner, outer), bias);
}

// prettier-ignore
function filterPicked(
  row: usize, t0: v128, t1: v128, t2: v128, t3: v128, w0: v128, w1: v128, w2: v128, w3: v128, bias: v128,
): v128 {
  const bytes = v128.load(row);
  const inner = i16x8.add(i16x8.mul(i8x16.swizzle(bytes, t1), w1), i16x8.mul(i8x16.swizzle(bytes, t2), w2));
  const outer = i16x8.add(i16x8.mul(i8x16.swizzle(bytes, t0), w0), i16x8.mul(i8x16.swizzle(bytes, t3), w3));
  return i16x8.sub(i16x8.sub(inner, outer), bias);
}

function filterDown(r0: v128, r1: v128, r2: v128, r3: v128, y: usize, target: usize): void {
  const inner = i16x8.add(weighted(r1, v128.load(y, WEIGHT_1)), weighted(r2, v128.load(y, WEIGHT_2)));
  const outer = i16x8.add(weighted(r0, v128.load(y, WEIGHT_0)), weighted(r3, v128.load(y, WEIGHT_3)));
  const pixels = i16x8.shr_s(i16x8.add(i16x8.sub(inner, outer), v128.load16_splat(CONSTANTS, 18)), 6);
  v128.store64_lane(target, i8x16.narrow_i16x8_u(pixels, pixels), 0);
}

/** values · weights / 256. */
function weighted(values: v128, weights: v128): v128 {
  return i16x8.q15mulr_sat_s(values, i16x8.shl(weights, 7));
}
