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
    for (let i = 0; i < stride; i += 8) {
      let sum = i16x8.splat(0);
      for (let k = 0; k < factor; k++) sum = i16x8.add(sum, v128.load8x8_u(source + (row + k) * stride + i));
      v128.store(sums + 2 * i, sum);
    }
    if (channels == 1 && factor == 2) {
      for (let x = 0; x < outWidth; x += 4) {
        const block = i32x4.extadd_pairwise_i16x8_u(v128.load(sums + 4 * x));
        storeBytes(target + x, i32x4.shr_u(i32x4.add(block, i32x4.splat(2)), 2));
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

function storeBytes(address: usize, lanes: v128): void {
  const words = i16x8.narrow_i32x4_s(lanes, lanes);
  v128.store32_lane(address, i8x16.narrow_i16x8_u(words, words), 0);
}
