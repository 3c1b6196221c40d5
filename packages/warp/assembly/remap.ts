// A mesh holds the source position (x, y) of each vertex as floats. A plane with `subsampling` 2 is 4:2:0 chroma,
// whose samples lie on the even luma columns and between the luma rows. `row` has room for 2 · (width + 16) floats.
import { drawPlaneRuns } from './bicubic-plane';
import { drawRgbaRuns } from './bicubic-rgba';
import { findTaps, GROUP_BYTES } from './catmull-rom';
import { clamped, lerp, scaled } from './simd';

/** The depth of a pixel that has no source position. */
const NOWHERE_DEPTH: f32 = -1e4;
/** Taps are found for this many pixels at a time. Two short loops run faster than one that is out of registers. */
const BATCH = 256;
const X_TAPS = memory.data((BATCH / 8) * GROUP_BYTES, 16);
const Y_TAPS = memory.data((BATCH / 8) * GROUP_BYTES, 16);

/** Draws `width` × `height` pixels. Beyond the source, its edge continues. Each row may overhang by 7 bytes. */
export function resample(
  mesh: usize,
  columns: i32,
  spacing: i32,
  subsampling: i32,
  width: i32,
  height: i32,
  sourceWidth: i32,
  sourceHeight: i32,
  row: usize,
  source: usize,
  channels: i32,
  target: usize,
): void {
  const ys = row + 4 * (width + 16);
  for (let y = 0; y < height; y++, target += width * channels) {
    traceRow(mesh, columns, spacing, subsampling, y, width, row, ys);
    for (let x = 0; x < width; x += BATCH) {
      const count = min(width - x, BATCH);
      findTaps(row + 4 * x, count, sourceWidth - 1, X_TAPS);
      findTaps(ys + 4 * x, count, sourceHeight - 1, Y_TAPS);
      if (channels == 1) drawPlaneRuns(source, sourceWidth, sourceHeight, X_TAPS, Y_TAPS, count, target + x);
      else drawRgbaRuns(source, sourceWidth, sourceHeight, X_TAPS, Y_TAPS, count, target + 4 * x);
    }
  }
}

/** How far inside the source's outer edge each pixel lies, as floats in full-size pixels. Outside is negative. */
export function measureDepth(
  mesh: usize,
  columns: i32,
  spacing: i32,
  subsampling: i32,
  width: i32,
  height: i32,
  sourceWidth: i32,
  sourceHeight: i32,
  row: usize,
  target: usize,
): void {
  const ys = row + 4 * (width + 16);
  for (let y = 0; y < height; y++, target += 4 * width) {
    traceRow(mesh, columns, spacing, subsampling, y, width, row, ys);
    for (let i = 0; i < 4 * width; i += 16) {
      const depth = f32x4.pmin(
        depthAlong(v128.load(row + i), sourceWidth),
        depthAlong(v128.load(ys + i), sourceHeight),
      );
      v128.store(target + i, clamped(scaled(depth, <f32>subsampling), NOWHERE_DEPTH, f32.MAX_VALUE));
    }
  }
}

function depthAlong(positions: v128, length: i32): v128 {
  const half = <f32>length / 2;
  return f32x4.sub(f32x4.splat(half), f32x4.abs(f32x4.sub(positions, f32x4.splat(half - 0.5))));
}

/** The source positions of one row of pixels, interpolated bilinearly. */
function traceRow(
  mesh: usize,
  columns: i32,
  spacing: i32,
  subsampling: i32,
  y: i32,
  width: i32,
  xs: usize,
  ys: usize,
): void {
  const siting = <f32>(subsampling - 1) / 2;
  const meshRow = (y * subsampling) / spacing;
  const down = f32x4.splat((<f32>(y * subsampling - meshRow * spacing) + siting) / <f32>spacing);
  const cellWidth = spacing / subsampling;
  const origin = f32x4(0, siting, 0, siting);
  const toPlane = f32x4.splat(1 / <f32>subsampling);
  const firstShares = scaled(f32x4(0, 1, 2, 3), 1 / <f32>cellWidth);
  const shareStep = f32x4.splat(4 / <f32>cellWidth);
  let vertex = mesh + 8 * columns * meshRow;
  for (let x = 0; x < width; x += cellWidth, vertex += 8) {
    const ends = f32x4.mul(f32x4.sub(lerp(v128.load(vertex), v128.load(vertex + 8 * columns), down), origin), toPlane);
    const leftX = v128.shuffle<f32>(ends, ends, 0, 0, 0, 0);
    const leftY = v128.shuffle<f32>(ends, ends, 1, 1, 1, 1);
    const spanX = f32x4.sub(v128.shuffle<f32>(ends, ends, 2, 2, 2, 2), leftX);
    const spanY = f32x4.sub(v128.shuffle<f32>(ends, ends, 3, 3, 3, 3), leftY);
    const end = 4 * min(x + cellWidth, width);
    let shares = firstShares;
    for (let i = 4 * x; i < end; i += 16) {
      v128.store(xs + i, f32x4.add(leftX, f32x4.mul(spanX, shares)));
      v128.store(ys + i, f32x4.add(leftY, f32x4.mul(spanY, shares)));
      shares = f32x4.add(shares, shareStep);
    }
  }
  // The last position repeats, so that a run that overhangs the row stays compact.
  for (let i = 4 * width; i < 4 * width + 32; i += 16) {
    v128.store(xs + i, v128.load32_splat(xs + 4 * width - 4));
    v128.store(ys + i, v128.load32_splat(ys + 4 * width - 4));
  }
}
