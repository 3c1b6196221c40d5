import { bytesOf, storeSamples } from './simd';

/** 255 for each of `count` depths that lies inside the source, else 0. */
export function coverageOfDepth(depth: usize, count: i32, target: usize): void {
  for (let i = 0; i < count; i += 4) {
    const inside = f32x4.ge(v128.load(depth + 4 * i), f32x4.splat(0));
    const words = i16x8.narrow_i32x4_s(inside, inside);
    v128.store32_lane(target + i, i8x16.narrow_i16x8_s(words, words), 0);
  }
}

/** Sets the pixels that lie outside the source to `blank`: their only sample, or the alpha of black RGBA. */
export function blankUncovered(depth: usize, count: i32, channels: i32, bits: i32, blank: i32, target: usize): void {
  for (let i = 0; i < count; i++) {
    if (load<f32>(depth + 4 * i) >= 0) continue;
    if (channels == 4) storeSamples(target + 4 * i * bytesOf(bits), f32x4(0, 0, 0, <f32>blank), bits);
    else if (bits > 8) store<u16>(target + 2 * i, blank);
    else store<u8>(target + i, blank);
  }
}
