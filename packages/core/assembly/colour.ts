// Chroma samples lie on the even luma columns and between the luma rows, as in H.264 and its successors.

/** target = r · R + g · G + b · B + offset, for `count` pixels. */
export function lumaOfRgba(source: usize, count: i32, r: f32, g: f32, b: f32, offset: f32, target: usize): void {
  const weights = fixedWeights(r, g, b);
  const bias = i32x4.splat(<i32>((offset + 0.5) * 32768));
  for (let i = 0; i < count; i += 4) {
    const pixels = v128.load(source + 4 * i);
    const low = i32x4.dot_i16x8_s(i16x8.extend_low_i8x16_u(pixels), weights);
    const high = i32x4.dot_i16x8_s(i16x8.extend_high_i8x16_u(pixels), weights);
    const sum = i32x4.add(v128.shuffle<i32>(low, high, 0, 2, 4, 6), v128.shuffle<i32>(low, high, 1, 3, 5, 7));
    const luma = i32x4.shr_s(i32x4.add(sum, bias), 15);
    const words = i16x8.narrow_i32x4_s(luma, luma);
    v128.store32_lane(target + i, i8x16.narrow_i16x8_u(words, words), 0);
  }
}

/** One half-size chroma plane: r · R + g · G + b · B + 128 of the pixels round each sample. */
export function chromaOfRgba(source: usize, width: i32, height: i32, r: f32, g: f32, b: f32, target: usize): void {
  const weights = fixedWeights(r, g, b);
  for (let y = 0; y < height; y += 2) {
    const upper = source + 4 * y * width;
    const lower = source + 4 * min(y + 1, height - 1) * width;
    let left = columnSum(upper, lower, 0);
    for (let x = 0; x < width; x += 2) {
      const right = columnSum(upper, lower, min(x + 1, width - 1));
      const sum = i16x8.add(i16x8.add(left, right), i16x8.shl(columnSum(upper, lower, x), 1));
      const products = i32x4.dot_i16x8_s(sum, weights);
      const chroma = (i32x4.extract_lane(products, 0) + i32x4.extract_lane(products, 1) + (257 << 17)) >> 18;
      store<u8>(target++, min(max(chroma, 0), 255));
      left = right;
    }
  }
}

/** Converts planar 4:2:0 with bilinear chroma. `rows` has room for two chroma rows of floats, each 4 longer. */
export function yuvToRgba(
  source: usize,
  width: i32,
  height: i32,
  black: f32,
  lumaGain: f32,
  redFromV: f32,
  greenFromU: f32,
  greenFromV: f32,
  blueFromU: f32,
  rows: usize,
  target: usize,
): void {
  const chromaWidth = (width + 1) >> 1;
  const chromaHeight = (height + 1) >> 1;
  const planeU = source + width * height;
  const rowV = rows + 4 * (chromaWidth + 4);
  for (let y = 0; y < height; y++) {
    const near = (y >> 1) * chromaWidth;
    const far = min(max((y >> 1) + 2 * (y & 1) - 1, 0), chromaHeight - 1) * chromaWidth;
    blendChromaRows(planeU + near, planeU + far, chromaWidth, rows);
    const planeV = planeU + chromaWidth * chromaHeight;
    blendChromaRows(planeV + near, planeV + far, chromaWidth, rowV);
    for (let x = 0; x < width; x += 4) {
      const luma = scaled(f32x4.sub(loadFloats(source + y * width + x), f32x4.splat(black)), lumaGain);
      const u = widenChroma(rows + 2 * x);
      const v = widenChroma(rowV + 2 * x);
      const red = rounded(f32x4.add(luma, scaled(v, redFromV)));
      const green = rounded(f32x4.add(luma, f32x4.add(scaled(u, greenFromU), scaled(v, greenFromV))));
      const blue = rounded(f32x4.add(luma, scaled(u, blueFromU)));
      const planar = i8x16.narrow_i16x8_u(
        i16x8.narrow_i32x4_s(red, green),
        i16x8.narrow_i32x4_s(blue, i32x4.splat(255)),
      );
      const packed = i8x16.shuffle(planar, planar, 0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15);
      v128.store(target + 4 * (y * width + x), packed);
    }
  }
}

/** The weights of two RGBA pixels, with 15 fractional bits. */
function fixedWeights(r: f32, g: f32, b: f32): v128 {
  const weights = rounded(scaled(f32x4(r, g, b, 0), 32768));
  return i16x8.narrow_i32x4_s(weights, weights);
}

function columnSum(upper: usize, lower: usize, x: i32): v128 {
  return i16x8.add(v128.load8x8_u(upper + 4 * x), v128.load8x8_u(lower + 4 * x));
}

function blendChromaRows(near: usize, far: usize, count: i32, target: usize): void {
  for (let i = 0; i < count; i += 4) {
    const blend = f32x4.add(scaled(loadFloats(near + i), 0.75), scaled(loadFloats(far + i), 0.25));
    v128.store(target + 4 * i, f32x4.sub(blend, f32x4.splat(128)));
  }
  store<f32>(target + 4 * count, load<f32>(target + 4 * count - 4));
}

/** The chroma of four pixels, from the three samples that they lie on and between. */
function widenChroma(address: usize): v128 {
  const c = v128.load(address);
  return scaled(f32x4.add(v128.shuffle<f32>(c, c, 0, 0, 1, 1), v128.shuffle<f32>(c, c, 0, 1, 1, 2)), 0.5);
}

function loadFloats(address: usize): v128 {
  return f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(v128.load8x8_u(address)));
}

function scaled(values: v128, factor: f32): v128 {
  return f32x4.mul(values, f32x4.splat(factor));
}

/** Adding 1.5 · 2²³ leaves the nearest integer in the low bits, which is faster than a conversion. */
function rounded(values: v128): v128 {
  const shift = f32x4.splat(12582912);
  return i32x4.sub(f32x4.add(values, shift), shift);
}
