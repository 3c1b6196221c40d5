// `x` and `y` point at one pixel's lane in the groups of `findTaps`.
import { GROUP_BYTES, WEIGHT_0, WEIGHT_1, WEIGHT_2, WEIGHT_3, weightOf } from './catmull-rom';
import { bytesOf, loadSamples, scaled, storeSamples } from './simd';

/** The alpha of a pixel, then the two 16-bit constants of `drawOpaque`. Loaded, as in `findTaps`. */
const CONSTANTS = memory.data<u16>([0, 0xff00, 128 * 128, 128 * 64 + 32]);

/** Draws `count` RGBA pixels. */
export function drawRgbaRuns(
  source: usize,
  width: i32,
  height: i32,
  xs: usize,
  ys: usize,
  count: i32,
  target: usize,
): void {
  const stride = 4 * width;
  const opaque = v128.load32_splat(CONSTANTS);
  for (let i = 0; i < count; i++, target += 4) {
    const lane = (i >> 3) * GROUP_BYTES + 2 * (i & 7);
    const x = xs + lane;
    const y = ys + lane;
    const left = <i32>load<u16>(x) - 1;
    const top = <i32>load<u16>(y) - 1;
    if ((left | top | (width - 4 - left) | (height - 4 - top)) >= 0) {
      const corner = source + top * stride + 4 * left;
      const r0 = v128.load(corner);
      const r1 = v128.load(corner + stride);
      const r2 = v128.load(corner + 2 * stride);
      const r3 = v128.load(corner + 3 * stride);
      if (!v128.any_true(v128.andnot(opaque, v128.and(v128.and(r0, r1), v128.and(r2, r3))))) {
        inline.always(drawOpaque(r0, r1, r2, r3, x, y, target));
        continue;
      }
    }
    drawAnyPixel(source, width, height, 8, x, y, target);
  }
}

/** Draws `count` pixels of 16-bit RGBA. */
export function drawRgba16Runs(
  source: usize,
  width: i32,
  height: i32,
  xs: usize,
  ys: usize,
  count: i32,
  target: usize,
): void {
  for (let i = 0; i < count; i++, target += 8) {
    const lane = (i >> 3) * GROUP_BYTES + 2 * (i & 7);
    inline.always(drawAnyPixel(source, width, height, 16, xs + lane, ys + lane, target));
  }
}

/** Filters four rows of four pixels: down to 128 · value − 128², which fits 16 bits with its overshoot, then across. */
function drawOpaque(r0: v128, r1: v128, r2: v128, r3: v128, x: usize, y: usize, target: usize): void {
  const w0 = v128.load16_splat(y, WEIGHT_0);
  const w1 = v128.load16_splat(y, WEIGHT_1);
  const w2 = v128.load16_splat(y, WEIGHT_2);
  const w3 = v128.load16_splat(y, WEIGHT_3);
  const bias = v128.load16_splat(CONSTANTS, 4);
  const left = i16x8.sub(
    i16x8.add(i16x8.mul(i16x8.extend_low_i8x16_u(r1), w1), i16x8.mul(i16x8.extend_low_i8x16_u(r2), w2)),
    i16x8.add(i16x8.mul(i16x8.extend_low_i8x16_u(r0), w0), i16x8.mul(i16x8.extend_low_i8x16_u(r3), w3)),
  );
  const right = i16x8.sub(
    i16x8.add(i16x8.mul(i16x8.extend_high_i8x16_u(r1), w1), i16x8.mul(i16x8.extend_high_i8x16_u(r2), w2)),
    i16x8.add(i16x8.mul(i16x8.extend_high_i8x16_u(r0), w0), i16x8.mul(i16x8.extend_high_i8x16_u(r3), w3)),
  );
  const inner = weighted(i16x8.sub(v128.shuffle<i64>(left, right, 1, 2), bias), x + WEIGHT_1, x + WEIGHT_2);
  const outer = weighted(i16x8.sub(v128.shuffle<i64>(left, right, 0, 3), bias), x + WEIGHT_0, x + WEIGHT_3);
  const halves = i16x8.sub(inner, outer);
  const sum = i16x8.add(halves, v128.shuffle<i64>(halves, halves, 1, 0));
  const pixel = i16x8.shr_s(i16x8.add(sum, v128.load16_splat(CONSTANTS, 6)), 6);
  v128.store32_lane(target, i8x16.narrow_i16x8_u(pixel, pixel), 0);
}

/** Two pixels, each times its weight over 256. */
function weighted(pixels: v128, first: usize, second: usize): v128 {
  const weights = v128.shuffle<i64>(v128.load16_splat(first), v128.load16_splat(second), 0, 2);
  return i16x8.q15mulr_sat_s(pixels, i16x8.shl(weights, 7));
}

/** A pixel that may lie at the edge or near transparency. Colours count by their alpha, so hidden ones do not bleed. */
function drawAnyPixel(source: usize, width: i32, height: i32, bits: i32, x: usize, y: usize, target: usize): void {
  const bytes = 4 * bytesOf(bits);
  const column = <i32>load<u16>(x);
  const row = <i32>load<u16>(y);
  if (load<u16>(x, WEIGHT_2) + load<u16>(y, WEIGHT_2) == 0) {
    storeSamples(target, loadSamples(source + bytes * (row * width + column), bits), bits);
    return;
  }
  let colour = f32x4.splat(0);
  let alpha: f32 = 0;
  for (let j = 0; j < 4; j++) {
    const start = source + bytes * width * min(max(row - 1 + j, 0), height - 1);
    const down = weightOf(y, j);
    if (down == 0) continue;
    for (let i = 0; i < 4; i++) {
      const tap = loadSamples(start + bytes * min(max(column - 1 + i, 0), width - 1), bits);
      const weight = <f32>(down * weightOf(x, i)) * f32x4.extract_lane(tap, 3);
      colour = f32x4.add(colour, scaled(tap, weight));
      alpha += weight;
    }
  }
  const opacity = alpha / (128 * 128);
  storeSamples(
    target,
    opacity < 0.5 ? f32x4.splat(0) : f32x4.replace_lane(scaled(colour, 1 / alpha), 3, opacity),
    bits,
  );
}
