export { nccSquaredErrors, texturedWindows } from './ncc';
export { ssimSum } from './ssim';

/** The sum of the squared differences of the red, green and blue of `count` RGBA pixels. */
export function squaredDifferences(a: usize, b: usize, count: i32): f64 {
  const colour = i16x8(-1, -1, -1, 0, -1, -1, -1, 0);
  let sums = i64x2.splat(0);
  for (let i = 0; i < count; i += 2) {
    let difference = v128.and(colour, i16x8.sub(v128.load8x8_u(a + 4 * i), v128.load8x8_u(b + 4 * i)));
    if (i + 1 == count) difference = i64x2.replace_lane(difference, 1, 0);
    const squares = i32x4.dot_i16x8_s(difference, difference);
    sums = i64x2.add(sums, i64x2.add(i64x2.extend_low_i32x4_u(squares), i64x2.extend_high_i32x4_u(squares)));
  }
  return <f64>(i64x2.extract_lane(sums, 0) + i64x2.extract_lane(sums, 1));
}
