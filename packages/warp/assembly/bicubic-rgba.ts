import { fixedPositions, lobe, peak } from './catmull-rom';
import { loadBytes, packBytes, scaled } from './simd';

/** The four 16-bit weights of each phase. */
const WEIGHTS = memory.data(128 * 8, 16);

for (let phase = 0; phase < 128; phase++) {
  const phases = i16x8.splat(<i16>phase);
  const rest = i16x8.splat(<i16>(128 - phase));
  v128.store16_lane(WEIGHTS + 8 * phase, i16x8.neg(lobe(phases)), 0);
  v128.store16_lane(WEIGHTS + 8 * phase + 2, peak(rest, lobe(phases), lobe(rest)), 0);
  v128.store16_lane(WEIGHTS + 8 * phase + 4, peak(phases, lobe(rest), lobe(phases)), 0);
  v128.store16_lane(WEIGHTS + 8 * phase + 6, i16x8.neg(lobe(rest)), 0);
}

/** One row of RGBA pixels. Overwrites the positions. */
export function resampleRgbaRow(
  source: usize,
  width: i32,
  height: i32,
  xs: usize,
  ys: usize,
  count: i32,
  target: usize,
): void {
  for (let i = 0; i < 4 * count; i += 16) {
    v128.store(xs + i, fixedPositions(v128.load(xs + i), width - 1));
    v128.store(ys + i, fixedPositions(v128.load(ys + i), height - 1));
  }
  const stride = 4 * width;
  for (let i = 0; i < 4 * count; i += 4) {
    const x = load<i32>(xs + i);
    const y = load<i32>(ys + i);
    const left = (x >> 7) - 1;
    const top = (y >> 7) - 1;
    if ((left | top | (width - 4 - left) | (height - 4 - top)) >= 0) {
      const corner = source + top * stride + 4 * left;
      const r0 = v128.load(corner);
      const r1 = v128.load(corner + stride);
      const r2 = v128.load(corner + 2 * stride);
      const r3 = v128.load(corner + 3 * stride);
      const common = v128.and(v128.and(r0, r1), v128.and(r2, r3));
      if (!v128.any_true(v128.andnot(i32x4.splat(0xff000000), common))) {
        store<i32>(target + i, inline.always(opaquePixel(r0, r1, r2, r3, weightsOf(x), weightsOf(y))));
        continue;
      }
    }
    store<i32>(target + i, anyPixel(source, width, height, x, y));
  }
}

function weightsOf(position: i32): usize {
  return WEIGHTS + 8 * (position & 127);
}

/** Filters four rows of four pixels: down in 16 bits, less 128 · 128 so that the overshoot fits, then across. */
function opaquePixel(r0: v128, r1: v128, r2: v128, r3: v128, across: usize, down: usize): i32 {
  let left = i16x8.splat(-128 * 128);
  let right = left;
  let weight = v128.load16_splat(down);
  left = i16x8.add(left, i16x8.mul(i16x8.extend_low_i8x16_u(r0), weight));
  right = i16x8.add(right, i16x8.mul(i16x8.extend_high_i8x16_u(r0), weight));
  weight = v128.load16_splat(down, 2);
  left = i16x8.add(left, i16x8.mul(i16x8.extend_low_i8x16_u(r1), weight));
  right = i16x8.add(right, i16x8.mul(i16x8.extend_high_i8x16_u(r1), weight));
  weight = v128.load16_splat(down, 4);
  left = i16x8.add(left, i16x8.mul(i16x8.extend_low_i8x16_u(r2), weight));
  right = i16x8.add(right, i16x8.mul(i16x8.extend_high_i8x16_u(r2), weight));
  weight = v128.load16_splat(down, 6);
  left = i16x8.add(left, i16x8.mul(i16x8.extend_low_i8x16_u(r3), weight));
  right = i16x8.add(right, i16x8.mul(i16x8.extend_high_i8x16_u(r3), weight));

  const weights = v128.load64_zero(across);
  const even = v128.shuffle<i16>(weights, weights, 0, 2, 0, 2, 0, 2, 0, 2);
  const odd = v128.shuffle<i16>(weights, weights, 1, 3, 1, 3, 1, 3, 1, 3);
  const sum = i32x4.add(
    i32x4.dot_i16x8_s(v128.shuffle<i16>(left, right, 0, 8, 1, 9, 2, 10, 3, 11), even),
    i32x4.dot_i16x8_s(v128.shuffle<i16>(left, right, 4, 12, 5, 13, 6, 14, 7, 15), odd),
  );
  const pixel = i32x4.shr_s(i32x4.add(sum, i32x4.splat(257 << 13)), 14);
  const words = i16x8.narrow_i32x4_s(pixel, pixel);
  return i32x4.extract_lane(i8x16.narrow_i16x8_u(words, words), 0);
}

/** A pixel at the edge or near transparency. Colours count by their alpha, so that hidden ones do not bleed. */
function anyPixel(source: usize, width: i32, height: i32, x: i32, y: i32): i32 {
  if (((x | y) & 127) == 0) return load<i32>(source + 4 * ((y >> 7) * width + (x >> 7)));
  let colour = f32x4.splat(0);
  let alpha: f32 = 0;
  for (let j = 0; j < 4; j++) {
    const row = source + 4 * width * min(max((y >> 7) - 1 + j, 0), height - 1);
    const down = <i32>load<i16>(weightsOf(y) + 2 * j);
    if (down == 0) continue;
    for (let i = 0; i < 4; i++) {
      const tap = row + 4 * min(max((x >> 7) - 1 + i, 0), width - 1);
      const weight = <f32>(down * <i32>load<i16>(weightsOf(x) + 2 * i) * <i32>load<u8>(tap, 3));
      colour = f32x4.add(colour, scaled(loadBytes(tap), weight));
      alpha += weight;
    }
  }
  const opacity = alpha / (128 * 128);
  return opacity < 0.5 ? 0 : packBytes(f32x4.replace_lane(scaled(colour, 1 / alpha), 3, opacity));
}
