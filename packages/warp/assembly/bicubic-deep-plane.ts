// Planes of 9 to 16 bits, in the runs of `bicubic-plane.ts`. Samples are filtered less 2¹⁵, as signed words, and their
// sums have 14 fractional bits, which fits 32 bits with the overshoot.
import { GROUP_BYTES, WEIGHT_0, WEIGHT_1, WEIGHT_2, WEIGHT_3, weightOf } from './catmull-rom';

/** Takes a sum back to unsigned, and rounds it. */
const OFFSET = (0x8000 << 14) + (1 << 13);

/** Draws `count` pixels of a two-byte plane, rounded up to whole runs. */
export function drawDeepPlaneRuns(
  source: usize,
  width: i32,
  height: i32,
  bits: i32,
  x: usize,
  y: usize,
  count: i32,
  target: usize,
): void {
  const most = i16x8.splat(<i16>(((<i32>1) << bits) - 1));
  for (const end = target + 2 * count; target < end; target += 16, x += GROUP_BYTES, y += GROUP_BYTES) {
    const left = <i32>load<u16>(x);
    const top = <i32>load<u16>(y);
    const strays = v128.or(
      v128.xor(i16x8.sub(v128.load(x), i16x8(0, 1, 2, 3, 4, 5, 6, 7)), v128.load16_splat(x)),
      v128.xor(v128.load(y), v128.load16_splat(y)),
    );
    if (!v128.any_true(strays) && ((left - 1) | (top - 1) | (width - 10 - left) | (height - 3 - top)) >= 0) {
      inline.always(drawStraight(source + 2 * ((top - 1) * width + left - 1), 2 * width, x, y, target));
    } else {
      for (let lane = 0; lane < 16; lane += 2)
        store<u16>(target + lane, anyPixel(source, width, height, x + lane, y + lane));
    }
    v128.store(target, i16x8.min_u(v128.load(target), most));
  }
}

/** The usual run: consecutive pixels of one source row, away from the edge. */
function drawStraight(row: usize, stride: i32, x: usize, y: usize, target: usize): void {
  const sign = i16x8.splat(-0x8000);
  const w0 = i16x8.neg(v128.load(x, WEIGHT_0));
  const w1 = v128.load(x, WEIGHT_1);
  const w2 = v128.load(x, WEIGHT_2);
  const w3 = i16x8.neg(v128.load(x, WEIGHT_3));
  let low = i32x4.splat(OFFSET);
  let high = low;
  for (let j = 0; j < 4; j++, row += stride) {
    const t0 = v128.xor(v128.load(row), sign);
    const t1 = v128.xor(v128.load(row, 2), sign);
    const t2 = v128.xor(v128.load(row, 4), sign);
    const t3 = v128.xor(v128.load(row, 6), sign);
    const size = v128.load(y + 16 * j, WEIGHT_0);
    const down = j == 0 || j == 3 ? i16x8.neg(size) : size;
    const acrossLow = i32x4.add(dotLow(t0, t1, w0, w1), dotLow(t2, t3, w2, w3));
    const acrossHigh = i32x4.add(dotHigh(t0, t1, w0, w1), dotHigh(t2, t3, w2, w3));
    low = i32x4.add(low, i32x4.mul(acrossLow, i32x4.extend_low_i16x8_s(down)));
    high = i32x4.add(high, i32x4.mul(acrossHigh, i32x4.extend_high_i16x8_s(down)));
  }
  v128.store(target, i16x8.narrow_i32x4_u(i32x4.shr_s(low, 14), i32x4.shr_s(high, 14)));
}

/** a · wa + b · wb, for the first four pixels of a run. */
function dotLow(a: v128, b: v128, wa: v128, wb: v128): v128 {
  return i32x4.dot_i16x8_s(
    v128.shuffle<i16>(a, b, 0, 8, 1, 9, 2, 10, 3, 11),
    v128.shuffle<i16>(wa, wb, 0, 8, 1, 9, 2, 10, 3, 11),
  );
}

function dotHigh(a: v128, b: v128, wa: v128, wb: v128): v128 {
  return i32x4.dot_i16x8_s(
    v128.shuffle<i16>(a, b, 4, 12, 5, 13, 6, 14, 7, 15),
    v128.shuffle<i16>(wa, wb, 4, 12, 5, 13, 6, 14, 7, 15),
  );
}

/** One pixel anywhere: its four columns are filtered down together, then across. */
function anyPixel(source: usize, width: i32, height: i32, x: usize, y: usize): i32 {
  const left = <i32>load<u16>(x) - 1;
  const top = <i32>load<u16>(y) - 1;
  let columns = i32x4.splat(0);
  for (let j = 0; j < 4; j++) {
    const row = source + 2 * width * min(max(top + j, 0), height - 1);
    const taps = (left | (width - 4 - left)) >= 0 ? v128.load16x4_u(row + 2 * left) : tapsAtEdge(row, left, width);
    columns = i32x4.add(columns, i32x4.mul(taps, i32x4.splat(weightOf(y, j))));
  }
  const inner = i32x4.extract_lane(columns, 1) * weightOf(x, 1) + i32x4.extract_lane(columns, 2) * weightOf(x, 2);
  const outer = i32x4.extract_lane(columns, 0) * weightOf(x, 0) + i32x4.extract_lane(columns, 3) * weightOf(x, 3);
  return min(max((inner + outer + (1 << 13)) >> 14, 0), 0xffff);
}

function tapsAtEdge(row: usize, left: i32, width: i32): v128 {
  const taps = memory.data(16, 16);
  for (let i = 0; i < 4; i++) store<i32>(taps + 4 * i, load<u16>(row + 2 * min(max(left + i, 0), width - 1)));
  return v128.load(taps);
}
