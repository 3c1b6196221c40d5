import { Level } from './pyramid';

/** Positions for {@link Sampler} count this many steps a pixel. */
export const SUBPIXELS: f32 = 16384;

/** Bilinear sampling at scattered places. */
// eslint-disable-next-line @typescript-eslint/no-extraneous-class -- TypeScript's syntax allows @inline only on methods.
export class Sampler {
  /** Four samples of a level, in 32-bit lanes. Positions outside it are moved to its edge. */
  @inline
  static at(level: Level, xs: v128, ys: v128): v128 {
    const zero = i32x4.splat(0);
    const fraction = i32x4.splat(16383);
    const columns = i32x4.min_s(i32x4.max_s(i32x4.shr_s(xs, 14), zero), i32x4.splat(level.width - 1));
    const rows = i32x4.min_s(i32x4.max_s(i32x4.shr_s(ys, 14), zero), i32x4.splat(level.height - 1));
    const offsets = i32x4.add(i32x4.mul(rows, i32x4.splat(level.stride)), i32x4.shl(columns, 1));
    const upper = Sampler.pairs(level.origin, offsets);
    const lower = Sampler.pairs(level.origin + level.stride, offsets);
    const down = v128.and(ys, fraction);
    const downTwice = v128.or(i32x4.shl(down, 1), i32x4.shl(down, 17));
    const pairs = i16x8.add(upper, i16x8.q15mulr_sat_s(i16x8.sub(lower, upper), downTwice));
    const along = v128.and(xs, fraction);
    const weights = v128.or(i32x4.sub(i32x4.splat(16384), along), i32x4.shl(along, 16));
    return i32x4.shr_s(i32x4.add(i32x4.dot_i16x8_s(pairs, weights), i32x4.splat(8192)), 14);
  }

  /** The two neighbouring samples at each of four offsets. */
  @inline
  private static pairs(origin: usize, offsets: v128): v128 {
    let pairs = v128.load32_zero(origin + i32x4.extract_lane(offsets, 0));
    pairs = v128.load32_lane(origin + i32x4.extract_lane(offsets, 1), pairs, 1);
    pairs = v128.load32_lane(origin + i32x4.extract_lane(offsets, 2), pairs, 2);
    return v128.load32_lane(origin + i32x4.extract_lane(offsets, 3), pairs, 3);
  }
}
