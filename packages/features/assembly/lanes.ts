/** a + share · (b − a) in 16-bit lanes, with 15 fractional bits in `share`. */
export function mix(a: v128, b: v128, share: v128): v128 {
  return i16x8.add(a, i16x8.q15mulr_sat_s(i16x8.sub(b, a), share));
}

/** A fraction from 0 up to 1, as the `share` of {@link mix}. */
export function shareOf(fraction: f32): v128 {
  return i16x8.splat(<i16>(fraction * 32767));
}

/** sum + a · b, of 16-bit lanes into 32-bit ones. */
export function addProducts(sum: v128, a: v128, b: v128): v128 {
  return i32x4.add(sum, i32x4.dot_i16x8_s(a, b));
}

/** The sum of four 32-bit lanes, which may itself exceed 32 bits. */
export function total(lanes: v128): f64 {
  const upper = v128.shuffle<i32>(lanes, lanes, 2, 3, 2, 3);
  const pair = f64x2.add(f64x2.convert_low_i32x4_s(lanes), f64x2.convert_low_i32x4_s(upper));
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

/** The sums of four vectors of integers, as the lanes of one of floats. */
export function totals(a: v128, b: v128, c: v128, d: v128): v128 {
  const ab = i32x4.add(v128.shuffle<i32>(a, b, 0, 4, 1, 5), v128.shuffle<i32>(a, b, 2, 6, 3, 7));
  const cd = i32x4.add(v128.shuffle<i32>(c, d, 0, 4, 1, 5), v128.shuffle<i32>(c, d, 2, 6, 3, 7));
  return f32x4.convert_i32x4_s(i32x4.add(v128.shuffle<i64>(ab, cd, 0, 2), v128.shuffle<i64>(ab, cd, 1, 3)));
}
