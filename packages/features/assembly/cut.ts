import { Level } from './pyramid';
import { Sampler, SUBPIXELS } from './sampler';

/** The side of the tracking window in pixels. */
export const WINDOW: i32 = 16;
/** From the window's centre to its outermost pixel. */
export const REACH: f32 = <f32>(WINDOW - 1) / 2;
/** Pixels this near a picture's edge are partly made of its margin, which does not move with the scene. */
export const EDGE_PX: f32 = 1;

/** The window is cut with one more pixel on each side for its gradients, in rows of whole vectors. */
const CUT_SIDE: i32 = WINDOW + 2;
export const CUT_ROW_BYTES: i32 = 2 * (WINDOW + 8);
const CUT_BYTES: i32 = CUT_ROW_BYTES * CUT_SIDE;
/** The most stretch or slant along a row at which a run of six samples stays within 0.15 pixels of one alignment. */
const GENTLE_STRAIN: f32 = 0.06;
const RUN: i32 = 6;

/** The last cut, and for each of its samples −1 if it lay within the picture and 0 if not. */
export const samples = memory.data(CUT_BYTES, 16);
export const inside = memory.data(CUT_BYTES, 16);

/** Cuts the window round (x, y), bilinearly. Its columns step by (a, c) in the picture and its rows by (b, d). */
export function cutWindow(level: Level, x: f32, y: f32, a: f32, b: f32, c: f32, d: f32): void {
  const reach = REACH + 1;
  const roomX = reach * (abs(a) + abs(b)) + EDGE_PX;
  const roomY = reach * (abs(c) + abs(d)) + EDGE_PX;
  const isWithin = x >= roomX && y >= roomY && x + roomX <= <f32>level.width - 1 && y + roomY <= <f32>level.height - 1;
  const left = fixed(x - reach * (a + b));
  const top = fixed(y - reach * (c + d));
  if (isWithin && abs(a - 1) < GENTLE_STRAIN && abs(c) < GENTLE_STRAIN) {
    cutInRuns(level, left, top, fixed(a), fixed(b), fixed(c), fixed(d));
  } else cutScattered(level, left, top, fixed(a), fixed(b), fixed(c), fixed(d));
}

function fixed(pixels: f32): i32 {
  return <i32>nearest(pixels * SUBPIXELS);
}

/** Takes each run of samples from consecutive pixels of two rows, extrapolating a little where it strays from them. */
function cutInRuns(level: Level, left: i32, top: i32, a: i32, b: i32, c: i32, d: i32): void {
  const origin = level.origin;
  const stride = level.stride;
  const stretch = a - <i32>SUBPIXELS;
  const halfStepsFromMiddle = i16x8(-5, -3, -1, 1, 3, 5, 0, 0);
  const driftX = i16x8.mul(halfStepsFromMiddle, i16x8.splat(<i16>(stretch / 2)));
  const driftY = i16x8.mul(halfStepsFromMiddle, i16x8.splat(<i16>(c / 2)));
  for (let column = 0; column < CUT_SIDE; column += RUN) {
    let x = left + column * a + 5 * (stretch / 2);
    let y = top + column * c + 5 * (c / 2);
    for (let i = 2 * column; i < CUT_BYTES; i += CUT_ROW_BYTES, x += b, y += d) {
      const at = origin + (y >> 14) * stride + 2 * (x >> 14);
      const along = i16x8.add(i16x8.splat(<i16>(x & 16383)), driftX);
      const down = i16x8.add(i16x8.splat(<i16>(y & 16383)), driftY);
      const upper = extend(v128.load(at), v128.load(at, 2), along);
      const lower = extend(v128.load(at + stride), v128.load(at + stride, 2), along);
      v128.store(samples + i, extend(upper, lower, down));
      v128.store(inside + i, i16x8.splat(-1));
    }
  }
}

/** a + share · (b − a), with 14 fractional bits in `share` so that it may pass 0 and 1. */
function extend(a: v128, b: v128, share: v128): v128 {
  return i16x8.add(a, i16x8.q15mulr_sat_s(i16x8.shl(i16x8.sub(b, a), 1), share));
}

function cutScattered(level: Level, left: i32, top: i32, a: i32, b: i32, c: i32, d: i32): void {
  const least = i32x4.splat(fixed(EDGE_PX));
  const right = i32x4.splat(fixed(<f32>level.width - 1 - EDGE_PX));
  const bottom = i32x4.splat(fixed(<f32>level.height - 1 - EDGE_PX));
  for (let column = 0; column < CUT_SIDE; column += 4) {
    const columns = i32x4.add(i32x4(0, 1, 2, 3), i32x4.splat(column));
    let xs = i32x4.add(i32x4.splat(left), i32x4.mul(columns, i32x4.splat(a)));
    let ys = i32x4.add(i32x4.splat(top), i32x4.mul(columns, i32x4.splat(c)));
    for (let i = 2 * column; i < CUT_BYTES; i += CUT_ROW_BYTES) {
      const beyond = v128.or(i32x4.gt_s(xs, right), i32x4.gt_s(ys, bottom));
      const outside = v128.or(i32x4.gt_s(least, i32x4.min_s(xs, ys)), beyond);
      const packed = i16x8.narrow_i32x4_s(Sampler.at(level, xs, ys), v128.not(outside));
      v128.store64_lane(samples + i, packed, 0);
      v128.store64_lane(inside + i, packed, 1);
      xs = i32x4.add(xs, i32x4.splat(b));
      ys = i32x4.add(ys, i32x4.splat(d));
    }
  }
}
