const C1: f32 = (0.01 * 255) ** 2;
const C2: f32 = (0.03 * 255) ** 2;

/**
 * The sum of SSIM over all windows that lie inside two grey pictures. `taps` are the floats of one side of the
 * separable window. `columns` has room for a vector a column, whose lanes are the means of a, b, a² + b² and a·b.
 */
export function ssimSum(a: usize, b: usize, width: i32, height: i32, taps: usize, tapCount: i32, columns: usize): f64 {
  let total: f64 = 0;
  for (let y = 0; y + tapCount <= height; y++) {
    memory.fill(columns, 0, 16 * width);
    for (let tap = 0; tap < tapCount; tap++) {
      const weight = v128.load32_splat(taps + 4 * tap);
      for (let x = 0, i = (y + tap) * width; x < width; x++, i++) {
        // Centring the samples keeps the variances precise.
        const p = <i32>load<u8>(a + i) - 128;
        const q = <i32>load<u8>(b + i) - 128;
        const moments = f32x4.mul(weight, f32x4.convert_i32x4_s(i32x4(p, q, p * p + q * q, p * q)));
        v128.store(columns + 16 * x, f32x4.add(v128.load(columns + 16 * x), moments));
      }
    }
    for (let x = 0; x + tapCount <= width; x++) {
      let means = f32x4.splat(0);
      for (let tap = 0; tap < tapCount; tap++) {
        means = f32x4.add(means, f32x4.mul(v128.load32_splat(taps + 4 * tap), v128.load(columns + 16 * (x + tap))));
      }
      const p = f32x4.extract_lane(means, 0);
      const q = f32x4.extract_lane(means, 1);
      const variances = f32x4.extract_lane(means, 2) - p * p - q * q;
      const covariance = f32x4.extract_lane(means, 3) - p * q;
      const meanA = p + 128;
      const meanB = q + 128;
      const luminance = (meanA * meanB * 2 + C1) / (meanA * meanA + meanB * meanB + C1);
      total += (luminance * (covariance * 2 + C2)) / (variances + C2);
    }
  }
  return total;
}
