import { bytesOf, loadSamples, packBytes, scaled, storeSamples } from './simd';

/**
 * Makes a plane smaller: each pixel is the mean of an area of `ratioX` × `ratioY`, the first of which starts at column
 * `startX`. RGBA colours count by their alpha, and only they may have 16 `bits`. `sums` has room for one source row of floats.
 */
export function resize(
  source: usize,
  sourceWidth: i32,
  sourceHeight: i32,
  channels: i32,
  bits: i32,
  ratioX: f64,
  ratioY: f64,
  startX: f64,
  sums: usize,
  target: usize,
  width: i32,
  height: i32,
): void {
  const stride = sourceWidth * channels;
  for (let y = 0; y < height; y++, target += width * channels * bytesOf(bits)) {
    memory.fill(sums, 0, 4 * stride);
    const top = y * ratioY;
    for (let row = <i32>top; row < top + ratioY; row++) {
      const share = overlap(row, top, ratioY) / <f32>(ratioX * ratioY);
      addRow(source + min(row, sourceHeight - 1) * stride * bytesOf(bits), stride, channels, bits, share, sums);
    }
    averageRow(sums, sourceWidth, channels, bits, ratioX, startX, target, width);
  }
}

/** How much of a pixel lies within an interval. */
function overlap(pixel: i32, start: f64, length: f64): f32 {
  const next = <f64>(pixel + 1);
  const end = start + length;
  return <f32>((next < end ? next : end) - (pixel > start ? <f64>pixel : start));
}

function addRow(row: usize, length: i32, channels: i32, bits: i32, share: f32, sums: usize): void {
  const shares = f32x4.splat(share);
  for (let i = 0; i < length; i += 4) {
    let values = inline.always(loadSamples(row + i * bytesOf(bits), bits));
    if (channels == 4) {
      values = f32x4.mul(f32x4.replace_lane(values, 3, 1), v128.shuffle<f32>(values, values, 3, 3, 3, 3));
    }
    v128.store(sums + 4 * i, f32x4.add(v128.load(sums + 4 * i), f32x4.mul(values, shares)));
  }
}

function averageRow(
  sums: usize,
  length: i32,
  channels: i32,
  bits: i32,
  ratio: f64,
  start: f64,
  target: usize,
  width: i32,
): void {
  for (let x = 0; x < width; x++) {
    const left = start + x * ratio;
    let mean = f32x4.splat(0);
    for (let column = <i32>floor(left); column < left + ratio; column++) {
      const sum = v128.load(sums + 4 * channels * min(max(column, 0), length - 1));
      mean = f32x4.add(mean, scaled(sum, overlap(column, left, ratio)));
    }
    if (channels == 1) {
      store<u8>(target + x, packBytes(mean));
    } else {
      const alpha = f32x4.extract_lane(mean, 3);
      const pixel = alpha < 0.5 ? f32x4.splat(0) : f32x4.replace_lane(scaled(mean, 1 / alpha), 3, alpha);
      storeSamples(target + 4 * x * bytesOf(bits), pixel, bits);
    }
  }
}
