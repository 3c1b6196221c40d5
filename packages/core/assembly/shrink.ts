/** Averages blocks of `factor` × `factor` pixels. `sums` has room for one source row of 16-bit samples. */
export function shrink(
  source: usize,
  width: i32,
  height: i32,
  channels: i32,
  factor: i32,
  sums: usize,
  target: usize,
): void {
  const stride = width * channels;
  const outWidth = width / factor;
  const perBlock: f32 = 1 / <f32>(factor * factor);
  for (let row = 0; row + factor <= height; row += factor) {
    for (let i = 0; i < stride; i += 16) {
      let low = i16x8.splat(0);
      let high = low;
      for (let k = 0, at = source + row * stride + i; k < factor; k++, at += stride) {
        low = i16x8.add(low, v128.load8x8_u(at));
        high = i16x8.add(high, v128.load8x8_u(at, 8));
      }
      v128.store(sums + 2 * i, low);
      v128.store(sums + 2 * i, high, 16);
    }
    if (channels == 1 && factor == 2) {
      for (let x = 0; x < outWidth; x += 4) {
        const block = i32x4.extadd_pairwise_i16x8_u(v128.load(sums + 4 * x));
        storeBytes(target + x, i32x4.shr_u(i32x4.add(block, i32x4.splat(2)), 2));
      }
    } else if (channels == 1 && factor <= 8) {
      const ones = i16x8.neg(i16x8.lt_s(i16x8(0, 1, 2, 3, 4, 5, 6, 7), i16x8.splat(<i16>factor)));
      for (let x = 0, at = sums; x < outWidth; x += 4, at += 8 * factor) {
        const a = i32x4.dot_i16x8_s(v128.load(at), ones);
        const b = i32x4.dot_i16x8_s(v128.load(at + 2 * factor), ones);
        const c = i32x4.dot_i16x8_s(v128.load(at + 4 * factor), ones);
        const d = i32x4.dot_i16x8_s(v128.load(at + 6 * factor), ones);
        const halves = i16x8.narrow_i32x4_s(sumPairs(a, b), sumPairs(c, d));
        const average = f32x4.mul(f32x4.convert_i32x4_s(i32x4.extadd_pairwise_i16x8_s(halves)), f32x4.splat(perBlock));
        storeBytes(target + x, i32x4.trunc_sat_f32x4_s(f32x4.add(average, f32x4.splat(0.5))));
      }
    } else {
      // Four lanes are the channels of an RGBA pixel; of a grey one, only the first lane is kept.
      for (let x = 0; x < outWidth; x++) {
        let block = i32x4.splat(0);
        for (let k = 0; k < factor; k++)
          block = i32x4.add(block, v128.load16x4_u(sums + 2 * (x * factor + k) * channels));
        const average = f32x4.mul(f32x4.convert_i32x4_s(block), f32x4.splat(perBlock));
        storeBytes(target + x * channels, i32x4.trunc_sat_f32x4_s(f32x4.add(average, f32x4.splat(0.5))));
      }
    }
    target += outWidth * channels;
  }
}

function sumPairs(a: v128, b: v128): v128 {
  return i32x4.extadd_pairwise_i16x8_s(i16x8.narrow_i32x4_s(a, b));
}

function storeBytes(address: usize, lanes: v128): void {
  const words = i16x8.narrow_i32x4_s(lanes, lanes);
  v128.store32_lane(address, i8x16.narrow_i16x8_u(words, words), 0);
}
