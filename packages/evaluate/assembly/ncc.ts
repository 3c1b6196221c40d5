// Sums over a 3×3 window of bytes, and nine times their squares, stay below 2²⁴, so floats hold them exactly.

/**
 * Writes 1 where a pixel's 3×3 window is wholly covered and has a variance of at least `least`, else 0.
 * The outermost pixels of `windows` are left as they are.
 */
export function texturedWindows(
  picture: usize,
  coverage: usize,
  width: i32,
  height: i32,
  least: f32,
  windows: usize,
): i32 {
  let count = 0;
  for (let y = 1; y < height - 1; y++) {
    for (let x = 1; x < width - 1; x += 4) {
      let sum = f32x4.splat(0);
      let squares = sum;
      let covered = i32x4.splat(-1);
      for (let row = (y - 1) * width + x; row <= (y + 1) * width + x; row += width) {
        for (let i = row - 1; i <= row + 1; i++) {
          const samples = loadFour(picture + i);
          sum = f32x4.add(sum, samples);
          squares = f32x4.add(squares, f32x4.mul(samples, samples));
          covered = v128.and(covered, f32x4.gt(loadFour(coverage + i), f32x4.splat(0)));
        }
      }
      const textured = f32x4.ge(covariance(squares, sum, sum), f32x4.splat(81 * least));
      const flags = i32x4.bitmask(v128.and(covered, textured));
      for (let lane = 0; lane < min(4, width - 1 - x); lane++) {
        store<u8>(windows + y * width + x + lane, (flags >> lane) & 1);
        count += (flags >> lane) & 1;
      }
    }
  }
  return count;
}

/** The sum of (1 − NCC)² over the marked windows. A constant window correlates with nothing: its NCC is 0. */
export function nccSquaredErrors(a: usize, b: usize, windows: usize, width: i32, height: i32): f64 {
  const zero = f32x4.splat(0);
  let total: f64 = 0;
  for (let y = 1; y < height - 1; y++) {
    let errors = zero;
    for (let x = 0; x < width; x += 4) {
      const centre = y * width + x;
      if (load<u32>(windows + centre) == 0) continue;
      let sumA = zero,
        sumB = zero,
        sumAA = zero,
        sumBB = zero,
        sumAB = zero;
      for (let row = centre - width; row <= centre + width; row += width) {
        for (let i = row - 1; i <= row + 1; i++) {
          const p = loadFour(a + i);
          const q = loadFour(b + i);
          sumA = f32x4.add(sumA, p);
          sumB = f32x4.add(sumB, q);
          sumAA = f32x4.add(sumAA, f32x4.mul(p, p));
          sumBB = f32x4.add(sumBB, f32x4.mul(q, q));
          sumAB = f32x4.add(sumAB, f32x4.mul(p, q));
        }
      }
      const spread = f32x4.sqrt(f32x4.mul(covariance(sumAA, sumA, sumA), covariance(sumBB, sumB, sumB)));
      const ncc = f32x4.div(covariance(sumAB, sumA, sumB), f32x4.pmax(spread, f32x4.splat(1)));
      const error = f32x4.mul(f32x4.sub(f32x4.splat(1), ncc), loadFour(windows + centre));
      const inRow = i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(width - x));
      errors = f32x4.add(errors, v128.and(inRow, f32x4.mul(error, error)));
    }
    total += f32x4.extract_lane(errors, 0) + f32x4.extract_lane(errors, 1);
    total += f32x4.extract_lane(errors, 2) + f32x4.extract_lane(errors, 3);
  }
  return total;
}

/** 81 times the covariance of nine pairs of samples. */
function covariance(products: v128, sumA: v128, sumB: v128): v128 {
  return f32x4.sub(f32x4.mul(products, f32x4.splat(9)), f32x4.mul(sumA, sumB));
}

function loadFour(address: usize): v128 {
  return f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(v128.load8x8_u(address)));
}
