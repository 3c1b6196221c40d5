// A mesh holds the source position (x, y) of each vertex as floats, at a spacing of 2, 4, … or 64. `stepX` and `stepY`
// are a plane's subsampling. Subsampled chroma lies on the even luma columns and between the luma rows.
// `row` has room for 4 · (width + 16) floats.
import { drawDeepPlaneRuns } from './bicubic-deep-plane';
import { drawPlaneRuns } from './bicubic-plane';
import { drawRgba16Runs, drawRgbaRuns } from './bicubic-rgba';
import { findTaps, GROUP_BYTES } from './catmull-rom';
import { bytesOf, clamped, lerp, scaled } from './simd';

/** The depth of a pixel that has no source position. */
const NOWHERE_DEPTH: f32 = -1e4;
const MAX_SPACING = 64;
/** Taps are found for this many pixels at a time. Two short loops run faster than one that is out of registers. */
const BATCH = 256;
const X_TAPS = memory.data((BATCH / 8) * GROUP_BYTES, 16);
const Y_TAPS = memory.data((BATCH / 8) * GROUP_BYTES, 16);

/** Draws `width` × `height` pixels. Beyond the source, its edge continues. Each row may overhang by 7 samples. */
export function resample(
  mesh: usize,
  columns: i32,
  spacing: i32,
  stepX: i32,
  stepY: i32,
  width: i32,
  height: i32,
  sourceWidth: i32,
  sourceHeight: i32,
  row: usize,
  source: usize,
  channels: i32,
  bits: i32,
  target: usize,
): void {
  const ys = row + 4 * (width + 16);
  const pixelBytes = channels * bytesOf(bits);
  for (let y = 0; y < height; y++, target += width * pixelBytes) {
    traceRow(mesh, columns, spacing, stepX, stepY, y, width, row, ys);
    for (let x = 0; x < width; x += BATCH) {
      const count = min(width - x, BATCH);
      findTaps(row + 4 * x, count, sourceWidth - 1, X_TAPS);
      findTaps(ys + 4 * x, count, sourceHeight - 1, Y_TAPS);
      const run = target + x * pixelBytes;
      if (pixelBytes == 1) drawPlaneRuns(source, sourceWidth, sourceHeight, X_TAPS, Y_TAPS, count, run);
      else if (pixelBytes == 2) drawDeepPlaneRuns(source, sourceWidth, sourceHeight, bits, X_TAPS, Y_TAPS, count, run);
      else if (pixelBytes == 4) drawRgbaRuns(source, sourceWidth, sourceHeight, X_TAPS, Y_TAPS, count, run);
      else drawRgba16Runs(source, sourceWidth, sourceHeight, X_TAPS, Y_TAPS, count, run);
    }
  }
}

/** How far inside the source's outer edge each pixel lies, as floats in full-size pixels. Outside is negative. */
export function measureDepth(
  mesh: usize,
  columns: i32,
  spacing: i32,
  stepX: i32,
  stepY: i32,
  width: i32,
  height: i32,
  sourceWidth: i32,
  sourceHeight: i32,
  row: usize,
  target: usize,
): void {
  const ys = row + 4 * (width + 16);
  for (let y = 0; y < height; y++, target += 4 * width) {
    traceRow(mesh, columns, spacing, stepX, stepY, y, width, row, ys);
    for (let i = 0; i < 4 * width; i += 16) {
      const depth = f32x4.pmin(
        scaled(depthAlong(v128.load(row + i), sourceWidth), <f32>stepX),
        scaled(depthAlong(v128.load(ys + i), sourceHeight), <f32>stepY),
      );
      v128.store(target + i, clamped(depth, NOWHERE_DEPTH, f32.MAX_VALUE));
    }
  }
}

/** Interpolates x of a mesh that holds something other than positions, as a float for each pixel. */
export function interpolateMesh(
  mesh: usize,
  columns: i32,
  spacing: i32,
  stepX: i32,
  stepY: i32,
  width: i32,
  height: i32,
  _sourceWidth: i32,
  _sourceHeight: i32,
  row: usize,
  target: usize,
): void {
  for (let y = 0; y < height; y++, target += 4 * width) {
    traceRow(mesh, columns, spacing, stepX, stepY, y, width, row, row + 4 * (width + 16));
    for (let i = 0; i < 4 * width; i += 16) v128.store(target + i, scaled(v128.load(row + i), <f32>stepX));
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
  stepX: i32,
  stepY: i32,
  y: i32,
  width: i32,
  xs: usize,
  ys: usize,
): void {
  const siting = <f32>(stepY - 1) / 2;
  const meshRow = (y * stepY) / spacing;
  const down = f32x4.splat((<f32>(y * stepY - meshRow * spacing) + siting) / <f32>spacing);
  const origin = f32x4(0, siting, 0, siting);
  const toPlane = f32x4(1 / <f32>stepX, 1 / <f32>stepY, 1 / <f32>stepX, 1 / <f32>stepY);
  const cellWidth = spacing / stepX;
  const cellShift = ctz(cellWidth);
  const upper = mesh + 8 * columns * meshRow;
  const lower = upper + 8 * columns;
  const vertices = ys + 4 * (width + 16);
  for (let i = 0; i <= 8 * (((width - 1) >> cellShift) + 1); i += 16) {
    const positions = lerp(v128.load(upper + i), v128.load(lower + i), down);
    v128.store(vertices + i, f32x4.mul(f32x4.sub(positions, origin), toPlane));
  }
  const shares = memory.data(4 * (MAX_SPACING + 4), 16);
  for (let x = 0; x < cellWidth; x += 4) {
    v128.store(shares + 4 * x, scaled(f32x4.add(f32x4.splat(<f32>x), f32x4(0, 1, 2, 3)), 1 / <f32>cellWidth));
  }
  for (let left = 0, cell = vertices; left < width; left += cellWidth, cell += 8) {
    const startX = v128.load32_splat(cell);
    const startY = v128.load32_splat(cell, 4);
    const slopeX = f32x4.sub(v128.load32_splat(cell, 8), startX);
    const slopeY = f32x4.sub(v128.load32_splat(cell, 12), startY);
    for (let i = 4 * left, end = 4 * min(left + cellWidth, width), share = shares; i < end; i += 16, share += 16) {
      const across = v128.load(share);
      v128.store(xs + i, f32x4.add(startX, f32x4.mul(slopeX, across)));
      v128.store(ys + i, f32x4.add(startY, f32x4.mul(slopeY, across)));
    }
  }
  // The last position repeats, so that a run that overhangs the row stays compact.
  for (let i = 4 * width; i < 4 * width + 32; i += 16) {
    v128.store(xs + i, v128.load32_splat(xs + 4 * width - 4));
    v128.store(ys + i, v128.load32_splat(ys + 4 * width - 4));
  }
}
