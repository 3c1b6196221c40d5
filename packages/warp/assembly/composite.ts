// A field has four floats a vertex. Pixel (x, y) lies at (startX + x · stepX, startY + y · stepY) in it, within its
// vertices. A tile keeps, for each pixel, the weighted sums of RGBA as four floats and, in a plane of its own, their total weight.
// Levels run from 0 to 255 there, whether the pixels have 8 or 16 `bits`.
import { bytesOf, lerp, loadBytes, loadSamples, packBytes, scaled, storeSamples } from './simd';

/** Exposes RGBA pixels by a field of gains with a vertex at every `spacing` pixels. */
export function applyGain(pixels: usize, width: i32, height: i32, field: usize, columns: i32, spacing: f32): void {
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++, pixels += 4) {
      const gain = inline.always(sampleField(field, columns, <f32>x / spacing, <f32>y / spacing));
      store<i32>(pixels, packBytes(inline.always(exposed(loadBytes(pixels), gain))));
    }
  }
}

/** Adds the covered pixels of a patch to a tile `stride` pixels wide. The field holds three gains and a weight. */
export function accumulate(
  patch: usize,
  bits: i32,
  depth: usize,
  sums: usize,
  totals: usize,
  stride: i32,
  width: i32,
  height: i32,
  field: usize,
  columns: i32,
  startX: f32,
  startY: f32,
  stepX: f32,
  stepY: f32,
): void {
  for (let y = 0; y < height; y++, sums += 16 * stride, totals += 4 * stride) {
    const v = startY + <f32>y * stepY;
    for (let x = 0; x < width; x++, patch += 4 * bytesOf(bits), depth += 4) {
      if (load<f32>(depth) < 0) continue;
      const gain = inline.always(sampleField(field, columns, startX + <f32>x * stepX, v));
      const pixel = scaled(inline.always(loadSamples(patch, bits)), bits > 8 ? 1.0 / 257 : 1);
      const weight = f32x4.extract_lane(f32x4.mul(gain, pixel), 3);
      if (weight == 0) continue;
      const colour = inline.always(exposed(pixel, f32x4.replace_lane(gain, 3, 1)));
      v128.store(sums + 16 * x, f32x4.add(v128.load(sums + 16 * x), scaled(colour, weight)));
      store<f32>(totals + 4 * x, load<f32>(totals + 4 * x) + weight);
    }
  }
}

/** Writes the means of a tile, plus a field of offsets, as RGBA. A pixel without weight is transparent. */
export function resolve(
  target: usize,
  bits: i32,
  sums: usize,
  totals: usize,
  width: i32,
  height: i32,
  field: usize,
  columns: i32,
  startX: f32,
  startY: f32,
  stepX: f32,
  stepY: f32,
): void {
  for (let y = 0; y < height; y++) {
    const v = startY + <f32>y * stepY;
    for (let x = 0; x < width; x++, target += 4 * bytesOf(bits), sums += 16, totals += 4) {
      const total = load<f32>(totals);
      const offset = inline.always(sampleField(field, columns, startX + <f32>x * stepX, v));
      const levels = total > 0 ? f32x4.add(f32x4.div(v128.load(sums), f32x4.splat(total)), offset) : f32x4.splat(0);
      inline.always(storeSamples(target, scaled(levels, bits > 8 ? 257 : 1), bits));
    }
  }
}

/** Levels times gains, through the shoulder that `Gain` describes: g·v / ⁴√(1 + (g⁴ − 1)·v⁴), with white at 1. */
function exposed(levels: v128, gains: v128): v128 {
  const product = f32x4.mul(levels, gains);
  const excess = scaled(f32x4.sub(fourthPower(product), fourthPower(levels)), 1.0 / (255.0 * 255 * 255 * 255));
  return f32x4.div(product, f32x4.sqrt(f32x4.sqrt(f32x4.add(f32x4.splat(1), excess))));
}

function fourthPower(values: v128): v128 {
  const square = f32x4.mul(values, values);
  return f32x4.mul(square, square);
}

/** The bilinear interpolation of a field. */
export function sampleField(field: usize, columns: i32, u: f32, v: f32): v128 {
  const left = floor(u);
  const top = floor(v);
  const upper = field + 16 * (<i32>top * columns + <i32>left);
  const lower = upper + 16 * columns;
  const across = f32x4.splat(u - left);
  return lerp(
    lerp(v128.load(upper), v128.load(upper, 16), across),
    lerp(v128.load(lower), v128.load(lower, 16), across),
    f32x4.splat(v - top),
  );
}
