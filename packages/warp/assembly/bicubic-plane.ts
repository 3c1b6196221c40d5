import { fixedPositions, lobe, peak } from './catmull-rom';

/** How many columns or rows apart the pixels of a run may lie: with their taps, they fit one 16-byte load. */
const MAX_SPREAD: i16 = 12;

/** One row of a one-byte plane, in runs of eight pixels. */
export function resamplePlaneRow(
  source: usize,
  width: i32,
  height: i32,
  xs: usize,
  ys: usize,
  count: i32,
  target: usize,
): void {
  for (let i = 0; i < count; i += 8) {
    const x = xs + 4 * i;
    const y = ys + 4 * i;
    const drawn = inline.always(
      drawRun(source, width, height, v128.load(x), v128.load(x, 16), v128.load(y), v128.load(y, 16), target + i),
    );
    if (!drawn) drawScattered(source, width, height, x, y, target + i);
  }
}

/** Pixels that lie far apart in the source are each a run of their own. */
function drawScattered(source: usize, width: i32, height: i32, xs: usize, ys: usize, target: usize): void {
  const run = memory.data(8);
  for (let i = 0; i < 8; i++) {
    const x = v128.load32_splat(xs + 4 * i);
    const y = v128.load32_splat(ys + 4 * i);
    drawRun(source, width, height, x, x, y, y, run);
    store<u8>(target + i, load<u8>(run));
  }
}

/**
 * Draws eight pixels, unless they are spread too far. Each source row under them is loaded once and its taps are
 * picked by swizzles, so there is no gather, whether the warp shifts, zooms or turns.
 */
function drawRun(
  source: usize,
  width: i32,
  height: i32,
  firstXs: v128,
  lastXs: v128,
  firstYs: v128,
  lastYs: v128,
  target: usize,
): bool {
  const xLow = fixedPositions(firstXs, width - 1);
  const xHigh = fixedPositions(lastXs, width - 1);
  const yLow = fixedPositions(firstYs, height - 1);
  const yHigh = fixedPositions(lastYs, height - 1);
  const left = min(i32x4.extract_lane(xLow, 0), i32x4.extract_lane(xHigh, 3)) >> 7;
  const top = min(i32x4.extract_lane(yLow, 0), i32x4.extract_lane(yHigh, 3)) >> 7;
  const x = relativeTo(left, xLow, xHigh);
  const y = relativeTo(top, yLow, yHigh);
  const columns = i16x8.shr_u(x, 7);
  let rowsToGo = i16x8.shr_u(y, 7);
  if (v128.any_true(i16x8.sub_sat_u(i16x8.max_u(columns, rowsToGo), i16x8.splat(MAX_SPREAD)))) return false;

  // Byte 0 of a load is column `left − 1`. An index's high byte is out of range, which widens the tap to 16 bits.
  const one = i16x8.splat(1);
  const widening: i32 = -0x8000;
  const lastTap = i16x8.splat(<i16>(widening + min(width - left, 15)));
  const start = i16x8.add(columns, i16x8.splat(<i16>widening));
  const tap0 = i16x8.max_s(start, i16x8.splat(<i16>(widening + i32(left == 0))));
  const tap1 = i16x8.add(start, one);
  const tap2 = i16x8.min_s(i16x8.add(tap1, one), lastTap);
  const tap3 = i16x8.min_s(i16x8.add(tap2, one), lastTap);

  const phaseX = v128.and(x, i16x8.splat(127));
  const restX = i16x8.sub(i16x8.splat(128), phaseX);
  const w0 = inline.always(lobe(phaseX));
  const w3 = inline.always(lobe(restX));
  const w1 = peak(restX, w0, w3);
  const w2 = peak(phaseX, w3, w0);

  const corner = source + left - 1;
  const bottom = height - 1;
  let r0 = inline.always(filter(corner + max(top - 1, 0) * width, tap0, tap1, tap2, tap3, w0, w1, w2, w3));
  let r1 = inline.always(filter(corner + top * width, tap0, tap1, tap2, tap3, w0, w1, w2, w3));
  let r2 = inline.always(filter(corner + min(top + 1, bottom) * width, tap0, tap1, tap2, tap3, w0, w1, w2, w3));
  let r3 = inline.always(filter(corner + min(top + 2, bottom) * width, tap0, tap1, tap2, tap3, w0, w1, w2, w3));
  // Pixels that lie lower slide their window of four rows down.
  for (let row = top + 3; v128.any_true(rowsToGo); row++) {
    const next = inline.always(filter(corner + min(row, bottom) * width, tap0, tap1, tap2, tap3, w0, w1, w2, w3));
    const stays = i16x8.eq(rowsToGo, i16x8.splat(0));
    r0 = v128.bitselect(r0, r1, stays);
    r1 = v128.bitselect(r1, r2, stays);
    r2 = v128.bitselect(r2, r3, stays);
    r3 = v128.bitselect(r3, next, stays);
    rowsToGo = i16x8.sub_sat_u(rowsToGo, one);
  }

  const phaseY = v128.and(y, i16x8.splat(127));
  const restY = i16x8.sub(i16x8.splat(128), phaseY);
  const above = inline.always(lobe(phaseY));
  const below = inline.always(lobe(restY));
  const peaks = i16x8.add(weighted(r1, peak(restY, above, below)), weighted(r2, peak(phaseY, below, above)));
  const sum = i16x8.sub(peaks, i16x8.add(weighted(r0, above), weighted(r3, below)));
  const pixels = i16x8.shr_s(i16x8.add(sum, i16x8.splat(128 * 64 + 32)), 6);
  v128.store64_lane(target, i8x16.narrow_i16x8_u(pixels, pixels), 0);
  return true;
}

/** Eight fixed-point positions as 16 bits, counted from pixel `origin`. */
function relativeTo(origin: i32, low: v128, high: v128): v128 {
  const start = i32x4.splat(origin << 7);
  return i16x8.narrow_i32x4_s(i32x4.sub(low, start), i32x4.sub(high, start));
}

/** The horizontal pass: 128 · (value − 128), which fits 16 bits with its overshoot. */
function filter(row: usize, t0: v128, t1: v128, t2: v128, t3: v128, w0: v128, w1: v128, w2: v128, w3: v128): v128 {
  const bytes = v128.load(row);
  const peaks = i16x8.add(i16x8.mul(i8x16.swizzle(bytes, t1), w1), i16x8.mul(i8x16.swizzle(bytes, t2), w2));
  const lobes = i16x8.add(i16x8.mul(i8x16.swizzle(bytes, t0), w0), i16x8.mul(i8x16.swizzle(bytes, t3), w3));
  return i16x8.sub(i16x8.sub(peaks, lobes), i16x8.splat(128 * 128));
}

/** values · weights / 256. */
function weighted(values: v128, weights: v128): v128 {
  return i16x8.q15mulr_sat_s(values, i16x8.shl(weights, 7));
}
